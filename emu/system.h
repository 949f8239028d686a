/*
 * A machine as hardware: it runs, takes keys and disks, and gives a picture, sound and paper. It
 * has no opinion of what it runs; that is for judge/. A run is deterministic: no host clock is
 * read, and neither tracing nor breakpoints change anything that the guest can see.
 */
#ifndef EMU_SYSTEM_H
#define EMU_SYSTEM_H

#include "base/charset.h"
#include "base/date.h"
#include "chip/drive.h"
#include "chip/text_screen.h"
#include "cpu/debug.h"
#include "system/roms.h"

enum {
    MACHINE_MOST_DRIVES = 4,
    MACHINE_SOCKETS = 14,
    MACHINE_FRAMES_A_SECOND = 50,
    MACHINE_SAMPLES_A_SECOND = 44100,
    MACHINE_MOST_SOUND_SECONDS = 600, /* that are kept for an owner who has not taken them */
    MACHINE_MOST_SAMPLES = MACHINE_MOST_SOUND_SECONDS * MACHINE_SAMPLES_A_SECOND,
};

/* Keys are Unicode characters, ASCII control codes (Return is CR), or one of these. */
enum machine_key {
    KEY_UP = 0x110000,
    KEY_DOWN,
    KEY_LEFT,
    KEY_RIGHT,
    KEY_HOME,
    KEY_RUB_OUT,
    KEY_F1, /* and so on */
    KEY_F8 = KEY_F1 + 7,
};

enum { MACHINE_SPECIAL_KEYS = KEY_F8 - KEY_UP + 1 };

typedef struct machine_disk {
    nd_disk *disk; /* has tracks; NULL for an empty drive. The guest writes to it in memory. */
    bool double_stepped;
    const nd_geometry *shape; /* what drive it is for, if its tracks may mislead; else NULL */
} machine_disk;

/* What is in the machine at power-on. All that this points to outlives the machine. */
typedef struct machine_setup {
    machine_disk disks[MACHINE_MOST_DRIVES];
    const rom_shelf *roms; /* never NULL */
    bool has_promdisk;
    nd_span eproms[MACHINE_SOCKETS]; /* the DC4 card's chips; empty sockets have size 0 */
    nd_span hru2;                    /* 512 nibbles, or empty for the factory's */
    nd_span map;                     /* 16 register bytes, or empty */
    nd_date now;                     /* what clocks show */
} machine_setup;

/* A picture has `width` x `height` dots. Shown at `dot_width` x `dot_height`, it has its shape. */
typedef struct machine_screen {
    unsigned width, height;
    unsigned dot_width, dot_height;
} machine_screen;

typedef struct machine machine;

typedef struct machine_type {
    const char *name;
    const char *description;
    uint32_t clock_rate; /* cycles a second */
    machine_screen screen;
    nd_charset charset;          /* of what it shows */
    nd_charset keyboard;         /* of what is typed */
    uint8_t lowest_code;         /* that a character's key can give */
    const uint8_t *special_keys; /* the codes of those from KEY_UP on; 0 for one that it lacks */
    unsigned drives;
    bool takes_promdisk;
    bool takes_hru2;
    bool takes_map;

    /* The rest is for system/machine.c. The state is `size` bytes, and starts with a `machine`. */
    size_t size;
    bool (*start)(machine *machine, nd_error *error); /* wires it up; `reset` follows */
    void (*reset)(machine *machine);
    void (*run)(machine *machine, uint64_t deadline); /* may return sooner */
    void (*move_key)(machine *machine, uint8_t code, bool is_down);
    void (*read_screen)(machine *machine, text_screen *screen);
    void (*draw)(machine *machine, nd_picture *picture); /* on black */
    /* Optional. */
    void (*sound)(machine *machine, int16_t *samples, size_t count); /* as it is set now */
    void (*note_disk)(machine *machine, unsigned unit);
    void (*settle)(machine *machine);

    /* In place of a run, where there is one: tests the hardware with guest code, and prints how. */
    bool (*self_test)(machine *machine);
} machine_type;

/* Why a machine stands still. A reset ends any of these. */
typedef enum machine_stop_cause {
    MACHINE_RUNS,
    MACHINE_AT_MARK,       /* of the debugger; see machine_resume */
    MACHINE_ASTRAY,        /* the processor cannot go on */
    MACHINE_NO_SYSTEM,     /* built-in firmware has found nothing to start */
    MACHINE_BAD_DISK,      /* built-in firmware has met damage */
    MACHINE_LACKS_ROUTINE, /* built-in firmware has been asked for what only a real ROM has */
    MACHINE_LACKS_DOS,     /* or for what only a DOS has */
} machine_stop_cause;

typedef enum machine_event {
    MACHINE_LOOKS_FOR_KEY, /* and finds none */
    MACHINE_AWAITS_KEY,    /* and can do nothing else; told again and again */
} machine_event;

/* A probe on the board. It is called in the middle of a run, and may call machine_pause. */
typedef struct machine_observer {
    void (*notice)(void *context, machine_event event);
    /* The next instruction is at one of the processor's traps. False keeps it from running. */
    bool (*trap)(void *context, uint16_t address);
} machine_observer;

/* Receives an instruction before it runs: its address, bytes, mnemonic and the registers. */
typedef void machine_tracer(const char *line, void *context);

struct machine {
    /* For anyone to read. */
    const machine_type *type;
    machine_setup setup;
    struct z80 *z80; /* one of these two is NULL */
    struct m6809 *m6809;
    uint64_t cycles;
    drive drives[MACHINE_MOST_DRIVES];
    drive_log log;
    bool is_built_in;
    char firmware[ROM_NAME_SIZE]; /* "built-in monitor", or what the dumps are */
    uint32_t key_hold, key_rest;  /* cycles for which a key must be down, and up, to be noticed */
    uint64_t work;                /* goes up when the guest shows something or works a device */
    machine_stop_cause stop;
    char why[ND_MESSAGE_SIZE]; /* such as "illegal instruction at $C123" */

    /* These grow until the owner empties them. */
    nd_buffer transcript; /* all that was printed, as UTF-8 with LF line ends; see machine_settle */
    nd_buffer printer;    /* the bytes sent to the printer port */

    /* For the owner to set between runs. */
    const machine_observer *observer;
    void *observer_context;
    machine_tracer *tracer; /* is called once `cycles` has reached `trace_from` */
    void *tracer_context;
    uint64_t trace_from;
    bool is_heard; /* see machine_take_sound */

    /* Its own. */
    cpu_debugger *debugger;
    bool pauses;
    uint64_t samples_made, samples_taken;
    nd_buffer sound; /* ends with the samples that are made but not taken */
};

extern const machine_type epcuf_machine;
extern const machine_type swtpc_machine;
extern const machine_type kontiki_machine;
extern const machine_type abc806_machine;
extern const machine_type abc802_machine;
extern const machine_type abc80_machine;
extern const machine_type ndr_machine;

/* The table; NULL past its end. */
const machine_type *machine_type_at(size_t position);

/* By its name in any letter case. NULL on failure. */
const machine_type *machine_type_find(const char *name, nd_error *error);

/* Switches one on. NULL on failure. */
machine *machine_create(const machine_type *type, const machine_setup *setup, nd_error *error);
void machine_free(machine *machine);

/* The reset button. Memory, disks and the count of cycles stay. */
void machine_reset(machine *machine);

/* Runs until `cycles` has reached `deadline`, the machine stops or machine_pause is called. */
void machine_run(machine *machine, uint64_t deadline);
void machine_run_frame(machine *machine);
void machine_pause(machine *machine);

/*
 * A character's key takes Shift or Control with it, so release the very key that was pressed. On a
 * keyboard that sends codes, each press sends one. False if the keyboard has no such key.
 */
bool machine_key_down(machine *machine, uint32_t key);
void machine_key_up(machine *machine, uint32_t key);
bool machine_has_key(const machine_type *type, uint32_t key);

/* Fills `screen.width` x `screen.height` pixels of 0xRRGGBB, row by row from the top. */
void machine_draw(machine *machine, uint32_t *pixels);

/* Creates a picture of the real screen's shape, with square pixels. */
bool machine_photograph(machine *machine, nd_picture *picture, nd_error *error);

void machine_read_screen(machine *machine, text_screen *screen);

/* Some screens hold a line back until they can tell what it is. This puts it in the transcript. */
void machine_settle(machine *machine);

/*
 * Gives the next samples of the time that has been run, at most `room`, and returns how many. A
 * machine with no `sound` gives silence. Sound costs nothing until `is_heard` is set, which this
 * does; whatever was run before that sounds as it ended.
 */
size_t machine_take_sound(machine *machine, int16_t *samples, size_t room);

/* Takes out what is in a drive, and puts that in. Fails if there is no such drive. */
bool machine_change_disk(machine *machine, unsigned unit, machine_disk disk, nd_error *error);

/* Adds CPU_BREAK or CPU_WATCH to an address. The first one slows the machine down. */
bool machine_mark(machine *machine, uint16_t address, unsigned mark, nd_error *error);

/* Lets a machine that stands at a mark go on. */
void machine_resume(machine *machine);

/* Memory as the processor sees it now, with no effect on any device. */
uint8_t machine_peek(const machine *machine, uint16_t address);

/* The processor's count, which during a run is ahead of `cycles`. */
uint64_t machine_now(const machine *machine);

#endif
