/* Sets of EPROMs on the host: their folders, and the paths of their sources. Messages name paths.
 */
#ifndef ND_HOST_PROMDISK_H
#define ND_HOST_PROMDISK_H

#include "base/lock.h"
#include "rom/promdisk.h"

/* Whether a path is a folder with at least one chip's file. */
bool nd_promdisk_is_folder(const char *path);

/*
 * Reads eprom00.bin to eprom13.bin from a folder or an archive, whatever they hold. ND_NOT_FOUND if
 * there is none. Leaves nothing to free when it fails.
 */
bool nd_promdisk_load(const char *path, nd_promdisk *set, nd_error *error);

/* Keeps other writers from a folder, which need not exist. */
bool nd_promdisk_lock(const char *folder, nd_lock *lock, nd_error *error);

/* Locks a folder and loads its set. The caller releases the lock whatever the result. */
bool nd_promdisk_open(const char *folder, nd_lock *lock, nd_promdisk *set, nd_error *error);

/*
 * Makes the chips of a folder those of the set, all or nothing; other files in it stay. Without
 * `replace`, a folder that has chips gives ND_EXISTS. The caller holds the lock.
 */
bool nd_promdisk_save(const char *folder, const nd_promdisk *set, bool replace, nd_error *error);

/* Where sources go, and who hears what there is to say about each. */
typedef struct nd_promdisk_intake {
    struct nd_promdisk_job *job;
    void (*tell)(const char *path, const nd_report *report, void *context);
    void *context;
} nd_promdisk_intake;

/*
 * Takes a program, the commands of a FLEX disk, a set, a folder or an archive of these; or one
 * command, as DISK/NAME.CMD or SET/NAME.CMD.
 */
bool nd_promdisk_take_path(const nd_promdisk_intake *intake, const char *path, nd_error *error);

/* Takes FLEX for socket 13: a program, the system that a disk boots, DISK/NAME, or a set's. */
bool nd_promdisk_take_flex_path(const nd_promdisk_intake *intake, const char *path,
                                nd_error *error);

/*
 * Leaves the order of a set's commands in the folder that they have been written to, where
 * nd_promdisk_take_path finds it. There is no need if it is that of their names.
 */
bool nd_promdisk_leave_order(const char *folder, const nd_promdisk_listing *listing,
                             nd_error *error);

#endif
