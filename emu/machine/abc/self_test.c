/*
 * The tests of the ABC 806 service manual's appendices C to H. As there, short Z80 routines work
 * the hardware; the host stands in for the BASIC programs that call them and print the results.
 */
#include "machine/abc/abc806.h"

#include <stdio.h>

/* clang-format off */

/* Writes E to port BC. */
static const uint8_t port_out[] = {
    0xED, 0x59,             /*        out  (c),e */
    0xC9,                   /*        ret */
};

/* Reads port BC into A. */
static const uint8_t port_in[] = {
    0xED, 0x78,             /*        in   a,(c) */
    0xC9,                   /*        ret */
};

/* Copies the HRU II PROM to HL, and sums it in IX. */
static const uint8_t read_hru2[] = {
    0xDD, 0x21, 0x00, 0x00, /*        ld   ix,0 */
    0x01, 0x37, 0x00,       /*        ld   bc,0037h */
    0x50,                   /*        ld   d,b */
    0x3E, 0x02,             /*        ld   a,02h       A8 low */
    0xD3, 0x36,             /* half:  out  (36h),a */
    0xF5,                   /*        push af */
    0xED, 0x78,             /* next:  in   a,(c) */
    0xE6, 0x0F,             /*        and  0Fh */
    0x77,                   /*        ld   (hl),a */
    0x23,                   /*        inc  hl */
    0x5F,                   /*        ld   e,a */
    0xDD, 0x19,             /*        add  ix,de */
    0x04,                   /*        inc  b */
    0x20, 0xF4,             /*        jr   nz,next */
    0xF1,                   /*        pop  af */
    0xC6, 0x80,             /*        add  a,80h       A8 high */
    0x30, 0xEC,             /*        jr   nc,half */
    0xC9,                   /*        ret */
};

/* The three movers copy BC bytes from HL to DE. This one with A in the MAP register at port IX. */
static const uint8_t move_4k[] = {
    0xDD, 0xE5,             /*        push ix */
    0xD9,                   /*        exx */
    0xC1,                   /*        pop  bc */
    0xED, 0x79,             /*        out  (c),a */
    0xD9,                   /*        exx */
    0xED, 0xB0,             /*        ldir */
    0xD9,                   /*        exx */
    0xAF,                   /*        xor  a */
    0xED, 0x79,             /*        out  (c),a */
    0xC9,                   /*        ret */
};

/* With A in the bank register, and the keyboard channel's DTR on. */
static const uint8_t move_32k[] = {
    0xD3, 0x06,             /*        out  (06h),a */
    0x3E, 0x05,             /*        ld   a,5 */
    0xD3, 0x23,             /*        out  (23h),a */
    0x3E, 0xE8,             /*        ld   a,0E8h */
    0xD3, 0x23,             /*        out  (23h),a */
    0xED, 0xB0,             /*        ldir */
    0x3E, 0x05,             /*        ld   a,5 */
    0xD3, 0x23,             /*        out  (23h),a */
    0x3E, 0x68,             /*        ld   a,68h */
    0xD3, 0x23,             /*        out  (23h),a */
    0xC9,                   /*        ret */
};

/* With A in the bank register, by the routine that the option PROM has beside the screen. */
static const uint8_t move_30k[] = {
    0xD3, 0x06,             /*        out  (06h),a */
    0xC3, 0xFD, 0x7F,       /*        jp   7FFDh */
};

static const uint8_t rom_mover[] = {
    0xED, 0xB0,             /*        ldir */
    0xC9,                   /*        ret */
};

/* Compares BC bytes at HL and DE. Zero flag if they are the same; else HL is past the odd one. */
static const uint8_t compare[] = {
    0x1A,                   /* next:  ld   a,(de) */
    0x13,                   /*        inc  de */
    0xED, 0xA1,             /*        cpi */
    0xC0,                   /*        ret  nz */
    0xE0,                   /*        ret  po */
    0x18, 0xF8,             /*        jr   next */
};

/* Sends the clock the command in the high nibble of D, and exchanges E with a register. */
static const uint8_t clock_transfer[] = {
    0x3E, 0x85,             /*        ld   a,85h */
    0xD3, 0x36,             /*        out  (36h),a     select */
    0x06, 0x0C,             /*        ld   b,12 */
    0x3E, 0x06,             /* bit:   ld   a,06h */
    0xD3, 0x36,             /*        out  (36h),a     pulse low */
    0x78,                   /*        ld   a,b */
    0xFE, 0x09,             /*        cp   9 */
    0x38, 0x04,             /*        jr   c,data */
    0xCB, 0x12,             /*        rl   d */
    0x18, 0x05,             /*        jr   send */
    0xDB, 0x37,             /* data:  in   a,(37h) */
    0x17,                   /*        rla */
    0xCB, 0x1B,             /*        rr   e */
    0x3E, 0x0E,             /* send:  ld   a,0Eh */
    0x1F,                   /*        rra */
    0xD3, 0x36,             /*        out  (36h),a     the data line */
    0x3E, 0x86,             /*        ld   a,86h */
    0xD3, 0x36,             /*        out  (36h),a     pulse high */
    0x10, 0xE3,             /*        djnz bit */
    0x3E, 0x05,             /*        ld   a,05h */
    0xD3, 0x36,             /*        out  (36h),a     deselect */
    0xC9,                   /*        ret */
};

/* clang-format on */

#define ROUTINE(code) ((nd_span){code, sizeof(code)})

/* Three pages: a routine with its stack, a pattern, and the pattern as it is read back. */
enum {
    LOW_WORKSPACE = 0x8000,
    HIGH_WORKSPACE = 0xC000,
    PATTERN = ABC806_BLOCK_SIZE,
    COPY = 2 * ABC806_BLOCK_SIZE,
    RETURN = PATTERN - 1,
    ROM_MOVER = 0x7FFD,
    BLOCKS_PER_BANK = ABC806_BANK_SIZE / ABC806_BLOCK_SIZE,
    CLOCK_READS = 0x10,
    CLOCK_ADDRESS_SHIFT = 5,
    FAULT_SIZE = 120,
};

typedef enum window { WINDOW_4K, WINDOW_30K, WINDOW_32K } window;

static const char *const window_names[] = {"4K", "30K", "32K"};

/* A way to one 4K block. Blocks are numbered as the MAP registers number them. */
typedef struct route {
    window window;
    unsigned block;
    unsigned page; /* of the 4K window */
} route;

typedef struct tester {
    abc_computer *computer;
    uint16_t workspace;
    char fault[FAULT_SIZE]; /* the first that the present test has found */
    bool has_failed;
} tester;

ND_PRINTF(2) static void note_fault(tester *test, const char *format, ...)
{
    if (!test->fault[0]) {
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(test->fault, sizeof test->fault, format, arguments);
        va_end(arguments);
    }
}

/* Ends the line on which the test was named. */
static void conclude(tester *test)
{
    bool failed = test->fault[0];
    machine_printf(&test->computer->machine, ": %s%s\n", failed ? "FAILED, " : "OK", test->fault);
    test->has_failed |= failed;
    test->fault[0] = '\0';
}

static uint8_t *workspace(const tester *test, size_t offset)
{
    return test->computer->ram + (test->workspace - ABC_RAM_START) + offset;
}

static z80_registers call(tester *test, nd_span routine, z80_registers registers)
{
    z80 *cpu = &test->computer->cpu;
    uint16_t end = (uint16_t)(test->workspace + RETURN);
    memcpy(workspace(test, 0), routine.data, routine.size);
    cpu->registers = registers;
    cpu->registers.sp = end;
    if (!abc_computer_call(test->computer, test->workspace, end)) {
        note_fault(test, "the test's own memory was switched out");
    }
    return cpu->registers;
}

static void write_port(tester *test, uint16_t port, uint8_t value)
{
    call(test, ROUTINE(port_out), (z80_registers){.bc = port, .de = value});
}

static uint16_t map_port(size_t page)
{
    return (uint16_t)(page * ABC806_BLOCK_SIZE + ABC806_PORT_MAP);
}

static void test_hru2(tester *test)
{
    machine *machine = &test->computer->machine;
    uint8_t factory[ND_HRU2_SIZE];
    nd_hru2_factory(factory);
    z80_registers given = {.hl = (uint16_t)(test->workspace + COPY)};
    unsigned sum = call(test, ROUTINE(read_hru2), given).ix;
    if (sum != ND_HRU2_FACTORY_SUM) {
        note_fault(test, "the manual has %d", ND_HRU2_FACTORY_SUM);
    }
    machine_printf(machine, "HRU II sum %u", sum);
    conclude(test);

    /* The sum alone misses values that have changed places. */
    const uint8_t *prom = workspace(test, COPY);
    for (size_t i = 0; i < ND_HRU2_SIZE; i++) {
        if (prom[i] != factory[i]) {
            note_fault(test, "row %zu, pen %zu is %u where the factory has %u", i / ND_HRU2_PENS,
                       i % ND_HRU2_PENS, prom[i], factory[i]);
        }
    }
    machine_printf(machine, "HRU II colours");
    conclude(test);
}

/* Loads all the registers with the MAP switched off, reads them back and clears them. */
static void try_map_values(tester *test, const uint8_t values[ABC806_MAP_REGISTERS])
{
    write_port(test, ABC806_PORT_LATCH, ABC806_LINE_MAP_ENABLED);
    for (size_t page = 0; page < ABC806_MAP_REGISTERS; page++) {
        write_port(test, map_port(page), values[page]);
    }
    for (size_t page = 0; page < ABC806_MAP_REGISTERS; page++) {
        uint8_t value = call(test, ROUTINE(port_in), (z80_registers){.bc = map_port(page)}).a;
        if (value != values[page]) {
            note_fault(test, "register %zu gives %u for %u; suspect chip %s", page, value,
                       values[page], (value ^ values[page]) & 0xF0 ? "2F" : "1F");
        }
        write_port(test, map_port(page), 0);
    }
    write_port(test, ABC806_PORT_LATCH, ABC806_LINE_MAP_ENABLED | ABC806_LINE_HIGH);
}

static void test_map_registers(tester *test)
{
    static const uint8_t patterns[] = {170, 85};
    uint8_t values[ABC806_MAP_REGISTERS];
    for (size_t i = 0; i < ND_COUNT(patterns); i++) {
        memset(values, patterns[i], sizeof values);
        try_map_values(test, values);
        machine_printf(&test->computer->machine, "MAP registers with %u", patterns[i]);
        conclude(test);
    }
    for (size_t page = 0; page < ABC806_MAP_REGISTERS; page++) {
        values[page] = (uint8_t)(page << 4 | page);
    }
    try_map_values(test, values);
    machine_printf(&test->computer->machine, "MAP registers, each with its own value");
    conclude(test);
}

/* The other two windows count the memory from its other end. */
static unsigned position_of(route way)
{
    return ABC806_BLOCKS - 1 - way.block;
}

static uint16_t address_of(route way)
{
    unsigned page = way.window == WINDOW_4K ? way.page : position_of(way) % BLOCKS_PER_BANK;
    return (uint16_t)(page * ABC806_BLOCK_SIZE);
}

static uint16_t reach_of(route way)
{
    return way.window == WINDOW_30K
               ? (uint16_t)nd_min(ABC806_BLOCK_SIZE, ABC806_30K_WINDOW_SIZE - address_of(way))
               : ABC806_BLOCK_SIZE;
}

static void move(tester *test, route way, uint16_t from, uint16_t to, uint16_t size)
{
    z80_registers given = {.hl = from, .de = to, .bc = size, .ix = map_port(way.page)};
    if (way.window == WINDOW_4K) {
        given.a = (uint8_t)(ABC806_MAP_ON | way.block);
        call(test, ROUTINE(move_4k), given);
    } else {
        given.a = (uint8_t)(position_of(way) / BLOCKS_PER_BANK << ABC806_BANK_SHIFT);
        call(test, way.window == WINDOW_30K ? ROUTINE(move_30k) : ROUTINE(move_32k), given);
    }
}

/* No two blocks, 256-byte parts of a block, or ways of writing it get the same bytes. */
static void make_pattern(const tester *test, route way)
{
    uint8_t *pattern = workspace(test, PATTERN);
    unsigned seed = way.block + ABC806_BLOCKS * way.window;
    for (unsigned i = 0; i < ABC806_BLOCK_SIZE; i++) {
        pattern[i] = (uint8_t)(i + (i % 2 ? seed : i / 256 + way.page * 16));
    }
}

static void write_block(tester *test, route way)
{
    make_pattern(test, way);
    move(test, way, (uint16_t)(test->workspace + PATTERN), address_of(way), reach_of(way));
}

static void check_block(tester *test, route written, window through)
{
    route way = {.window = through, .block = written.block, .page = written.page};
    z80_registers given = {
        .hl = (uint16_t)(test->workspace + COPY),
        .de = (uint16_t)(test->workspace + PATTERN),
        .bc = reach_of(written),
    };
    make_pattern(test, written);
    move(test, way, address_of(way), given.hl, given.bc);
    z80_registers result = call(test, ROUTINE(compare), given);
    if (!(result.f & Z80_ZERO)) {
        note_fault(test, "block %u differs at offset %d when read through the %s window", way.block,
                   result.hl - given.hl - 1, window_names[through]);
    }
}

/* Everything is written before anything is read, so that blocks that are one and the same show. */
static void test_window(tester *test, window window)
{
    route way = {.window = window};
    for (way.block = 0; way.block < ABC806_BLOCKS; way.block++) {
        write_block(test, way);
    }
    for (way.block = 0; way.block < ABC806_BLOCKS; way.block++) {
        check_block(test, way, window);
        if (window != WINDOW_32K) {
            check_block(test, way, WINDOW_32K);
        }
    }
    machine_printf(&test->computer->machine, "128K memory through the %s window",
                   window_names[window]);
    conclude(test);
}

static void test_mapped_page(tester *test, unsigned page, unsigned block)
{
    route way = {.window = WINDOW_4K, .block = block, .page = page};
    test->workspace = address_of(way) < HIGH_WORKSPACE ? HIGH_WORKSPACE : LOW_WORKSPACE;
    if (block >= ABC806_BLOCKS) {
        note_fault(test, "the machine has blocks 0 to %d", ABC806_BLOCKS - 1);
    } else {
        write_block(test, way);
        check_block(test, way, WINDOW_4K);
        check_block(test, way, WINDOW_32K);
    }
    machine_printf(&test->computer->machine, "MAP page %u ($%04X) on block %u", page,
                   address_of(way), block);
    conclude(test);
}

static void test_given_map(tester *test, const uint8_t values[ABC806_MAP_REGISTERS])
{
    try_map_values(test, values);
    machine_printf(&test->computer->machine, "MAP registers with the given table");
    conclude(test);
    for (unsigned page = 0; page < ABC806_MAP_REGISTERS; page++) {
        if (values[page] & ABC806_MAP_ON) {
            test_mapped_page(test, page, values[page] ^ ABC806_MAP_ON);
        }
    }
}

static uint8_t use_clock(tester *test, unsigned address, unsigned direction, uint8_t digits)
{
    uint8_t command = (uint8_t)(address << CLOCK_ADDRESS_SHIFT | direction);
    z80_registers given = {.de = z80_pair(command, digits)};
    return z80_low(call(test, ROUTINE(clock_transfer), given).de);
}

/* Four seconds before the end of the century, every register is about to start again. */
static void test_clock(tester *test)
{
    static const uint8_t before[E050_REGISTERS] = {0x56, 0x59, 0x23, 0x31, 0x12, 0x07, 0x99};
    static const uint8_t after[E050_REGISTERS] = {0x00, 0x00, 0x00, 0x01, 0x01, 0x01, 0x00};
    enum { MOST_LOOKS = 12 };
    for (unsigned address = 0; address < E050_REGISTERS; address++) {
        use_clock(test, address, 0, before[address]);
    }
    for (int i = 0; i < MOST_LOOKS && use_clock(test, E050_SECOND, CLOCK_READS, 0) != 0; i++) {
        test->computer->cpu.cycles += ABC_CLOCK_RATE / 2;
    }
    for (unsigned address = 0; address < E050_REGISTERS; address++) {
        uint8_t digits = use_clock(test, address, CLOCK_READS, 0);
        if (digits != after[address]) {
            note_fault(test, "register %u is %02X and not %02X", address, digits, after[address]);
        }
    }
    machine_printf(&test->computer->machine, "Real-time clock");
    conclude(test);
}

bool abc806_self_test(machine *machine)
{
    abc806 *hardware = (abc806 *)machine;
    tester test = {.computer = &hardware->board.computer, .workspace = LOW_WORKSPACE};
    memcpy(test.computer->rom + ROM_MOVER, rom_mover, sizeof rom_mover);
    test_hru2(&test);
    test_map_registers(&test);
    test_window(&test, WINDOW_4K);
    test_window(&test, WINDOW_30K);
    test_window(&test, WINDOW_32K);
    test_clock(&test);
    if (hardware->given_map.size) {
        test_given_map(&test, hardware->given_map.data);
    }
    return !test.has_failed;
}
