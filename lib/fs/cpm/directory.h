/*
 * A mounted volume's state: a copy of the directory, and the files that its slots add up to. To
 * change a volume, change the slots and call nd_cpm_directory_store.
 */
#ifndef ND_FS_CPM_DIRECTORY_H
#define ND_FS_CPM_DIRECTORY_H

#include "fs/cpm/slot.h"

/* One slot of a file. */
typedef struct nd_cpm_part {
    uint8_t user; /* ND_CPM_BLANK once it is erased */
    uint8_t name[ND_NAME_FIELD_SIZE];
    size_t version; /* tells files of one name apart; CP/M itself finds only version 0 */
    size_t sequence;
    size_t records;
    size_t position; /* in the directory */
    uint8_t *slot;
} nd_cpm_part;

typedef struct nd_cpm_file {
    const nd_cpm_part *parts; /* by rising sequence; a sparse file skips some */
    size_t part_count;
    size_t position; /* of its first slot in the directory, and the handle of its entry */
    size_t records;
    bool is_erased;
} nd_cpm_file;

typedef struct nd_cpm_directory {
    nd_cpm_definition definition;
    nd_cpm_layout layout;
    bool may_mark;
    size_t slot_count;
    uint8_t *slots;
    nd_cpm_slot_kind *kinds;
    nd_cpm_part *parts;
    nd_cpm_file *files; /* by position, the erased ones included */
    size_t file_count;
    size_t part_count;
    size_t found_count; /* the files after these have been added since, in no order */
    bool has_twins;     /* files of one name, which take each other's place */
    bool has_cross_links;
    bool is_stale;              /* only the files that are not erased are up to date */
    const uint8_t *mark;        /* the slot that was last given the type's name */
    const nd_cpm_file **owners; /* for each block: its first file, an erased one last; or NULL */
    nd_cpm_block_set in_runs;   /* blocks that some file has beside their neighbours */
} nd_cpm_directory;

nd_cpm_directory *nd_cpm_directory_load(const nd_cpm_layout *layout, nd_error *error);
void nd_cpm_directory_free(nd_cpm_directory *directory);

/* Writes the slots to the disk and finds the files anew, which outdates all pointers to them. */
void nd_cpm_directory_store(nd_cpm_directory *directory);

/*
 * Making and removing a file only amend the tables, as finding the files anew after each of many
 * would take quadratic time. All else gets the directory from here, up to date.
 */
nd_cpm_directory *nd_cpm_directory_of(const nd_volume *volume);

/* Notes the slot of a new file: its first, or the next of the one that was last begun. */
void nd_cpm_directory_add(nd_cpm_directory *directory, size_t position);

/* Writes the slots, after a file was added, or was changed in a way that keeps its name and blocks.
 */
void nd_cpm_directory_amend(nd_cpm_directory *directory);

/* Likewise after the slots of a file were erased. */
void nd_cpm_directory_erase(nd_cpm_directory *directory, const nd_cpm_file *file);

/* Puts the type's name in the slots, which are yet to be stored; TIKO's own disks do without. */
void nd_cpm_mark(nd_cpm_directory *directory);

static inline uint8_t *nd_cpm_slot_at(const nd_cpm_directory *directory, size_t position)
{
    return directory->slots + position * ND_CPM_SLOT_SIZE;
}

/* The first slot of a kind, or NULL. */
uint8_t *nd_cpm_find_slot(const nd_cpm_directory *directory, nd_cpm_slot_kind kind);

/* The file that CP/M would open, or NULL. */
const nd_cpm_file *nd_cpm_find_file(const nd_cpm_directory *directory, unsigned user,
                                    const uint8_t name[ND_NAME_FIELD_SIZE]);

/* The file of an entry from the volume's lists. */
const nd_cpm_file *nd_cpm_file_of(const nd_volume *volume, const nd_entry *entry, nd_error *error);

/* Whether it is only a second, empty entry for another file's name. */
bool nd_cpm_is_empty_twin(const nd_cpm_file *file);

/* Whether a number is one bit out of line in this entry, and so names another file's block. */
bool nd_cpm_is_stray_block(const nd_cpm_directory *directory, const uint8_t *slot, size_t which);

/* Whether no file has the block but an erased one. */
bool nd_cpm_is_free(const nd_cpm_directory *directory, size_t block);

/* The first block from `first` on that is free and has no bad sector; 0 if there is none. */
size_t nd_cpm_next_free_block(const nd_cpm_directory *directory, size_t first);

size_t nd_cpm_count_free_blocks(const nd_cpm_directory *directory);

/* Likewise for slots; slot_count if there is none. */
size_t nd_cpm_next_free_slot(const nd_cpm_directory *directory, size_t first);

/* One block number of a file. A walk starts as {0}, and passes over holes. */
typedef struct nd_cpm_walk {
    size_t next;
    const nd_cpm_part *part;
    size_t which; /* of the slot's numbers */
    size_t block;
    size_t first_record; /* where it lies in the file */
    size_t records;      /* how many of its records lie within the file's length */
} nd_cpm_walk;

bool nd_cpm_walk_next(const nd_cpm_layout *layout, const nd_cpm_file *file, nd_cpm_walk *walk);

/* The first bad sector among those that hold the file's records in this block. */
nd_sector_status nd_cpm_walk_find_bad(const nd_cpm_layout *layout, const nd_cpm_walk *walk,
                                      size_t *bad);

#endif
