/* A chip in a programmer: real, through minipro, or simulated in a file. */
#ifndef ND_HOST_PROGRAMMER_H
#define ND_HOST_PROGRAMMER_H

#include "rom/chip.h"

typedef struct nd_programmer nd_programmer;

typedef struct nd_programmer_kind {
    const char *prefix; /* as typed, with its colon */
    bool is_simulated;
    bool blows_fuses;
    /* Sets the chip's type from the target, or checks the one that is set against it. */
    bool (*identify)(nd_programmer *programmer, nd_error *error);
    bool (*read)(const nd_programmer *programmer, nd_buffer *bytes, nd_error *error);
    /* Fails with ND_DAMAGED if the programmer worked but the chip did not take the data. */
    bool (*write)(const nd_programmer *programmer, nd_span bytes, nd_error *error);
} nd_programmer_kind;

extern const nd_programmer_kind nd_minipro;
extern const nd_programmer_kind nd_simulated_programmer;

enum { ND_PROGRAMMER_MOST_OPTIONS = 16 };

struct nd_programmer {
    const nd_programmer_kind *kind;
    const char *target;  /* a part name or a path */
    const nd_chip *chip; /* NULL while not known */
    bool erases;         /* the chip is electrically erasable, and writing erases it first */
    const char *options[ND_PROGRAMMER_MOST_OPTIONS]; /* further arguments for minipro */
    size_t option_count;
    void (*progress)(const char *what, size_t done, size_t total); /* may be NULL */
};

/* Sets the kind and the target from "minipro:PART" or "sim:FILE", which must stay in place. */
bool nd_programmer_choose(nd_programmer *programmer, const char *name, nd_error *error);

/* Reads the whole chip into an empty buffer, with the data lines that it lacks as zeros. */
bool nd_programmer_read(const nd_programmer *programmer, nd_buffer *bytes, nd_error *error);

/*
 * Burns data of the chip's size, and leaves what the chip then holds in the empty `held` for the
 * caller to compare. Writes nothing if the chip has the data already, or needs ultraviolet light.
 * A programmer's own failed check goes into the report as damage.
 */
bool nd_programmer_burn(const nd_programmer *programmer, nd_span wanted, nd_buffer *held,
                        nd_report *report, nd_error *error);

#endif
