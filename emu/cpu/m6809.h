/*
 * The Motorola MC6809, after its data sheet: every documented instruction with its cycle count,
 * and the three interrupts. Left out: the idle bus cycles within an instruction, HALT, and the
 * undocumented opcodes, which stop the run so that a stray jump is caught where it lands.
 */
#ifndef EMU_CPU_M6809_H
#define EMU_CPU_M6809_H

#include "base/bytes.h"
#include "cpu/debug.h"
#include "cpu/memory.h"

enum { M6809_PAGE_SIZE = 256, M6809_PAGES = 256, M6809_ADDRESSES = 0x10000 };

enum m6809_flag {
    M6809_CARRY = 0x01,
    M6809_OVERFLOW = 0x02,
    M6809_ZERO = 0x04,
    M6809_NEGATIVE = 0x08,
    M6809_IRQ_MASK = 0x10,
    M6809_HALF_CARRY = 0x20,
    M6809_FIRQ_MASK = 0x40,
    M6809_ENTIRE = 0x80,
};

enum m6809_vector {
    M6809_SWI3_VECTOR = 0xFFF2,
    M6809_SWI2_VECTOR = 0xFFF4,
    M6809_FIRQ_VECTOR = 0xFFF6,
    M6809_IRQ_VECTOR = 0xFFF8,
    M6809_SWI_VECTOR = 0xFFFA,
    M6809_NMI_VECTOR = 0xFFFC,
    M6809_RESET_VECTOR = 0xFFFE,
};

/* The opcodes that firmware has reason to know. JMP is the extended form. */
enum { M6809_BRA = 0x20, M6809_RTS = 0x39, M6809_RTI = 0x3B, M6809_JMP = 0x7E };

typedef enum m6809_line { M6809_IRQ = 1, M6809_FIRQ = 2, M6809_NMI = 4 } m6809_line;

typedef enum m6809_sleep { M6809_AWAKE, M6809_IN_SYNC, M6809_IN_CWAI } m6809_sleep;

/* Why a run ended. From M6809_TRAP on, `pc` is at an instruction that has not run. */
typedef enum m6809_stop {
    M6809_DEADLINE, /* or m6809_yield */
    M6809_ASLEEP,   /* in SYNC or CWAI; the caller lets time pass */
    M6809_STOPPED,  /* by the debugger */
    M6809_TRAP,
    M6809_ILLEGAL,      /* an undefined opcode or indexed postbyte */
    M6809_BLANK_MEMORY, /* a row of zeros, which would run as NEG <$00 for ever */
} m6809_stop;

typedef struct m6809_registers {
    union {
        struct {
            uint16_t x, y, u, s;
        };
        uint16_t pointers[4]; /* in the order of an indexed postbyte */
    };
    union {
        struct {
            uint8_t a, b;
        };
        uint8_t accumulators[2];
    };
    uint8_t dp;
    uint8_t cc;
    uint16_t pc;
} m6809_registers;

/*
 * Starts zeroed, but for the callbacks, which serve the pages that are not mapped. `registers` are
 * stale in them.
 */
typedef struct m6809 {
    m6809_registers registers;
    uint64_t cycles;
    uint16_t last_instruction; /* during a callback, the address of the one that is running */
    uint8_t (*read)(void *context, uint16_t address);
    void (*write)(void *context, uint16_t address, uint8_t value);
    void *context;
    const struct nd_dos *dos; /* if set, m6809_trace names its calls */

    cpu_debugger *debugger;
    m6809_sleep sleep;
    unsigned lines; /* those that are asserted */
    bool nmi_pending;
    bool nmi_armed; /* S has been loaded since reset */
    uint64_t deadline;
    uint64_t next_check; /* when to look at interrupts and the deadline again */

    cpu_memory memory;
} m6809;

/* Maps whole pages. With NULL, their reads or writes go to the callback. */
void m6809_map(m6809 *cpu, size_t address, size_t size, const uint8_t *readable, uint8_t *writable);

/* A run stops before the instruction at a trap. No other instruction is slowed. */
void m6809_set_trap(m6809 *cpu, uint16_t address, bool set);

/* Between runs; NULL detaches it. A run returns early, and at once, while it has stopped. */
void m6809_attach_debugger(m6809 *cpu, cpu_debugger *debugger);

void m6809_reset(m6809 *cpu);
void m6809_set_line(m6809 *cpu, m6809_line line, bool asserted);

/* Runs whole instructions until `cycles` has reached the deadline. */
m6809_stop m6809_run(m6809 *cpu, uint64_t deadline);

/* Runs the one instruction at `pc`, whatever trap, breakpoint or interrupt is due. */
m6809_stop m6809_step(m6809 *cpu);

/* Enters the handler of an interrupt that is due, as a run would; says if there was one. */
bool m6809_take_interrupt(m6809 *cpu);

/* For a callback: ends the run after this instruction. */
void m6809_yield(m6809 *cpu);

/* The bus, as an instruction would use it. */
uint8_t m6809_read(m6809 *cpu, uint16_t address);
uint16_t m6809_read_word(m6809 *cpu, uint16_t address);
void m6809_write(m6809 *cpu, uint16_t address, uint8_t value);
void m6809_write_word(m6809 *cpu, uint16_t address, uint16_t value);
void m6809_write_bytes(m6809 *cpu, uint16_t address, nd_span bytes);

/* Reads without a callback; $FF where nothing is mapped. */
uint8_t m6809_peek(const m6809 *cpu, uint16_t address);
void m6809_peek_bytes(const m6809 *cpu, uint16_t address, uint8_t *bytes, size_t count);

enum { M6809_TEXT_SIZE = 176 };

/* The instruction at `pc` with its address and bytes, and the registers. Returns `text`. */
const char *m6809_trace(const m6809 *cpu, char text[M6809_TEXT_SIZE]);

#endif
