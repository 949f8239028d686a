/* The EPROMs and bipolar PROMs that these machines take. */
#ifndef ND_ROM_CHIP_H
#define ND_ROM_CHIP_H

#include "base/bytes.h"
#include "base/error.h"

typedef struct nd_chip {
    const char *name;
    uint32_t size; /* addresses; a file has one byte for each */
    uint8_t mask;  /* the data lines that exist */
    uint8_t blank; /* what a new chip holds; programming only moves bits away from this */
    bool has_fuses;
} nd_chip;

/* The table, smallest first; NULL past its end. */
const nd_chip *nd_chip_at(size_t position);

/* By what is printed on the chip (2764, 27C64, M2764A@DIP28, N82S131N) or by a size (8K). */
const nd_chip *nd_chip_find(const char *name, nd_error *error);

/* The usual chip of exactly this size, or NULL. */
const nd_chip *nd_chip_of_size(size_t size);

/* The smallest EPROM that holds this many bytes, or NULL. */
const nd_chip *nd_chip_holding(size_t size);

/* What a cell holds after `wanted` has been programmed over `held`. */
uint8_t nd_chip_program_cell(const nd_chip *chip, uint8_t held, uint8_t wanted);

#endif
