/*
 * The promdisk of the EPCUF: FLEX commands in the EPROMs of the DC4 card. This is a set of chips in
 * memory, its folder on the host, and what the machine's loader would find in it.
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
    ND_PROMDISK_FILE_NAME_SIZE = 24,
};

/* Starts as {0}. The buffer of an empty socket is empty; nd_buffer_span gives a chip's bytes. */
typedef struct nd_promdisk {
    nd_buffer chips[ND_PROMDISK_SOCKETS];
} nd_promdisk;

void nd_promdisk_free(nd_promdisk *set);

/* "eprom07.bin". Returns `name`. */
const char *nd_promdisk_file_name(unsigned socket, char name[ND_PROMDISK_FILE_NAME_SIZE]);

/*
 * Reads eprom00.bin to eprom13.bin from a folder or an archive, whatever they hold. ND_NOT_FOUND if
 * there is none. Leaves nothing to free when it fails. Messages name the path.
 */
bool nd_promdisk_load(const char *path, nd_promdisk *set, nd_error *error);

/*
 * Makes the chips of a folder those of the set, all or nothing; other files in it stay. Without
 * `replace`, a folder that has chips gives ND_EXISTS. The caller holds nd_promdisk_lock.
 */
bool nd_promdisk_save(const char *folder, const nd_promdisk *set, bool replace, nd_error *error);

/* Keeps other writers from a folder, which need not exist, until it is closed; -1 on failure. */
int nd_promdisk_lock(const char *folder, nd_error *error);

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

void nd_promdisk_listing_free(nd_promdisk_listing *listing);

/* Reports all that would crash the loader or hide a command from it. */
bool nd_promdisk_verify(const nd_promdisk *set, nd_report *report, nd_error *error);

#endif
