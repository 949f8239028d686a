/*
 * The tests of the ABC 806 service manual's appendices C to H. As there, short Z80 routines work
 * the hardware; the host stands in for the BASIC programs that call them and print the results.
 */
#include "system/abc/abc806.h"
#include "system/abc/abc806_tests.h"

#include <stdio.h>

/* Three pages: a routine with its stack, a pattern, and the pattern as it is read back. */
enum {
    LOW_WORKSPACE = 0x8000,
    HIGH_WORKSPACE = 0xC000,
    PATTERN = ABC806_BLOCK_SIZE,
    COPY = 2 * ABC806_BLOCK_SIZE,
    RETURN = PATTERN - 1,
    ROM_MOVER = 0x7FFD,
    BLOCKS_PER_BANK = ABC806_BANK_SIZE / ABC806_BLOCK_SIZE,
    CLOCK_READS = 0x1000,
    CLOCK_ADDRESS_SHIFT = 13,
    CLOCK_VALUE_SHIFT = 4,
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
    call(test, abc806_port_out, (z80_registers){.bc = port, .de = value});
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
    unsigned sum = call(test, abc806_read_hru2, given).ix;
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
        uint8_t value = call(test, abc806_port_in, (z80_registers){.bc = map_port(page)}).a;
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
        call(test, abc806_move_4k, given);
    } else {
        given.a = (uint8_t)(position_of(way) / BLOCKS_PER_BANK << ABC806_BANK_SHIFT);
        call(test, way.window == WINDOW_30K ? abc806_move_30k : abc806_move_32k, given);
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
    z80_registers result = call(test, abc806_compare, given);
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

static uint8_t use_clock(tester *test, unsigned address, unsigned direction, unsigned digits)
{
    unsigned bits = address << CLOCK_ADDRESS_SHIFT | direction | digits << CLOCK_VALUE_SHIFT;
    return z80_low(call(test, abc806_clock_transfer, (z80_registers){.de = (uint16_t)bits}).hl);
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
    memcpy(test.computer->rom + ROM_MOVER, abc806_rom_mover.data, abc806_rom_mover.size);
    test_hru2(&test);
    test_map_registers(&test);
    test_window(&test, WINDOW_4K);
    test_window(&test, WINDOW_30K);
    test_window(&test, WINDOW_32K);
    test_clock(&test);
    if (machine->setup.map.size) {
        test_given_map(&test, machine->setup.map.data);
    }
    return !test.has_failed;
}
