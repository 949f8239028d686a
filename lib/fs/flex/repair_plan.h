/*
 * The first half of a repair, which writes nothing: deciding what each sector is to belong to.
 * Files whose chains agree with their entries have the first claim, then the other files, and then
 * the free list. What is left is lost: it is freed if it is blank, and else recovered.
 */
#ifndef ND_FS_FLEX_REPAIR_PLAN_H
#define ND_FS_FLEX_REPAIR_PLAN_H

#include "fs/flex/owners.h"

typedef struct nd_flex_file_plan {
    bool is_sound;       /* its chain agrees with its entry */
    bool is_repeat;      /* of an earlier entry, with the same name and chain */
    nd_flex_extent kept; /* the part of its chain that stays its own */
    nd_flex_address first_bad;
    nd_flex_address shared; /* where it runs into another chain, or 0 */
    nd_buffer copy;         /* what it had from there on; empty if the disk cannot hold that */
} nd_flex_file_plan;

typedef struct nd_flex_orphan {
    nd_flex_extent extent;
    bool is_random;
    bool has_entry; /* in a sector that the directory has lost, or from a subdirectory's header */
    bool is_folder;
    size_t parent;
    uint8_t entry[ND_FLEX_ENTRY_SIZE];
} nd_flex_orphan;

typedef struct nd_flex_plan {
    size_t *folder_sectors;   /* by folder: how many of them stay */
    nd_flex_file_plan *files; /* by slot */
    size_t slot_count;
    nd_flex_address *free_sectors; /* in their new order, with room for every sector */
    size_t free_count;
    nd_flex_orphan *orphans;
    size_t orphan_count;
    size_t orphan_capacity;
    bool has_lost_folders;  /* among the orphans; most of the others will be found in them */
    bool needs_what_is_cut; /* a chain runs past the end of a short image */
} nd_flex_plan;

/* ND_FULL if sound files that share sectors cannot each have their own. Free the plan either way.
 */
bool nd_flex_plan_repair(const nd_flex_directory *directory, nd_flex_plan *plan, nd_error *error);
void nd_flex_plan_free(nd_flex_plan *plan);

#endif
