/*
 * What a file system implements. Each exports one record, listed in table.c.
 *
 * Names, labels and commands pass here as stored codes; callers convert them. Messages leave out
 * the image's path and the name of the file that was asked for. No operation may crash or hang,
 * whatever the disk holds. One that refuses (no room, a bad name) leaves the volume as it was.
 * Protection is the caller's business. Entries stay valid while other files change.
 */
#ifndef ND_FS_FILESYSTEM_H
#define ND_FS_FILESYSTEM_H

#include "base/report.h"
#include "disk/view.h"
#include "fs/entry.h"
#include "program/program.h"

typedef struct nd_filesystem nd_filesystem;

/* What the user has said about a disk; see fs/volume.h. May be NULL. */
typedef struct nd_hints nd_hints;

enum { ND_TYPE_NAME_SIZE = 48, ND_LABEL_SIZE = 16, ND_DOUBT_SIZE = 256, ND_WORKED_OUT_SIZE = 640 };

/* How far the type that was found for a disk is to be trusted. */
typedef enum nd_certainty {
    ND_CERTAIN,
    ND_ASSUMED, /* the likeliest, though the disk does not prove it */
    ND_GUESSED, /* its files may be wrong: not to be written to unless the user names it */
} nd_certainty;

/* A file system on a geometry, under a name that the user can give. */
typedef struct nd_type {
    const nd_filesystem *filesystem;
    char name[ND_TYPE_NAME_SIZE];
    const char *aliases; /* divided by spaces; may be NULL */
    const char *description;
    nd_geometry geometry;
    const void *definition;                 /* the file system's own; outlives the volume */
    uint8_t worked_out[ND_WORKED_OUT_SIZE]; /* in its place, one that may be made for one disk */
    nd_certainty certainty;
    char doubt[ND_DOUBT_SIZE]; /* unless it is certain: what the user must be told */
} nd_type;

/* Scores compare across file systems; within a band, more evidence scores higher. */
enum {
    ND_SCORE_POSSIBLE = 1000, /* nothing speaks against it: a blank CP/M disk of the right size */
    ND_SCORE_DAMAGED = 2000,  /* its structures are there, but much does not add up */
    ND_SCORE_SOUND = 3000,    /* structures that could hardly be there by chance agree */
};

typedef void nd_type_visitor(const nd_type *type, void *context);
typedef void nd_reading_visitor(const nd_type *type, unsigned score, void *context);

typedef struct nd_volume {
    nd_type type;
    nd_view view;
    nd_charset charset; /* of names and text; mount may change the file system's default */
    nd_date today;      /* for whatever is dated by a change */
    void *state;        /* the file system's own, from mount to unmount */
    bool is_mounted;
    /* The files that were meant to change or go; all others must be read back as they were. */
    nd_entry_list touched;
} nd_volume;

typedef struct nd_volume_info {
    const char *system; /* "FLEX", "MiniFLEX", "CP/M 2.2", "UFD-DOS" ... */
    char label[ND_LABEL_SIZE];
    bool has_number;
    unsigned number;
    nd_date date;
    size_t total_bytes; /* what files could hold on the empty disk */
    size_t free_bytes;
    size_t unit_bytes;   /* a file takes a whole number of these, */
    size_t header_bytes; /* for its own bytes and this many more */
    bool looks_bootable;
} nd_volume_info;

typedef enum nd_sector_use {
    ND_USE_NONE, /* outside the file system, or lost to it */
    ND_USE_FREE,
    ND_USE_SYSTEM,
    ND_USE_DIRECTORY,
    ND_USE_FILE,
} nd_sector_use;

/* `index` is that of the volume's view; `entry` is NULL but for a file's or a folder's sectors. */
typedef void nd_use_visitor(size_t index, nd_sector_use use, const nd_entry *entry, void *context);

struct nd_filesystem {
    const char *name;  /* "flex", "cpm", "abc" */
    const char *title; /* "FLEX", "CP/M", "ABC" */
    nd_charset charset;
    unsigned attributes;           /* those that it can store */
    bool has_users;                /* its folders are numbered user areas, which are always there */
    const char *program_extension; /* "CMD" */
    uint8_t blank_byte;            /* what a new disk is filled with before `format` */

    /* The types to list and to suggest. */
    void (*list_types)(const nd_hints *hints, nd_type_visitor *visit, void *context);

    /*
     * Finds a type by its name in lower case without going through the list, which may be long or
     * leave it out, as it does flex-63x255. What this misses is looked for in the list.
     */
    bool (*parse_type)(const nd_hints *hints, const char *name, nd_type *type);

    /*
     * Offers each believable reading of the disk, with a geometry that fits it: the observed one
     * for a disk with tracks. With `wanted`, offers only readings of that type (in whichever sector
     * order fits best), and does so however poor they are, as long as they can be mounted.
     */
    void (*probe)(nd_disk *disk, const nd_hints *hints, const nd_type *wanted,
                  nd_reading_visitor *offer, void *context);

    /* Optional: as probe, for a disk that is of no known type. It may take much longer. */
    void (*guess)(nd_disk *disk, nd_reading_visitor *offer, void *context);

    /* Writes an empty file system on the blank disk of a volume that is not yet mounted. */
    bool (*format)(nd_volume *volume, nd_error *error);

    bool (*mount)(nd_volume *volume, nd_error *error);
    void (*unmount)(nd_volume *volume);
    void (*describe)(const nd_volume *volume, nd_volume_info *info);

    /*
     * Every file and folder that can be found, in directory order, a folder before its files.
     * Damage to the directory goes into the report. Of two entries for one name, the one that the
     * system itself would use comes first.
     */
    bool (*list)(const nd_volume *volume, nd_entry_list *list, nd_report *report, nd_error *error);
    bool (*list_deleted)(const nd_volume *volume, nd_entry_list *list, nd_error *error);

    /* Appends a file's bytes. ND_DAMAGED leaves in `bytes` as much as could be read. */
    bool (*read)(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes, nd_error *error);

    /* Says what each sector is used for; those that it does not mention are ND_USE_NONE. */
    void (*map)(const nd_volume *volume, nd_use_visitor *visit, void *context);

    /* Reports every inconsistency. Any ND_DAMAGE makes the volume unfit for changes but repair. */
    bool (*check)(const nd_volume *volume, nd_report *report, nd_error *error);

    /* Mends what check calls damage, loses no readable file, and reports each change as a note. */
    bool (*repair)(nd_volume *volume, nd_report *report, nd_error *error);

    /* Optional: fails with ND_READ_ONLY for a variant that we read but do not write. */
    bool (*check_writable)(const nd_volume *volume, nd_error *error);

    /*
     * Makes a file with the name, folder, attributes, date, is_random and native of `model`. A
     * random file's bytes begin with room for its map, which is made anew. ND_EXISTS if the name
     * is taken. With no valid date, the file gets none.
     */
    bool (*create)(nd_volume *volume, const nd_entry *model, nd_span bytes, nd_error *error);

    /* Optional: why the system could not open a file of a name that it can store; NULL if it could.
     */
    const char *(*doubt_name)(const char *name);

    /* Removes a file or an empty folder. */
    bool (*remove)(nd_volume *volume, const nd_entry *entry, nd_error *error);

    /* Gives it the name and folder of `target`; ND_EXISTS if they are taken. */
    bool (*rename)(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                   nd_error *error);

    /* Brings back an entry of list_deleted under the name of `target`, in its old folder. */
    bool (*undelete)(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                     nd_error *error);

    bool (*set_attributes)(nd_volume *volume, const nd_entry *entry, unsigned attributes,
                           nd_error *error);

    /* Sets `label`, and `number` if has_number says so. */
    bool (*set_label)(nd_volume *volume, const nd_volume_info *info, nd_error *error);

    /* NULL where there are no subdirectories. */
    bool (*make_folder)(nd_volume *volume, const nd_entry *model, nd_error *error);

    /* Optional: false if a file that comes from a folder elsewhere is to go to the top. */
    bool (*keeps_folders)(const nd_volume *volume, const nd_entry *model);

    /* Makes a volume bootable from another of the same file system, or says what that lacks. */
    bool (*copy_system)(nd_volume *volume, const nd_volume *from, nd_report *report,
                        nd_error *error);

    /*
     * The command that runs at start; empty if there is none, and empty to clear it. Start-up code
     * that is more than a command of ours gives ND_EXISTS, unless `force` is set.
     */
    bool (*get_autostart)(const nd_volume *volume, nd_buffer *command, nd_report *report,
                          nd_error *error);
    bool (*set_autostart)(nd_volume *volume, const char *command, bool force, nd_error *error);

    /* Between a text file as stored and codes with LF line ends. An error names the line. */
    void (*decode_text)(nd_span stored, nd_buffer *text);
    bool (*encode_text)(nd_span text, nd_buffer *stored, nd_error *error);

    /* Appends a program as the system's executable. */
    bool (*encode_program)(const nd_program *program, nd_buffer *stored, nd_report *report,
                           nd_error *error);
};

extern const nd_filesystem nd_flex_filesystem;
extern const nd_filesystem nd_cpm_filesystem;
extern const nd_filesystem nd_abc_filesystem;

/* The table; NULL past its end. */
const nd_filesystem *nd_filesystem_at(size_t position);

/* By name; NULL for none, or for NULL. */
const nd_filesystem *nd_filesystem_find(const char *name);

#endif
