/* What a judge must know of a family of machines, and what the families have in common. */
#ifndef EMU_JUDGE_FAMILY_H
#define EMU_JUDGE_FAMILY_H

#include "judge/judge.h"
#include "program/dos_calls.h"

/* How well a machine suits a setup. Those above JUDGE_UNFIT are tried, best first. */
typedef enum judge_fit {
    JUDGE_UNFIT,
    JUDGE_FITS_BUILT_IN, /* the disk is of its kind */
    JUDGE_FITS_ROMS,     /* it also has its ROMs, or there is no disk and the ROMs are its */
} judge_fit;

enum { JUDGE_CHECKS_A_SECOND = 20 };

/* A line that starts so, and has `rest` somewhere after that; or, for NULL, nothing more. */
typedef struct error_words {
    const char *start;
    const char *rest;
} error_words;

typedef struct judge_family {
    size_t size; /* of its state, which starts with a judge */
    const nd_dos *dos;
    /* The types by whose sizes a raw image with no file system gets its tracks; ends in NULL. */
    const char *const *disk_types;
    waiting_loop loops[WAITING_LOOPS];
    error_words errors[5];
    const char *gave_up; /* the reason for a restart before the system is up */

    /* Here alone, a disk may still be flat. */
    judge_fit (*fit)(const machine_type *type, const judge_setup *setup);
    void (*start)(judge *judge);

    /* Looks for signs of failure: JUDGE_CHECKS_A_SECOND times, and when the machine has stopped. */
    void (*check)(judge *judge);

    /* Optional: as machine_observer's `trap`. */
    bool (*trap)(judge *judge, uint16_t address);

    /* Optional: whether ROM or a screen lies over the running system's memory there just now. */
    bool (*is_covered)(const judge *judge, uint16_t address);

    /* As in judge/judge.h. */
    const char *(*answer)(judge *judge);
    void (*vouch)(judge *judge);
    void (*diagnose)(judge *judge);
    bool (*read_file)(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                      nd_error *error);
} judge_family;

extern const judge_family flex_family, kontiki_family, abc_family, ndr_family;

const judge_family *judge_family_of(const machine_type *type);

/* Takes back any verdict, and gives this one. */
void judge_overrule(judge *judge, verdict verdict, const char *reason, const char *advice);

/* Gives VERDICT_DISK_ERROR if the last disk access failed, naming it; says if it did. */
bool judge_blame_disk(judge *judge);

/* The guest is back in the monitor: by a crash, unless it was up and went there on purpose. */
void judge_note_restart(judge *judge, bool is_on_purpose);

/* The monitor starts, which is a restart only if the guest had left it. */
void judge_note_monitor_start(judge *judge, bool is_on_purpose);

/* The guest is about to print an error message. */
void judge_note_error(judge *judge);

/* For `vouch`, where there was a system to boot: gives a verdict unless it came up. */
void judge_demand_system(judge *judge, const char *name);

/* Whether the transcript ends in `text`, blanks at its end and letter case aside. */
bool judge_last_printed(const judge *judge, const char *text);

/* For machines with a Z80. The first sets traps that the second serves, in RAM from `ram` on. */
void z80_guest_start(judge *judge, unsigned ram, unsigned ram_end);
void z80_guest_trap(judge *judge, uint16_t address);

/* Whether the processor came to where it is by a jump, and not by running on. */
bool z80_guest_has_jumped(const judge *judge);

/* What is known of a CP/M. Starts as {0}. */
typedef struct cpm_guest {
    uint16_t error_routines[4]; /* the BDOS's, once it has been called */
    bool has_met_bad_sector;    /* and has said so; for the owner to clear */
    bool runs_program;
    bool lacks_file;  /* the command processor has opened one, and not yet read it */
    size_t opened_at; /* in the transcript */
} cpm_guest;

/* Likewise for CP/M, whose first prompt or program makes it `is_up`. */
void cpm_guest_start(judge *judge);
void cpm_guest_trap(judge *judge, cpm_guest *cpm, uint16_t address);

/* Whether some memory holds a BIOS. */
bool cpm_guest_is_loaded(nd_span memory);

/* The families' `read_file`. The first serves any Z80 machine with a CP/M; unit 0 is drive A. */
bool cpm_guest_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                         nd_error *error);
bool flex_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                    nd_error *error);
bool abc_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                   nd_error *error);

/* Whether an ABC's DOS can use the drive at all. */
bool abc_dos_reaches(const machine *machine, unsigned unit);

#endif
