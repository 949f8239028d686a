/*
 * The promdisk of the EPCUF: FLEX commands in the EPROMs of the DC4 card. This is a set of chips in
 * memory, and what the machine's loader would find in it.
 * docs/formats/promdisk.md has the format.
 */
#ifndef ND_ROM_PROMDISK_H
#define ND_ROM_PROMDISK_H

#include "program/program.h"

enum {
    ND_PROMDISK_SOCKETS = 14,
    ND_PROMDISK_CATALOGUE_SOCKET = 12,
    ND_PROMDISK_FLEX_SOCKET = 13,
    ND_PROMDISK_NAME_SIZE = 9,
    ND_PROMDISK_FILE_NAME_SIZE = 16,
};

/* Starts as {0}. The buffer of an empty socket is empty; nd_buffer_span gives a chip's bytes. */
typedef struct nd_promdisk {
    nd_buffer chips[ND_PROMDISK_SOCKETS];
} nd_promdisk;

void nd_promdisk_free(nd_promdisk *set);

/* Copies into an empty set, which the caller frees whatever the result. */
bool nd_promdisk_copy(const nd_promdisk *set, nd_promdisk *copy, nd_error *error);

/* "eprom07.bin". Returns `name`. */
const char *nd_promdisk_file_name(unsigned socket, char name[ND_PROMDISK_FILE_NAME_SIZE]);

/* The socket that a file of this name is for, in any letter case; or ND_PROMDISK_SOCKETS. */
unsigned nd_promdisk_socket_of(const char *file_name);

/* What has to be done to the chip in a socket to turn one set into another. */
typedef enum nd_promdisk_change {
    ND_PROMDISK_KEEP,      /* nothing, also where there is no chip */
    ND_PROMDISK_BURN_NEW,  /* there was none, or one of another size */
    ND_PROMDISK_BURN_OVER, /* bits are only cleared */
    ND_PROMDISK_ERASE,
    ND_PROMDISK_TAKE_OUT,
} nd_promdisk_change;

nd_promdisk_change nd_promdisk_compare(const nd_promdisk *before, const nd_promdisk *after,
                                       unsigned socket);

typedef struct nd_promdisk_command {
    char name[ND_PROMDISK_NAME_SIZE]; /* without .CMD */
    unsigned socket;                  /* where it begins */
    unsigned offset;
    bool is_whole;      /* else the loader would crash, and `program` is what came before that */
    nd_program program; /* segments that follow straight on from each other are joined */
} nd_promdisk_command;

/* Starts as {0}. */
typedef struct nd_promdisk_listing {
    nd_promdisk_command *commands; /* in the catalogue's order */
    size_t count;
    size_t capacity;
    bool has_flex;
    nd_promdisk_command flex;          /* what socket 13 holds */
    size_t reach[ND_PROMDISK_SOCKETS]; /* where the programs in each chip end */
    size_t catalogue_end;              /* where the next entry would go */
} nd_promdisk_listing;

/* Follows the catalogue as the loader does. What stops a command from loading is reported. */
bool nd_promdisk_list(const nd_promdisk *set, nd_promdisk_listing *listing, nd_report *report,
                      nd_error *error);

/* The commands and then FLEX, each with its name on a disk: CAT.CMD, FLEX.SYS. NULL past them. */
const nd_promdisk_command *nd_promdisk_file_at(const nd_promdisk_listing *listing, size_t position,
                                               char name[ND_PROMDISK_FILE_NAME_SIZE]);

void nd_promdisk_listing_free(nd_promdisk_listing *listing);

/* Reports all that would crash the loader or hide a command from it. */
bool nd_promdisk_verify(const nd_promdisk *set, nd_report *report, nd_error *error);

/* Our own EPCAT, which the caller frees whatever the result. */
bool nd_promdisk_make_epcat(nd_program *program, nd_error *error);

#endif
