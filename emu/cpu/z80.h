/*
 * The Zilog NMOS Z80: every instruction, documented or not, with the hidden flag bits, MEMPTR and
 * Q, the three interrupt modes and exact instruction times. Left out: wait states, bus requests,
 * any instruction but RST as the answer to a mode 0 interrupt, and a device's notice of being run
 * as code.
 */
#ifndef EMU_CPU_Z80_H
#define EMU_CPU_Z80_H

#include "cpu/debug.h"
#include "cpu/memory.h"

#include <stddef.h>

enum {
    Z80_ADDRESSES = 0x10000,
    Z80_PAGE_SIZE = 0x400,
    Z80_PAGES = Z80_ADDRESSES / Z80_PAGE_SIZE,
    Z80_OPEN_BUS = 0xFF,
};

enum z80_flag {
    Z80_CARRY = 0x01,
    Z80_SUBTRACT = 0x02,
    Z80_PARITY = 0x04, /* or overflow */
    Z80_BIT_3 = 0x08,
    Z80_HALF_CARRY = 0x10,
    Z80_BIT_5 = 0x20,
    Z80_ZERO = 0x40,
    Z80_SIGN = 0x80,
};

typedef struct z80_registers {
    uint8_t a, f;
    uint16_t bc, de, hl, ix, iy, sp, pc;
    uint16_t other_af, other_bc, other_de, other_hl;
    uint16_t memptr;
    uint8_t i, r;
    uint8_t q; /* the flags if the last instruction worked them out, else 0 */
    uint8_t interrupt_mode;
    bool iff1, iff2;
} z80_registers;

/*
 * The CPU's surroundings. Any member may be NULL: reads then give Z80_OPEN_BUS and the rest do
 * nothing. Every callback may read `cycles`, map pages, set traps, change the interrupt lines and
 * call z80_stop or z80_stop_at. Only `trap` and `trace` may use `registers`, which are stale in
 * the others.
 */
typedef struct z80_bus {
    /* For pages mapped to NULL. `peek` must disturb nothing; it also serves for fetching code. */
    uint8_t (*read)(void *context, uint16_t address);
    void (*write)(void *context, uint16_t address, uint8_t value);
    uint8_t (*peek)(void *context, uint16_t address);

    uint8_t (*in)(void *context, uint16_t port);
    void (*out)(void *context, uint16_t port, uint8_t value);

    /* INT is taken, in any mode. Returns the byte on the bus: the vector, or an RST. */
    uint8_t (*acknowledge)(void *context);
    void (*return_from_interrupt)(void *context); /* RETI, for the daisy chain */

    /*
     * The instruction at a trapped address is next. Returns true to let it run. Returns false if
     * it has moved the PC or wants to wait: four cycles then pass in place of the instruction, so
     * a trap that leaves the PC alone is called again, with interrupts served in between.
     */
    bool (*trap)(void *context, uint16_t address);

    /* The next instruction starts on the other side of the zone's border; see z80_set_zone. */
    void (*cross_zone)(void *context, bool inside);
} z80_bus;

enum { Z80_CARRIES = 0x200 };

/* The flags that go with each result; z80/arithmetic.h says more. */
typedef struct z80_flag_tables {
    uint8_t value[UINT8_MAX + 1], logic[UINT8_MAX + 1];
    uint8_t counted[2][UINT8_MAX + 1]; /* by INC and by DEC */
    uint8_t carries[Z80_CARRIES];
} z80_flag_tables;

typedef struct z80 z80;

typedef void z80_tracer(const z80 *cpu, void *context);

struct z80 {
    z80_registers registers;
    uint64_t cycles; /* a trap may add to it, and so may the owner between runs */
    bool halted;     /* the PC is then past the HALT */

    /* If set, called before each instruction. Change it only between runs. */
    z80_tracer *trace;
    void *trace_context;
    const struct nd_dos *dos; /* if set, z80_trace_line names its calls */

    /* The rest is the core's own. */
    z80_bus bus;
    void *context;
    cpu_debugger *debugger;
    uint64_t deadline;
    uint64_t pause_at;       /* when the instruction loop must next look up */
    uint64_t enabled_at;     /* the cycle at which interrupts were last enabled */
    uint64_t prefixed_at;    /* at which a prefix ended that the next one makes void */
    uint64_t iff2_copied_at; /* at which LD A,I or LD A,R ended */
    uint32_t q_fetch;        /* the opcode fetch after which `q` was set; it holds for no other */
    bool interrupt_line;
    bool nmi_pending;
    uint8_t zone_mark; /* of the last instruction */
    z80_flag_tables flags;
    cpu_memory memory;
};

/* Switches on, with no page mapped. `bus` is copied. */
void z80_start(z80 *cpu, const z80_bus *bus, void *context);

/* What the RESET pin does. Between runs or in a trap. */
void z80_reset(z80 *cpu);

/* Maps whole pages. NULL sends reads or writes to the bus; with no `write` there, that is ROM. */
void z80_map(z80 *cpu, unsigned address, size_t size, const uint8_t *read, uint8_t *write);

/* Runs until `cycles` has reached `deadline`, or z80_stop. A halted CPU skips there at no cost. */
void z80_run(z80 *cpu, uint64_t deadline);

/* For callbacks: end the run after this instruction, or at `cycle` if that is sooner than planned.
 */
void z80_stop(z80 *cpu);
void z80_stop_at(z80 *cpu, uint64_t cycle);

/* Between runs; NULL detaches it. A run returns early, and at once, while it has stopped. */
void z80_attach_debugger(z80 *cpu, cpu_debugger *debugger);

/* INT is a level, which the device must take back; NMI is an edge. */
void z80_set_interrupt(z80 *cpu, bool asserted);
void z80_nmi(z80 *cpu);

/* Traps go by address alone, whatever is mapped there, and slow no other instruction. */
void z80_set_trap(z80 *cpu, uint16_t address, bool set);

/*
 * For hardware that decodes memory by where the instruction was fetched. `cross_zone` is called
 * before the first instruction that starts in these addresses, and before the first one after it
 * that does not, ahead of any trap and of the fetch itself. A new CPU counts as outside.
 */
void z80_set_zone(z80 *cpu, unsigned address, size_t size);

/* For traps, and between runs. Memory is as it is mapped now; a poke is an ordinary write. */
uint8_t z80_peek(const z80 *cpu, uint16_t address);
uint16_t z80_peek_word(const z80 *cpu, uint16_t address);
void z80_poke(z80 *cpu, uint16_t address, uint8_t value);
void z80_poke_word(z80 *cpu, uint16_t address, uint16_t value);
void z80_poke_bytes(z80 *cpu, uint16_t address, const uint8_t *bytes, size_t size);

/* As IN and OUT, but in no time. */
uint8_t z80_in(z80 *cpu, uint16_t port);
void z80_out(z80 *cpu, uint16_t port, uint8_t value);

/* As CALL, which also ends a HALT. Trap `return_address` to get control back. */
void z80_call(z80 *cpu, uint16_t routine, uint16_t return_address);

enum { Z80_TRACE_SIZE = 176 };

/* The address, bytes and mnemonic of the instruction at the PC, and the registers. */
void z80_trace_line(const z80 *cpu, char line[Z80_TRACE_SIZE]);

/* The halves of a register pair. */
static inline uint8_t z80_high(uint16_t pair)
{
    return (uint8_t)(pair >> 8);
}

static inline uint8_t z80_low(uint16_t pair)
{
    return (uint8_t)pair;
}

static inline uint16_t z80_pair(uint8_t high, uint8_t low)
{
    return (uint16_t)(high << 8 | low);
}

#endif
