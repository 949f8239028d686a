/* A file or folder on a disk, in terms that all file systems share. */
#ifndef ND_FS_ENTRY_H
#define ND_FS_ENTRY_H

#include "base/charset.h"
#include "base/date.h"

enum {
    ND_NAME_SIZE = 16,
    ND_FOLDER_SIZE = 128,
    ND_SHOWN_PATH_SIZE = 3 * (ND_FOLDER_SIZE + ND_NAME_SIZE),
    ND_RANDOM_MAP_SIZE = 2 * 252,
};

enum nd_attribute {
    ND_WRITE_PROTECTED = 1 << 0,
    ND_DELETE_PROTECTED = 1 << 1,
    ND_READ_PROTECTED = 1 << 2,
    ND_HIDDEN = 1 << 3, /* FLEX's catalogue protection, CP/M's system flag */
    ND_ARCHIVED = 1 << 4,
};

typedef struct nd_entry {
    /* Stored codes without padding or attribute bits: "R]KOPI.COM"; no dot without an extension. */
    char name[ND_NAME_SIZE];
    /* "" at the top; "SUB/DEEP" for subdirectories; a CP/M user other than 0 in decimal. */
    char folder[ND_FOLDER_SIZE];
    size_t size; /* bytes that a read gives */
    unsigned attributes;
    nd_date date;
    bool is_folder; /* its name is then what `folder` of its files ends in */
    bool is_random; /* a FLEX random file, whose bytes begin with its map */
    bool
        is_housekeeping; /* the file system's notes on this very disk; not for copying to another */
    bool keeps_name; /* of a new file: it may have any name that fits, even one that cannot be typed
                      */
    bool is_deleted;
    bool is_whole; /* of a deleted file: none of its space has been used again */
    /* The file system's own: where the entry is, and bits that a copy within the system keeps. */
    uint32_t handle;
    uint32_t native;
} nd_entry;

/* Starts as {0}. */
typedef struct nd_entry_list {
    nd_entry *entries;
    size_t count;
    size_t capacity;
} nd_entry_list;

bool nd_entry_list_add(nd_entry_list *list, const nd_entry *entry, nd_error *error);
void nd_entry_list_free(nd_entry_list *list);

bool nd_entry_has_path_of(const nd_entry *entry, const nd_entry *other);

/* A file's bytes without a random file's map, which tells only where on this disk they lie. */
nd_span nd_entry_contents(const nd_entry *entry, nd_span bytes);

/* "SUB/RÅKOPI.COM", safe to print. Returns `shown`. */
const char *nd_entry_show(const nd_entry *entry, nd_charset charset,
                          char shown[ND_SHOWN_PATH_SIZE]);

/* The usual 8 + 3 bytes of a directory entry, padded with spaces or NULs, to a name and back. */
enum { ND_STEM_LENGTH = 8, ND_EXTENSION_LENGTH = 3, ND_NAME_FIELD_SIZE = 11 };

void nd_name_from_field(const uint8_t field[ND_NAME_FIELD_SIZE], char name[ND_NAME_SIZE]);

/* Fails if the name is empty, too long or has two dots; which characters are legal is not judged.
 */
bool nd_name_to_field(const char *name, uint8_t padding, uint8_t field[ND_NAME_FIELD_SIZE],
                      nd_error *error);

#endif
