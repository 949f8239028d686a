/*
 * The directory, with the subdirectories that HIER adds to it, as one row of slots. Each sector
 * gives a page of them, and a folder's pages lie in the order of its chain. A slot's number is the
 * handle of its nd_entry, and stays as long as the volume is mounted.
 */
#ifndef ND_FS_FLEX_DIRECTORY_H
#define ND_FS_FLEX_DIRECTORY_H

#include "fs/flex/entry.h"

/* In place of a slot, page or folder. */
#define ND_FLEX_NONE SIZE_MAX

enum { ND_FLEX_ROOT }; /* the first folder */

typedef struct nd_flex_page {
    nd_flex_address address;
    size_t folder; /* none once it has been given up */
    size_t next;
} nd_flex_page;

typedef struct nd_flex_folder {
    size_t slot;       /* of its entry; none for the root */
    size_t first_page; /* none if it has no sector that can be read, or has been removed */
    size_t last_page;
    nd_flex_chain chain; /* as far as its first fault */
    size_t end;          /* the first slot that was never used, where FLEX stops looking; or none */
    size_t first_vacant; /* no slot of its own before this one is vacant */
} nd_flex_folder;

/* This is also all the state of a mounted volume. */
typedef struct nd_flex_directory {
    nd_flex_disk disk;
    nd_flex_page *pages;
    size_t page_count;
    size_t page_capacity;
    nd_flex_folder *folders;
    size_t folder_count;
    size_t folder_capacity;
    uint32_t *page_at; /* by address: page + 1, or 0; NULL while there is only the root */

    /* The index of names.h. Open addressing: slot + 1, or 0. Each hit is verified. */
    uint32_t *cells;
    size_t cell_count;
    size_t cells_used;
} nd_flex_directory;

/* Follows the chains on the disk of a directory that is otherwise {0}. False if memory ran out. */
bool nd_flex_directory_load(nd_flex_directory *directory);
void nd_flex_directory_free(nd_flex_directory *directory);

/* Takes in the subdirectory, if any, that an entry leads to. False if memory ran out. */
bool nd_flex_directory_open_folder(nd_flex_directory *directory, size_t slot);

/* As nd_flex_judge, for a folder's chain. */
const char *nd_flex_directory_judge(const nd_flex_directory *directory, size_t folder,
                                    nd_error *fault);

/* Makes room for one sector more, so that nd_flex_directory_extend cannot fail. */
bool nd_flex_directory_reserve(nd_flex_directory *directory, nd_error *error);

/* Clears a sector and hangs it on a folder's chain. Returns its first slot. */
size_t nd_flex_directory_extend(nd_flex_directory *directory, size_t folder,
                                nd_flex_address address);

/* Gives up all but the first `count` of a folder's pages, and leaves the disk as it is. */
void nd_flex_directory_shorten(nd_flex_directory *directory, size_t folder, size_t count);

/* The page that a sector gives, if the disk has subdirectories. */
size_t nd_flex_page_at(const nd_flex_directory *directory, nd_flex_address address);

size_t nd_flex_slot_count(const nd_flex_directory *directory);
const nd_flex_page *nd_flex_page_of(const nd_flex_directory *directory, size_t slot);
const uint8_t *nd_flex_slot(const nd_flex_directory *directory, size_t slot);
uint8_t *nd_flex_slot_write(nd_flex_directory *directory, size_t slot);

/* Through the slots of one folder. */
size_t nd_flex_first_slot(const nd_flex_directory *directory, size_t folder);
size_t nd_flex_next_slot(const nd_flex_directory *directory, size_t slot);

/* Whether a slot holds a file or a subdirectory; and which subdirectory, if any. */
bool nd_flex_slot_is_taken(const nd_flex_directory *directory, size_t slot);
size_t nd_flex_folder_behind(const nd_flex_directory *directory, size_t slot);

/*
 * The first entry, of any folder, in `*slot` or after it, which it moves there; NULL if none. The
 * second passes over those of subdirectories.
 */
const uint8_t *nd_flex_next_entry(const nd_flex_directory *directory, size_t *slot);
const uint8_t *nd_flex_next_file(const nd_flex_directory *directory, size_t *slot);

/* The slot that a new file takes; none if the folder has to grow. */
size_t nd_flex_vacant_slot(nd_flex_directory *directory, size_t folder);

/* To be called when a slot has been filled. */
void nd_flex_slot_changed(nd_flex_directory *directory, size_t slot);

/* The second leaves nothing to undelete. */
void nd_flex_slot_delete(nd_flex_directory *directory, size_t slot);
void nd_flex_slot_forget(nd_flex_directory *directory, size_t slot);

#endif
