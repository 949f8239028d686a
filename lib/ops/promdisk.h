/*
 * Making and keeping up a set of EPROMs, from programs, FLEX disks and other sets in memory.
 * Messages leave out the source's path. After a failure, the job's set is fit only to be freed.
 */
#ifndef ND_OPS_PROMDISK_H
#define ND_OPS_PROMDISK_H

#include "fs/volume.h"
#include "rom/promdisk_builder.h"

/* Starts as {0}, or with a set to change in `builder.set`; then comes nd_promdisk_begin. */
typedef struct nd_promdisk_job {
    nd_promdisk_builder builder;
    bool replaces; /* a command or a FLEX that is there gives way; else ND_EXISTS */
    size_t taken;  /* commands and systems so far, with those that the set had already */
} nd_promdisk_job;

/* Chooses the size of a socket's chip, which must agree with one that is there. */
bool nd_promdisk_choose_chip(nd_promdisk_job *job, unsigned socket, size_t size, nd_error *error);

/* Whether a file is a FLEX binary or a hex file. */
bool nd_promdisk_is_program(nd_span file);

/* Takes such a file as the command that is named after it. FLEX itself is passed over. */
bool nd_promdisk_take_file(nd_promdisk_job *job, const char *file_name, nd_span file,
                           nd_report *report, nd_error *error);

/*
 * Takes the file of a FLEX disk that has this name, with .CMD or without. For NULL or a pattern,
 * takes all such commands, and reports and skips those that cannot be used.
 */
bool nd_promdisk_take_disk(nd_promdisk_job *job, const nd_volume *volume, const char *name,
                           nd_report *report, nd_error *error);

/*
 * Takes one file of another set. For NULL, takes all that is not there yet: its commands, its FLEX,
 * its owner's own programs for the monitor, and the sizes of its chips where none are chosen.
 */
bool nd_promdisk_take_set(nd_promdisk_job *job, const nd_promdisk *set, const char *name,
                          nd_report *report, nd_error *error);

/* These put FLEX in socket 13: a program; a disk's file, or for NULL the system that it boots. */
bool nd_promdisk_take_flex(nd_promdisk_job *job, nd_span file, nd_report *report, nd_error *error);
bool nd_promdisk_take_disk_flex(nd_promdisk_job *job, const nd_volume *volume, const char *name,
                                nd_report *report, nd_error *error);

/* Adds our own EPCAT. One that the set has stays, unless the job replaces. */
bool nd_promdisk_take_epcat(nd_promdisk_job *job, nd_report *report, nd_error *error);

/* Takes out a command, named with .CMD or without, or FLEX.SYS. */
bool nd_promdisk_remove(nd_promdisk_job *job, const char *name, nd_error *error);

/* Verifies the set as any other would be: reports what it deserves, and fails at damage. */
bool nd_promdisk_finish(const nd_promdisk_job *job, nd_report *report, nd_error *error);

#endif
