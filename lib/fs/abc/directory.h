/*
 * Directories and their entries. A directory is known by its first sector, and an entry by its
 * id: its place in its sector in the high four bits, and that sector's place in the low four.
 */
#ifndef ND_FS_ABC_DIRECTORY_H
#define ND_FS_ABC_DIRECTORY_H

#include "fs/abc/layout.h"

enum {
    ND_ABC_ENTRY_SIZE = 16,
    ND_ABC_ENTRIES_PER_SECTOR = ND_ABC_SECTOR_SIZE / ND_ABC_ENTRY_SIZE,
    ND_ABC_MOST_ENTRIES = ND_ABC_ENTRIES_PER_SECTOR * ND_ABC_DIRECTORY_SECTORS,
    ND_ABC_FREE = 0xFF, /* every byte of a free entry */
    ND_ABC_FOLDER_PREAMBLE =
        2, /* a subdirectory's header and link sector come before its entries */
    ND_ABC_FOLDER_LENGTH = ND_ABC_FOLDER_PREAMBLE + ND_ABC_DIRECTORY_SECTORS,
};

/* The file at the top that has the volume's name. */
#define ND_ABC_SYSTEM_DIRECTORY "SYSDIR.SYS"

/* An entry in use, and where it is. */
typedef struct nd_abc_slot {
    unsigned directory;
    uint8_t id;
    unsigned cluster; /* of the file's header */
    unsigned flags;
    unsigned length; /* in sectors, with the header; 0 if not recorded */
    uint8_t field[ND_NAME_FIELD_SIZE];
} nd_abc_slot;

/* The entries in use of one directory, in the order in which the DOS searches them. */
typedef struct nd_abc_directory {
    size_t count;
    nd_abc_slot slots[ND_ABC_MOST_ENTRIES];
} nd_abc_directory;

unsigned nd_abc_directory_size(const nd_volume *volume, unsigned directory);

/* A sector of a directory; one that has no data reads as free entries. */
void nd_abc_get_entries(const nd_volume *volume, unsigned sector,
                        uint8_t bytes[ND_ABC_SECTOR_SIZE]);

/* Picks an entry out of its sector. False if it is free, or the blank that formatters put first. */
bool nd_abc_parse_slot(const uint8_t bytes[ND_ABC_SECTOR_SIZE], unsigned directory, uint8_t id,
                       nd_abc_slot *slot);

static inline uint8_t nd_abc_id(unsigned sector, unsigned position)
{
    return (uint8_t)(position * ND_ABC_DIRECTORY_SECTORS + sector);
}

/* The sector that an entry is in. */
static inline unsigned nd_abc_slot_sector(const nd_abc_slot *slot)
{
    return slot->directory + slot->id % ND_ABC_DIRECTORY_SECTORS;
}

void nd_abc_read_directory(const nd_volume *volume, unsigned first, nd_abc_directory *directory);
bool nd_abc_get_slot(const nd_volume *volume, unsigned directory, uint8_t id, nd_abc_slot *slot);

/* These three keep the entry counts and the backup right. */
void nd_abc_put_entries(nd_volume *volume, unsigned directory, unsigned index,
                        const uint8_t bytes[ND_ABC_SECTOR_SIZE]);
void nd_abc_put_slot(nd_volume *volume, const nd_abc_slot *slot);
void nd_abc_clear_slot(nd_volume *volume, const nd_abc_slot *slot);

/* The sector that holds a directory's entry counts; and what one of them should be. */
unsigned nd_abc_counts_sector(const nd_volume *volume, unsigned directory);
uint8_t nd_abc_count_entries(const uint8_t bytes[ND_ABC_SECTOR_SIZE]);

/* Sets the id to that of the first free entry of the slot's directory. */
bool nd_abc_find_free_slot(const nd_volume *volume, nd_abc_slot *slot, nd_error *error);

/* Finds a file or subdirectory by the name that nd_entry has for it. */
bool nd_abc_find_slot(const nd_volume *volume, unsigned directory, const char *name,
                      nd_abc_slot *slot);

/* The directory that a path such as "SUB/DEEP" leads to. */
bool nd_abc_find_directory(const nd_volume *volume, const char *path, unsigned *directory,
                           nd_error *error);

/* Whether the entry is named as a subdirectory; and the directory that it then stands for. */
bool nd_abc_names_folder(const nd_abc_slot *slot);
unsigned nd_abc_folder_directory(const nd_volume *volume, const nd_abc_slot *slot);

/* Whether the name is one that somebody could have meant, as against stray bytes. */
bool nd_abc_has_readable_name(const nd_abc_slot *slot);

void nd_abc_slot_name(const nd_abc_slot *slot, char name[ND_NAME_SIZE]);

/* Fails for a name that does not fit an entry, or that no command could hold. */
bool nd_abc_set_name(nd_abc_slot *slot, const char *name, bool is_folder, nd_error *error);

/* Fails for a name that can be stored, but would be taken apart when typed. */
bool nd_abc_check_characters(const char *name, nd_error *error);

/* Numbers the name, if need be, until no other entry of the directory has it. */
void nd_abc_make_name_unique(const nd_volume *volume, nd_abc_slot *slot);

/* Between slots and entries. The first leaves the folder and the size alone. */
void nd_abc_slot_to_entry(const nd_abc_slot *slot, nd_entry *entry);
bool nd_abc_entry_to_slot(const nd_volume *volume, const nd_entry *entry, nd_abc_slot *slot,
                          nd_error *error);
unsigned nd_abc_flags(unsigned attributes, uint32_t native);

#endif
