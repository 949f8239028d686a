/*
 * The directory as a row of slots, numbered from 0 along its chain. A slot's number is the handle
 * of its nd_entry. Names are indexed, so that filling a large disk takes linear time.
 */
#ifndef ND_FS_FLEX_DIRECTORY_H
#define ND_FS_FLEX_DIRECTORY_H

#include "fs/flex/entry.h"

/* This is also all the state of a mounted volume. */
typedef struct nd_flex_directory {
    nd_flex_disk disk;
    nd_flex_address *sectors;
    size_t sector_count;
    size_t sector_capacity;
    nd_flex_chain chain; /* as far as its first fault */
    size_t end;          /* the first slot that was never used, where FLEX stops looking */
    size_t first_vacant; /* no slot before this one is vacant */

    /* Open addressing: slot + 1, or 0. Cells may be stale, since each hit is verified. */
    uint32_t *cells;
    size_t cell_count;
    size_t cells_used;
} nd_flex_directory;

#define ND_FLEX_NO_SLOT SIZE_MAX

/* Follows the chain on the disk of a directory that is otherwise {0}. False if memory ran out. */
bool nd_flex_directory_load(nd_flex_directory *directory);
void nd_flex_directory_free(nd_flex_directory *directory);

/* As nd_flex_judge, for the directory's chain. */
const char *nd_flex_directory_judge(const nd_flex_directory *directory, nd_error *fault);

/* Makes room for one sector more, so that nd_flex_directory_extend cannot fail. */
bool nd_flex_directory_reserve(nd_flex_directory *directory, nd_error *error);

/* Clears a sector and hangs it on the chain. */
void nd_flex_directory_extend(nd_flex_directory *directory, nd_flex_address address);

size_t nd_flex_slot_count(const nd_flex_directory *directory);
const uint8_t *nd_flex_slot(const nd_flex_directory *directory, size_t slot);
uint8_t *nd_flex_slot_write(nd_flex_directory *directory, size_t slot);

/* The entry of the first file in `*slot` or after it, which it moves there; NULL if none. */
const uint8_t *nd_flex_next_file(const nd_flex_directory *directory, size_t *slot);

/* The slot that a new file takes; nd_flex_slot_count if the directory has to grow. */
size_t nd_flex_vacant_slot(nd_flex_directory *directory);

/* Makes room in the index for one name more, so that nd_flex_slot_store cannot fail. */
bool nd_flex_index_names(nd_flex_directory *directory, nd_error *error);

void nd_flex_slot_store(nd_flex_directory *directory, size_t slot,
                        const uint8_t stored[ND_FLEX_ENTRY_SIZE]);
void nd_flex_slot_delete(nd_flex_directory *directory, size_t slot);

/* The first file of exactly that name; or, for the second, of that name in any letter case. */
size_t nd_flex_find(const nd_flex_directory *directory, const char *name);
size_t nd_flex_find_twin(const nd_flex_directory *directory, const char *name);

/* The name in a slot, fit to print. Returns `shown`. */
const char *nd_flex_slot_show(const nd_flex_directory *directory, size_t slot,
                              char shown[ND_SHOWN_PATH_SIZE]);

#endif
