/*
 * A CP/M disk does not say how it is laid out; a definition does. The terms are those of cpmtools:
 * a track is one side of a cylinder, unless the definition takes both sides as one long track.
 */
#ifndef ND_FS_CPM_DEFINITION_H
#define ND_FS_CPM_DEFINITION_H

#include "fs/volume.h"

enum {
    ND_CPM_BLANK = 0xE5,
    ND_CPM_END_OF_TEXT = 0x1A,
    ND_CPM_RECORD_SIZE = 128,
    ND_CPM_SLOT_SIZE = 32,
    ND_CPM_EXTENT_SIZE = 16384,
    ND_CPM_LARGEST_BLOCK = 16384,
    ND_CPM_MOST_BLOCKS = 65536,
    ND_CPM_MOST_SLOTS = 8192,
    ND_CPM_MOST_SKEWED = 256,
};

/* The name of a definition that was worked out from a disk. */
#define ND_CPM_GUESS "guess"

typedef enum nd_cpm_dialect {
    ND_CPM_2,
    ND_CPM_3,   /* has labels, and passwords in place of users 16 to 31 */
    ND_CPM_ISX, /* counts the unused bytes of a file's last record, not the used ones */
} nd_cpm_dialect;

typedef enum nd_cpm_side_order {
    ND_CPM_ALTERNATE,
    ND_CPM_OUT_OUT,  /* all of side 0, then side 1 in the same direction */
    ND_CPM_OUT_BACK, /* all of side 0, then side 1 from the last cylinder to the first */
} nd_cpm_side_order;

/* How likely a disk is to be of this kind, all else being equal. */
typedef enum nd_cpm_standing {
    ND_CPM_UNLIKELY,
    ND_CPM_KNOWN,     /* one of many in the system's file */
    ND_CPM_REQUESTED, /* in the user's file */
    ND_CPM_NATIVE,    /* of a machine that nordisk is for */
} nd_cpm_standing;

typedef enum nd_cpm_machine { ND_CPM_ANY_MACHINE, ND_CPM_KONTIKI, ND_CPM_NDR } nd_cpm_machine;

typedef struct nd_cpm_definition {
    char name[ND_TYPE_NAME_SIZE];
    const char *aliases;
    const char *description;
    nd_cpm_standing standing;
    nd_cpm_machine machine;
    nd_cpm_dialect dialect;

    uint32_t sector_size;
    uint32_t sectors_per_track;
    uint32_t tracks;
    uint32_t offset;         /* bytes before track 0 */
    uint32_t system_sectors; /* before block 0; they are not skewed */
    bool has_skew;
    uint8_t skew[ND_CPM_MOST_SKEWED]; /* place in the track of logical sector n */
    nd_cpm_side_order side_order;

    uint32_t block_size;
    uint32_t slot_count;
    uint32_t reserved_blocks;  /* at the start; 0 for just those of the directory */
    uint32_t usable_blocks;    /* 0 for all that the tracks hold */
    uint32_t extents_per_slot; /* 0 for as many as a slot's blocks hold */

    nd_geometry geometry; /* of a new disk or a raw image */
} nd_cpm_definition;

/* The built-in definitions; NULL past their end. */
const nd_cpm_definition *nd_cpm_builtin_at(size_t position);

/* The user's definitions and the built-in ones; then the system's. No name comes twice. */
const nd_cpm_definition *nd_cpm_own_definition_at(const nd_hints *hints, size_t position);
const nd_cpm_definition *nd_cpm_system_definition_at(const nd_hints *hints, size_t position);

/* Skews it by steps of so many sectors, going one further wherever the place is taken. */
void nd_cpm_set_skew(nd_cpm_definition *definition, size_t step);

/* A definition says little of the medium, so this picks the commonest that has such tracks. */
nd_geometry nd_cpm_likely_geometry(const nd_cpm_definition *definition);

static inline size_t nd_cpm_block_count(const nd_cpm_definition *definition)
{
    uint64_t sectors = (uint64_t)definition->tracks * definition->sectors_per_track;
    uint64_t bytes = (sectors - definition->system_sectors) * definition->sector_size;
    uint64_t blocks = bytes / definition->block_size;
    return blocks < UINT32_MAX ? (size_t)blocks : UINT32_MAX; /* too many must not wrap to few */
}

#endif
