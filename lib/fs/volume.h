/* Finding the file system on a disk, and mounting it. */
#ifndef ND_FS_VOLUME_H
#define ND_FS_VOLUME_H

#include "fs/filesystem.h"

/* What the user has said about a disk. All of it may be left zero. */
struct nd_hints {
    const char *type;                   /* its name */
    const nd_type *named;               /* what that name means, if this is known already */
    const nd_filesystem *filesystem;    /* refuse disks of the others */
    const struct nd_diskdefs *diskdefs; /* more CP/M types; see fs/cpm/diskdefs.h */
    size_t slice;                       /* which disk is meant, if it is a card image */
    bool has_slice;
    bool for_writing; /* readings that give the same files but lay out new ones differently tie */
    bool for_names;   /* no file will be read, so a type need only be right about the directory */
};

/* "unused", "free", "system", "directory" or "file". */
const char *nd_sector_use_name(nd_sector_use use);

/* By name or alias, in any letter case. The error suggests the nearest name. */
bool nd_type_find(const char *name, const nd_hints *hints, nd_type *type, nd_error *error);

/*
 * The best reading of a disk: ND_BAD_FORMAT if there is none, ND_AMBIGUOUS if the best two tie and
 * would give different files.
 */
bool nd_type_detect(nd_disk *disk, const nd_hints *hints, nd_type *type, nd_error *error);

/* "an OS-9 disk", or the like, for one that seems to be of a system that we do not read; or NULL.
 */
const char *nd_foreign_name(nd_disk *disk);

/* The disk must outlive the volume. */
bool nd_volume_mount(nd_volume *volume, nd_disk *disk, const nd_type *type, nd_error *error);

/* Makes an empty disk into a freshly formatted flat one, and mounts it. */
bool nd_volume_format(nd_volume *volume, nd_disk *disk, const nd_type *type, nd_date today,
                      nd_error *error);

/* Harmless on a volume that is {0} or failed to mount. */
void nd_volume_unmount(nd_volume *volume);

/*
 * Finds a file or folder by a path as typed: "SUB/råkopi.com", in either spelling and any letter
 * case, with no patterns. An exact match goes before one that differs in case.
 */
bool nd_volume_find(const nd_volume *volume, const char *path, nd_entry *entry, nd_error *error);

/* Finds what has the name and folder of `model`, in any letter case. */
bool nd_volume_find_twin(const nd_volume *volume, const nd_entry *model, nd_entry *entry,
                         nd_error *error);

/* A list of a volume's entries in which many names are to be found. Starts as {0}. */
typedef struct nd_index {
    const nd_volume *volume;
    nd_entry_list list;
    struct nd_index_key *keys; /* sorted by path */
} nd_index;

/* Indexes the entries that have been put in `index->list`. */
bool nd_index_sort(nd_index *index, const nd_volume *volume, nd_error *error);

/* Lists and indexes a volume. Damage to the directory goes into the report. */
bool nd_volume_index(const nd_volume *volume, nd_index *index, nd_report *report, nd_error *error);

void nd_index_free(nd_index *index);

/*
 * As nd_volume_find_twin: the position in the list, or the list's count if there is none. Passes
 * over the positions that are set in `skipped`, which may be NULL.
 */
size_t nd_index_find(const nd_index *index, const nd_entry *model, const bool *skipped);

/* As nd_volume_find, but a path with no folder means the top only. NULL on failure. */
const nd_entry *nd_index_find_path(const nd_index *index, const char *path, nd_error *error);

enum nd_reach {
    ND_WITH_CONTENTS = 1 << 0, /* the name of a folder or user area picks what is in it too */
    ND_ONE_FOLDER = 1 << 1,    /* refuse a pattern without a folder that picks from several */
};

/*
 * Sets `chosen` for the entries that a pattern with * and ? picks. A file that has the pattern as
 * its very name goes before all others. ND_NOT_FOUND if it picks none.
 */
bool nd_index_select(const nd_index *index, const char *pattern, unsigned reach, bool *chosen,
                     nd_error *error);

/*
 * Gives an entry the folder and the name of a typed path, in upper case. What the path leaves out
 * stays: "SUB/" sets the folder alone. "/" is the top, and "7:" or "7/" a CP/M user.
 */
bool nd_volume_name(const nd_volume *volume, const char *typed, nd_entry *entry, nd_error *error);

/* Reports a name that the disk can hold but its system could not open. */
void nd_volume_doubt_name(const nd_volume *volume, const nd_entry *entry, nd_report *report);

/* Removes a file or an empty folder, and notes it as touched. */
bool nd_volume_remove(nd_volume *volume, const nd_entry *entry, nd_error *error);

/* Appends a text file's bytes as UTF-8 with LF line ends. */
void nd_volume_decode_text(const nd_volume *volume, nd_span stored, nd_buffer *utf8);

/* Appends text, however the host saved it, as the volume stores it. An error names the line. */
bool nd_volume_encode_text(const nd_volume *volume, nd_span saved, nd_buffer *stored,
                           nd_error *error);

#endif
