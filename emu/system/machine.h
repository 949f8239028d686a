/*
 * What testboot knows of a machine. Each exports one machine_type, listed in table.c, and keeps a
 * `machine` as the first member of its own state. A run is deterministic: no host clock is read,
 * and tracing changes nothing that the guest can see.
 */
#ifndef EMU_SYSTEM_MACHINE_H
#define EMU_SYSTEM_MACHINE_H

#include "base/charset.h"
#include "chip/drive.h"
#include "chip/text_screen.h"
#include "fs/entry.h"
#include "program/program.h"
#include "system/roms.h"

enum { MACHINE_MOST_DRIVES = 4, MACHINE_SOCKETS = 14 };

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
} verdict;

/* Keys are Unicode characters, ASCII control codes (Return is CR), or one of these. */
enum machine_key { KEY_UP = 0x110000, KEY_DOWN, KEY_LEFT, KEY_RIGHT, KEY_HOME, KEY_RUB_OUT };

typedef struct machine_disk {
    nd_disk *disk; /* NULL for an empty drive */
    bool double_stepped;
    /* For choosing a machine, a controller and advice; never for reading. "" when unknown. */
    const char *filesystem;
    const char *type;
} machine_disk;

/* What the user has put in the machine. It all outlives the machine. */
typedef struct machine_setup {
    machine_disk disks[MACHINE_MOST_DRIVES];
    const rom_shelf *roms; /* never NULL */
    bool has_promdisk;
    nd_span eproms[MACHINE_SOCKETS]; /* the DC4 card's chips; empty sockets have size 0 */
    nd_span hru2;                    /* 512 nibbles, or empty for the factory's */
    nd_span map;                     /* 16 register bytes, or empty */
    nd_date now;                     /* what clocks show at power-on */
    bool self_test;                  /* no disk or ROM is then needed */
} machine_setup;

typedef struct machine machine;

/* How well a machine suits a setup. Those above MACHINE_UNFIT are tried, best first. */
typedef enum machine_fit {
    MACHINE_UNFIT,
    MACHINE_FITS_BUILT_IN, /* the disk is of its kind */
    MACHINE_FITS_ROMS,     /* it also has its ROMs, or there is no disk and the ROMs are its */
} machine_fit;

typedef struct machine_type {
    const char *name;
    const char *description;
    uint32_t clock_rate; /* cycles a second */
    nd_charset charset;
    /* The types by whose sizes a raw image with no file system gets its tracks; ends in NULL. */
    const char *const *disk_types;
    bool takes_promdisk;
    bool takes_hru2;
    bool takes_map;

    /* Here alone, a disk that nothing recognises may still be flat. */
    machine_fit (*fit)(const machine_setup *setup);

    /* Allocates the machine, calls machine_start on it and switches it on. */
    machine *(*create)(const machine_setup *setup, nd_error *error);
    void (*destroy)(machine *machine);

    /*
     * Runs until `cycles` reaches `deadline`, or sooner if it comes to a verdict or to wait for a
     * key. Returns whether the guest is waiting: it has taken every key so far, has done with it,
     * and would not swallow the next. By then all that it printed is in the transcript. A call
     * while it waits lets time pass to the deadline, cheaply, with its interrupts served.
     */
    bool (*run)(machine *machine, uint64_t deadline);

    /* Types a key, as a rule when the guest waits. False if the keyboard has no such key. */
    bool (*press)(machine *machine, uint32_t key);

    /*
     * Optional; asked once each time that the guest has come to wait with no line half typed. The
     * keys that are typed unasked here (a monitor's boot key, FLEX's date), or NULL. It may instead
     * stop the machine, having seen that it waits only because the boot failed.
     */
    const char *(*answer)(machine *machine);

    void (*read_screen)(machine *machine, text_screen *screen);
    bool (*draw_screen)(machine *machine, nd_picture *picture, nd_error *error);

    /* Optional. Called once on a failed boot, to add advice or turn a time-out into its cause. */
    void (*diagnose)(machine *machine);

    /*
     * Has the booted system's own DOS read a file, and appends the bytes in the form that the
     * library gives them. Fails with ND_NOT_FOUND or ND_DAMAGED as the DOS does, in bounded time;
     * with ND_READ_ONLY for a file that it rightly refuses to open; with ND_UNSUPPORTED if there
     * is no DOS to ask.
     */
    bool (*read_file)(machine *machine, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                      nd_error *error);

    /* With takes_promdisk: loads a command through the card's ports, as the machine would. */
    bool (*load_command)(machine *machine, const char *name, nd_program *program, nd_error *error);

    /* Optional. Runs the hardware tests as guest code, prints each result, says if all passed. */
    bool (*self_test)(machine *machine);
} machine_type;

/* Receives an instruction before it runs: its address, bytes, mnemonic and the registers. */
typedef void machine_tracer(const char *line, void *context);

struct machine {
    const machine_type *type;
    uint64_t cycles;
    drive drives[MACHINE_MOST_DRIVES];
    drive_log log;
    char firmware[ROM_NAME_SIZE]; /* "built-in monitor", or what the dumps are */
    const char *remark;           /* what a good verdict must add: "BASIC was not run"; or NULL */
    nd_buffer transcript;         /* all that was printed, as UTF-8 with LF line ends */
    nd_buffer printer;            /* the bytes sent to the printer port */
    verdict verdict;
    char reason[ND_MESSAGE_SIZE];
    const char *advice; /* the likely cure, or NULL */
    /* If set, the machine runs an instruction at a time once `cycles` has reached `trace_from`. */
    machine_tracer *tracer;
    void *tracer_context;
    uint64_t trace_from;
};

extern const machine_type epcuf_machine;
extern const machine_type swtpc_machine;
extern const machine_type kontiki_machine;
extern const machine_type abc806_machine;
extern const machine_type abc802_machine;
extern const machine_type abc80_machine;
extern const machine_type ndr_machine;

/* The table, in the order in which equally fit machines are tried; NULL past its end. */
const machine_type *machine_type_at(size_t position);

/* Fills in the common part of a zeroed machine, and puts the disks in its drives. */
void machine_start(machine *machine, const machine_type *type, const machine_setup *setup);

/* Destroys the machine and frees the common part. */
void machine_free(machine *machine);

/* Adds to the transcript. LF ends a line; other control characters are dropped. */
void machine_print(machine *machine, uint32_t character);
void machine_printf(machine *machine, const char *format, ...) ND_PRINTF(2);

/* Ends the transcript's last line, if anything stands on it. */
void machine_start_line(machine *machine);

/* Whether the transcript ends in `text`, blanks at its end and letter case aside. */
bool machine_last_printed(const machine *machine, const char *text);

/* Gives the verdict and its reason, such as "illegal instruction at $C123". The first one holds. */
void machine_stop(machine *machine, verdict verdict, const char *format, ...) ND_PRINTF(3);

/* Lets the machine look into a failed run, if it can. */
void machine_diagnose(machine *machine);

/* Stops with VERDICT_DISK_ERROR if the last disk access failed, naming it; says if it did. */
bool machine_blame_disk(machine *machine);

#endif
