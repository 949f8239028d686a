/*
 * Booting to a verdict. A trial is one run of one machine on copies of the disks, so that it can be
 * made again, or on another machine. As a rule: trial_boot, a look at the screen, trial_conclude.
 */
#ifndef EMU_JUDGE_TRIAL_H
#define EMU_JUDGE_TRIAL_H

#include "judge/judge.h"
#include "ops/image.h"
#include "rom/promdisk.h"

enum { TRIAL_DEFAULT_SECONDS = 120, TRIAL_MOST_MACHINES = 8 };

typedef enum trial_action {
    TRIAL_RUN,    /* type the text and Return */
    TRIAL_KEYS,   /* press the keys of the text, as judge/keys.h reads it */
    TRIAL_WAIT,   /* let the seconds pass, whether or not the guest waits */
    TRIAL_EXPECT, /* the text must have been printed since the last line or keys */
    TRIAL_REJECT, /* the text must not be printed in the whole run, but as the echo of a line */
} trial_action;

typedef struct trial_step {
    trial_action action;
    const char *text; /* UTF-8 */
    double seconds;
} trial_step;

/* A file for the trial's copy of drive 0. Unless it `is_text`, a hex file becomes a program. */
typedef struct trial_file {
    const char *name;
    nd_span bytes;
    bool is_text;
} trial_file;

/* CPU_BREAK or CPU_WATCH. They count from the first key that a step types, if one does. */
typedef struct trial_mark {
    uint16_t address;
    unsigned mark;
} trial_mark;

/* All but the disks. It and what it points to outlive its trials. Threads may share one. */
typedef struct trial_plan {
    const machine_type *machine; /* NULL to choose one */
    const rom_shelf *roms;       /* NULL for none */
    const nd_promdisk *promdisk; /* NULL for none */
    nd_span hru2, map;           /* as in machine_setup */
    nd_date now;
    nd_hints hints;
    const trial_step *steps;
    size_t step_count;
    const trial_file *files;
    size_t file_count;
    const trial_mark *marks;
    size_t mark_count;
    size_t last_instructions; /* how many trial_explain gives whatever the verdict; may be 0 */
    bool is_strict;           /* an error that the guest reports fails the run */
    double seconds;           /* the limit in emulated time, waits aside; 0 for none */
    bool awaits_printer;      /* the run goes on until the printer has been quiet for a while */
    bool is_heard;            /* the sound is kept for machine_take_sound */
    bool verifies_files;
    bool tests_hardware; /* in place of a boot */
} trial_plan;

/* The images in the drives, from drive 0 on. They are not changed. */
typedef struct disk_set {
    nd_image *images;
    size_t count;
} disk_set;

/* Where a run shows itself as it goes. Either function may be NULL. */
typedef struct onlookers {
    void (*echo)(nd_span text, void *context); /* gets the transcript piece by piece */
    machine_tracer *tracer;
    void *context;
} onlookers;

typedef struct trial {
    const trial_plan *plan;
    disk_set set;
    judge *judge;                       /* has the verdict */
    machine *machine;                   /* the judge's */
    nd_disk disks[MACHINE_MOST_DRIVES]; /* with what the guest has written */
    nd_geometry geometries[MACHINE_MOST_DRIVES];
    onlookers onlookers;
    size_t echoed;
    bool came_up;         /* it has waited for a key, whatever happened later */
    bool has_rival;       /* another machine waits its turn, so the boot has a limit in any case */
    bool was_interactive; /* the owner sets this if it has typed keys of its own */
    uint64_t end;         /* of the steps, in cycles */
    char guest_error[ND_MESSAGE_SIZE]; /* the first that it reported, or "" */
    const char *first_line;            /* typed unasked, to reach a program that was put; or NULL */
    nd_buffer autostart;               /* the disk's own, which is left out for the same reason */
    bool has_verified;
    nd_report files; /* what verification found */
    size_t verified_count;
} trial;

/*
 * Boots on each candidate in turn and takes the plan's steps. Returns the first trial that passes,
 * which has no verdict yet, or else the first of those that came furthest. NULL on failure.
 */
trial *trial_boot(const trial_plan *plan, disk_set set, onlookers onlookers, nd_error *error);

/*
 * Verifies the files if the plan says so, and gives a trial that has no verdict its good one. Fails
 * if there was no DOS to verify them with.
 */
bool trial_conclude(trial *trial, nd_error *error);

bool trial_has_passed(const trial *trial);

/* Whether the guest came to rest, and so is not half-way through changing a disk. */
bool trial_is_at_rest(const trial *trial);

/* Receives a file, which is only its start if there is `damage`. False ends the search. */
typedef bool trial_file_taker(const nd_volume *volume, const nd_entry *entry, nd_span bytes,
                              const nd_error *damage, void *context, nd_error *error);

/* Hands over the files of every drive that the guest has made or changed. */
bool trial_collect(trial *trial, trial_file_taker *take, void *context, nd_error *error);

/* Harmless on NULL. */
void trial_free(trial *trial);

/* Telling how it went */

double trial_seconds(const trial *trial);

/* Appends one line, without its LF: the verdict, its reason, the machine and the firmware. */
void trial_describe(const trial *trial, nd_buffer *line);

/* The judge's likely cure, or else one that the disks suggest; or NULL. */
const char *trial_advise(const trial *trial);

/* What a failed run was doing. Each holds lines, oldest first. Starts as {0}. */
typedef struct explanation {
    nd_buffer sectors;
    nd_buffer instructions;
    nd_buffer registers; /* with the next instruction, where it stands at a mark */
} explanation;

/* Leaves it empty for a verdict that speaks for itself. */
void trial_explain(const trial *trial, explanation *explanation);
void explanation_free(explanation *explanation);

/* The parts of trial_boot */

typedef struct candidates {
    const machine_type *types[TRIAL_MOST_MACHINES];
    size_t count;
} candidates;

/* Only the best suited: a real ROM's failure must not be hidden by built-in firmware. */
bool trial_find_candidates(const trial_plan *plan, disk_set set, candidates *candidates,
                           nd_error *error);

/* What machines are told of the plan and the images, which may still be flat. */
void trial_set_up(const trial_plan *plan, disk_set set, judge_setup *setup);

/* Switches the machine on. NULL on failure. */
trial *trial_start(const trial_plan *plan, disk_set set, const machine_type *type, nd_error *error);

/*
 * Drops what the guest has written to a drive's disk, and puts in a copy of an image, or for NULL
 * nothing. The image must last while it is in the drive. Failure leaves the drive empty.
 */
bool trial_change_disk(trial *trial, unsigned unit, nd_image *image, nd_error *error);

/* Boots and takes the steps; no verdict means that all went well. Fails if they cannot be taken. */
bool trial_run(trial *trial, nd_error *error);

/* For trial_start and trial_conclude: the plan's files, and taking back what makes way for them. */
bool trial_put_files(trial *trial, nd_error *error);
bool trial_restore_autostart(trial *trial, nd_error *error);

/* The file system of a disk as it is now: the guest may have changed it, or even formatted it. */
bool trial_mount(trial *trial, unsigned unit, nd_volume *volume, nd_error *error);

/* Sets the plan's marks. trial_run does that in due course. */
bool trial_set_marks(trial *trial, nd_error *error);

/* Sends the rest of the transcript to the onlookers. */
void trial_echo(trial *trial);

#endif
