/*
 * A judge sits at one machine. It tells when the guest waits, presses keys as a finger would, and
 * gives a verdict when the guest has failed. For whole runs, see judge/trial.h.
 */
#ifndef EMU_JUDGE_JUDGE_H
#define EMU_JUDGE_JUDGE_H

#include "fs/entry.h"
#include "judge/waiting.h"
#include "system.h"

typedef enum verdict {
    VERDICT_NONE, /* still running */
    VERDICT_BOOTED,
    VERDICT_NO_BOOT_CODE,
    VERDICT_DISK_ERROR,
    VERDICT_CRASH,
    VERDICT_OUT_OF_TIME,
    VERDICT_TEXT_NOT_SEEN,
    VERDICT_FILES_DIFFER,
    VERDICT_SELF_TEST_PASSED,
    VERDICT_SELF_TEST_FAILED,
    VERDICT_STOPPED,
    VERDICT_TEXT_REJECTED,
    VERDICT_GUEST_ERROR,
} verdict;

/* "no boot code"; and "no-boot-code", for programs. */
const char *verdict_words(verdict verdict);
const char *verdict_key(verdict verdict);

/* What the library takes a disk for. It serves choice and advice, never reading. "" if unknown. */
typedef struct disk_label {
    const char *filesystem;
    const char *type;
} disk_label;

typedef struct judge_setup {
    machine_setup machine;
    disk_label labels[MACHINE_MOST_DRIVES]; /* of the drives that have a disk */
} judge_setup;

typedef struct judge {
    machine *machine;
    verdict verdict;
    char reason[ND_MESSAGE_SIZE];
    const char *advice; /* the likely cure, in terms of nordisk's programs; or NULL */
    const char *remark; /* what a good verdict must add: "BASIC was not run"; or NULL */

    /* For someone at the keyboard: a restart or a monitor's breakpoint then ends nothing. */
    bool is_lenient;

    /* The rest is its own, and that of its family. */
    const struct judge_family *family;
    disk_label labels[MACHINE_MOST_DRIVES];
    bool has_left_monitor; /* for boot code or a system, since the monitor last started */
    bool is_up;            /* the system has come to take commands, or has started a program */
    bool has_waited;       /* since the boot, and for more than what is typed unasked */
    bool has_error;        /* the guest has taken its own path for reporting one */
    size_t error_at;       /* in the transcript */
    uint64_t next_check;
    enum { FINGER_FREE, FINGER_DOWN, FINGER_RESTING } finger;
    uint32_t key;
    uint64_t finger_moves_at;
    waiting waiting;
} judge;

/* Switches a machine on, and watches it. NULL on failure. */
judge *judge_create(const machine_type *type, const judge_setup *setup, nd_error *error);

/* Frees the machine too. */
void judge_free(judge *judge);

/* Leaves the machine to run by itself from now on, as for playing on it. */
void judge_withdraw(judge *judge);

/*
 * Runs until `cycles` reaches `deadline`, or sooner if it comes to a verdict or the guest comes to
 * wait for a key. Returns whether it is waiting: it has taken every key so far, has done with it,
 * and would not swallow the next. By then all that it printed is in the transcript.
 */
bool judge_run(judge *judge, uint64_t deadline);

/* Strikes a key, as a rule when the guest waits; runs let it up again. False if there is none. */
bool judge_press(judge *judge, uint32_t key);

/* Keeps the key that has just been struck down for at least so many cycles. */
void judge_hold_key(judge *judge, uint64_t cycles);

/*
 * To be asked once each time that the guest has come to wait with no line half typed. The keys that
 * are typed unasked here (a monitor's boot key, FLEX's date), or NULL. It may instead give a
 * verdict, having seen that the guest waits only because the boot failed.
 */
const char *judge_answer(judge *judge);

/*
 * Whether the guest's DOS or BASIC has reported an error, and in what line. One that has no routine
 * of its own is looked for by its words, from offset `from` of the transcript.
 */
bool judge_find_error(const judge *judge, size_t from, nd_span *line);

/* At the end of a run: gives a verdict if what waits is not the system that was to be booted. */
void judge_vouch(judge *judge);

/* Gives the verdict and its reason. The first one holds. */
void judge_rule(judge *judge, verdict verdict, const char *format, ...) ND_PRINTF(3);

/* Looks into a failed run, to add advice or to turn a time-out into its cause. */
void judge_diagnose(judge *judge);

/*
 * Has the booted system's own DOS read a file, and appends the bytes in the form that the library
 * gives them. Fails with ND_NOT_FOUND or ND_DAMAGED as the DOS does, in bounded time; with
 * ND_READ_ONLY for a file that it rightly refuses to open; with ND_UNSUPPORTED if there is no DOS.
 */
bool judge_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                     nd_error *error);

#endif
