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

typedef struct judge_family {
    size_t size; /* of its state, which starts with a judge */
    const nd_dos *dos;
    /* The types by whose sizes a raw image with no file system gets its tracks; ends in NULL. */
    const char *const *disk_types;
    waiting_loop loops[WAITING_LOOPS];

    /* Here alone, a disk may still be flat. */
    judge_fit (*fit)(const machine_type *type, const judge_setup *setup);
    void (*start)(judge *judge);

    /* Looks for signs of failure: JUDGE_CHECKS_A_SECOND times, and when the machine has stopped. */
    void (*check)(judge *judge);

    /* Optional: as machine_observer's `trap`; and built-in firmware has been entered anew. */
    bool (*trap)(judge *judge, uint16_t address);
    void (*restart)(judge *judge);

    /* As in judge/judge.h. */
    const char *(*answer)(judge *judge);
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

/* Whether the transcript ends in `text`, blanks at its end and letter case aside. */
bool judge_last_printed(const judge *judge, const char *text);

/* The families' `read_file`. The first serves any Z80 machine with a CP/M; unit 0 is drive A. */
bool bdos_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                    nd_error *error);
bool flex_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                    nd_error *error);
bool abc_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                   nd_error *error);

/* Whether an ABC's DOS can use the drive at all. */
bool abc_dos_reaches(const machine *machine, unsigned unit);

#endif
