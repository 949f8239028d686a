/* A program is segments to load and perhaps an entry point, whatever file it came from. */
#ifndef ND_PROGRAM_PROGRAM_H
#define ND_PROGRAM_PROGRAM_H

#include "base/buffer.h"
#include "base/report.h"

typedef struct nd_segment {
    uint32_t address;
    nd_buffer bytes; /* never empty */
} nd_segment;

/* Starts as {0}. Segments are in loading order: where they overlap, the later one wins. */
typedef struct nd_program {
    nd_segment *segments;
    size_t count;
    size_t capacity;
    bool has_entry;
    uint32_t entry;
} nd_program;

/* Adds bytes, as part of the last segment if they follow straight on from it. */
bool nd_program_add(nd_program *program, uint32_t address, nd_span bytes, nd_error *error);

/* The lowest and the highest address loaded; false for a program with no bytes. */
bool nd_program_range(const nd_program *program, uint32_t *lowest, uint32_t *highest);

/* Appends the memory from `base` to the highest address, gaps filled. At most ND_MOST_BYTES. */
bool nd_program_flatten(const nd_program *program, uint32_t base, uint8_t fill, nd_buffer *bytes,
                        nd_error *error);

/*
 * Copies a program into the empty `merged` as segments in address order that neither touch nor
 * overlap. Addresses that were loaded more than once go into the report.
 */
bool nd_program_merge(const nd_program *program, nd_program *merged, nd_report *report,
                      nd_error *error);

/* Copies what lies from `first` to `last`, and the entry point, into the empty `cropped`. */
bool nd_program_crop(const nd_program *program, uint32_t first, uint32_t last, nd_program *cropped,
                     nd_error *error);

/* Fails, naming the address, unless all of it lies within 64K. */
bool nd_program_check_16_bits(const nd_program *program, nd_error *error);

void nd_program_free(nd_program *program);

#endif
