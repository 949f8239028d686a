/*
 * Jobs on the files of a volume: reading, storing, copying, removing, renaming and undeleting.
 * Names are as typed, in UTF-8. Messages name the file on the disk, but not the image. A report
 * may be NULL.
 */
#ifndef ND_OPS_FILES_H
#define ND_OPS_FILES_H

#include "fs/volume.h"

enum nd_file_flag {
    ND_FILE_FORCE = 1 << 0,   /* replace what has the name; pass over protection and lost data */
    ND_FILE_TEXT = 1 << 1,    /* the bytes outside the disk are the host's text */
    ND_FILE_PROGRAM = 1 << 2, /* they are Intel HEX or S-records */
    ND_FILE_RANDOM = 1 << 3,  /* make a FLEX random file */
};

/* Puts the entry's name in front of the message. Returns false. */
bool nd_file_blame(const nd_volume *volume, const nd_entry *entry, nd_error *error);

/* Of bytes as a file system stores them; or, for NULL, as the host does. */
bool nd_file_is_text(const nd_filesystem *filesystem, nd_span bytes);

/*
 * Appends a file; ND_DAMAGED leaves as much as could be read. With ND_FILE_TEXT, what is not text
 * comes as it is stored, with a finding of the kind "not-text".
 */
bool nd_file_read(const nd_volume *volume, const nd_entry *entry, unsigned flags, nd_buffer *bytes,
                  nd_report *report, nd_error *error);

/* Stores one file under a path. If that fails the volume is as it was, even with ND_FILE_FORCE. */
bool nd_file_write(nd_volume *volume, const nd_entry *model, nd_span bytes, unsigned flags,
                   nd_report *report, nd_error *error);

/* A file or an empty folder. */
bool nd_file_remove(nd_volume *volume, const nd_entry *entry, unsigned flags, nd_error *error);

/* Gives it the name and folder of `target`. */
bool nd_file_move(nd_volume *volume, const nd_entry *entry, const nd_entry *target, unsigned flags,
                  nd_report *report, nd_error *error);

/* Likewise, as typed. A bare name stays in the file's folder. As on the host, a folder's name means
 * "into it". */
bool nd_file_rename(nd_volume *volume, const nd_entry *entry, const char *name, unsigned flags,
                    nd_report *report, nd_error *error);

bool nd_file_set_attributes(nd_volume *volume, const nd_entry *entry, unsigned attributes,
                            nd_error *error);

bool nd_file_make_folder(nd_volume *volume, const char *path, nd_report *report, nd_error *error);

/*
 * Brings back the `nth` deleted file of a path, counting from 1; for 0, the only one or the only
 * whole one. `as` is a new name or "". `entry` gets its name, and whether it is whole. The message
 * names no file.
 */
bool nd_file_undelete(nd_volume *volume, const char *path, size_t nth, const char *as,
                      unsigned flags, nd_entry *entry, nd_error *error);

/*
 * Stores many files, in time that follows their number. Set the first four fields and zero the
 * rest. After a failure the volume is not to be saved.
 */
typedef struct nd_store {
    nd_volume *volume;
    unsigned flags;
    const char *as; /* a name or a place that goes before each file's own; may be NULL */
    nd_report *report;

    nd_entry_list stored; /* so far; nothing replaces these */
    nd_index index;       /* of the volume, from when a name was first found taken */
    bool *is_new;         /* for each entry of the index */
    size_t unfit_count;
    size_t unfit_bytes; /* the room that they need */
    nd_error first_unfit;
} nd_store;

/*
 * Names a file that comes from the host. Its folders become the nearest that the volume has: the
 * same subdirectories, made as needed; a user area, for a number; or else the top. `name` is NULL
 * where `as` gives one.
 */
bool nd_store_name(nd_store *store, const char *folders, const char *name, nd_entry *entry,
                   nd_error *error);

/* Appends the host's bytes as the flags say that they are to be stored. */
bool nd_store_encode(const nd_store *store, nd_span bytes, nd_buffer *stored, nd_report *report,
                     nd_error *error);

/*
 * Makes the file. One that does not fit is only counted, for nd_store_finish. The file system's
 * notes on this very disk are never replaced; a finding says so.
 */
bool nd_store_file(nd_store *store, const nd_entry *model, nd_span bytes, nd_error *error);

/*
 * Copies a file or folder from another volume of any system, with its date and attributes as far
 * as they can be kept. A file that cannot be read whole is left out, as damage in `losses`.
 */
bool nd_store_copy(nd_store *store, const nd_volume *from, const nd_entry *entry, nd_report *losses,
                   nd_error *error);

/* Fails with ND_FULL, and says by how much, if any file did not fit. */
bool nd_store_finish(const nd_store *store, nd_error *error);

void nd_store_free(nd_store *store);

#endif
