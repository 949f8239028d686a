/* What a debugger needs of both processors: stops, the flow of control and the names of calls. */
#include "cpu/m6809.h"
#include "cpu/z80.h"
#include "program/dos_calls.h"
#include "support/support.h"

enum { START = 0x100, STORE = 0x102, LOOP = 0x105, DATA = 0x2000, STACK = 0x8000, LONG = 10000 };

typedef struct rig {
    bool is_z80;
    z80 z80;
    m6809 m6809;
    cpu_debugger debugger;
    uint8_t memory[Z80_ADDRESSES];
} rig;

/* Both load $2A, store it at DATA, and from LOOP call the store again and again. */
static int set_up(void **state, bool is_z80)
{
    rig *rig = *state = calloc(1, sizeof *rig);
    if (!rig) {
        return -1;
    }
    rig->is_z80 = is_z80;
    static const uint8_t for_z80[] = {0x3E, 0x2A, 0x32, 0x00, 0x20, 0xCD, 0x02, 0x01};
    static const uint8_t for_6809[] = {0x86, 0x2A, 0xB7, 0x20, 0x00, 0xBD, 0x01, 0x02};
    memcpy(rig->memory + START, is_z80 ? for_z80 : for_6809, sizeof for_z80);
    z80_start(&rig->z80, &(z80_bus){0}, NULL);
    z80_attach_debugger(&rig->z80, &rig->debugger);
    z80_map(&rig->z80, 0, sizeof rig->memory, rig->memory, rig->memory);
    m6809_attach_debugger(&rig->m6809, &rig->debugger);
    m6809_map(&rig->m6809, 0, sizeof rig->memory, rig->memory, rig->memory);
    rig->z80.registers.pc = rig->m6809.registers.pc = START;
    rig->z80.registers.sp = rig->m6809.registers.s = STACK;
    return 0;
}

static int set_up_z80(void **state)
{
    return set_up(state, true);
}

static int set_up_6809(void **state)
{
    return set_up(state, false);
}

static int tear_down(void **state)
{
    free(*state);
    return 0;
}

/* Returns the PC. */
static uint16_t run(rig *rig)
{
    if (rig->is_z80) {
        z80_run(&rig->z80, rig->z80.cycles + LONG);
        return rig->z80.registers.pc;
    }
    m6809_stop stop = m6809_run(&rig->m6809, rig->m6809.cycles + LONG);
    assert_int_equal(stop, rig->debugger.stopped_by ? M6809_STOPPED : M6809_DEADLINE);
    return rig->m6809.registers.pc;
}

static void a_breakpoint_holds_before_its_instruction_until_resumed(void **state)
{
    rig *rig = *state;
    rig->debugger.marks[STORE] = CPU_BREAK;
    assert_int_equal(run(rig), STORE);
    assert_int_equal(run(rig), STORE);
    assert_int_equal(rig->debugger.stopped_by, CPU_BREAK);
    assert_int_equal(rig->memory[DATA], 0);
    cpu_debugger_resume(&rig->debugger);
    assert_int_equal(run(rig), STORE);
    assert_int_equal(rig->memory[DATA], 0x2A);
    assert_int_equal(rig->is_z80 ? rig->z80.registers.sp : rig->m6809.registers.s, STACK - 2);
}

static void a_watch_stops_after_the_write_and_names_the_writer(void **state)
{
    rig *rig = *state;
    rig->debugger.marks[DATA] = rig->debugger.marks[STACK - 1] = CPU_WATCH;
    assert_int_equal(run(rig), LOOP);
    assert_int_equal(rig->debugger.stopped_by, CPU_WATCH);
    assert_int_equal(rig->debugger.address, DATA);
    assert_int_equal(rig->debugger.value, 0x2A);
    assert_int_equal(rig->debugger.instruction, STORE);
    assert_int_equal(rig->memory[DATA], 0x2A);
    cpu_debugger_resume(&rig->debugger);
    assert_int_equal(run(rig), STORE);
    assert_int_equal(rig->debugger.address, STACK - 1);
    assert_int_equal(rig->debugger.instruction, LOOP);
}

static void reads_neighbours_and_a_detached_debugger_stop_nothing(void **state)
{
    rig *rig = *state;
    rig->debugger.marks[DATA + 1] = rig->debugger.marks[STORE] = CPU_WATCH;
    rig->debugger.marks[STORE + 1] = CPU_BREAK;
    run(rig);
    rig->debugger.marks[DATA] = CPU_WATCH;
    rig->memory[DATA] = 0;
    z80_attach_debugger(&rig->z80, NULL);
    m6809_attach_debugger(&rig->m6809, NULL);
    run(rig);
    assert_int_equal(rig->debugger.stopped_by, 0);
    assert_int_equal(rig->memory[DATA], 0x2A);
}

static void a_trace_names_the_call_and_its_function(void **state)
{
    rig *rig = *state;
    char line[Z80_TRACE_SIZE + M6809_TEXT_SIZE];
    memcpy(rig->memory + START, rig->is_z80 ? "\xCD\x05\x00" : "\xBD\xD4\x06", 3);
    rig->z80.dos = &nd_dos_cpm;
    rig->z80.registers.bc = 0x1209;
    rig->m6809.dos = &nd_dos_flex;
    rig->m6809.registers.x = DATA;
    rig->memory[DATA] = 12;
    if (rig->is_z80) {
        z80_trace_line(&rig->z80, line);
    } else {
        m6809_trace(&rig->m6809, line);
    }
    assert_string_equal(strchr(line, ';'),
                        rig->is_z80 ? "; BDOS 9 print string" : "; FMS 12 delete");
}

static void instructions_say_where_they_lead(void **state)
{
    (void)state;
    enum { NONE = -1 };
    static const struct {
        const nd_processor *processor;
        const char *code;
        nd_flow flow;
        int target, reference;
    } cases[] = {
        {&nd_processor_z80, "\xC3\x34\x12", ND_FLOW_JUMP, 0x1234, NONE},
        {&nd_processor_z80, "\x10\xFE", ND_FLOW_BRANCH, START, NONE},
        {&nd_processor_z80, "\xDC\x34\x12", ND_FLOW_CALL, 0x1234, NONE},
        {&nd_processor_z80, "\xD7", ND_FLOW_CALL, 0x10, NONE},
        {&nd_processor_z80, "\xDD\xE9", ND_FLOW_JUMP, NONE, NONE},
        {&nd_processor_z80, "\xC8", ND_FLOW_NEXT, NONE, NONE},
        {&nd_processor_z80, "\xED\x4D", ND_FLOW_RETURN, NONE, NONE},
        {&nd_processor_z80, "\xED\x5B\x34\x12", ND_FLOW_NEXT, NONE, 0x1234},
        {&nd_processor_z80, "\xC3\x34", ND_FLOW_ILLEGAL, NONE, NONE},
        {&nd_processor_6809, "\x10\x26\xFF\xFC", ND_FLOW_BRANCH, START, NONE},
        {&nd_processor_6809, "\x8D\x02", ND_FLOW_CALL, START + 4, NONE},
        {&nd_processor_6809, "\x6E\x9F\xF8\x0A", ND_FLOW_JUMP, NONE, 0xF80A},
        {&nd_processor_6809, "\x30\x8C\xFD", ND_FLOW_NEXT, NONE, START},
        {&nd_processor_6809, "\x35\x86", ND_FLOW_RETURN, NONE, NONE},
        {&nd_processor_6809, "\x1F\x15", ND_FLOW_JUMP, NONE, NONE},
        {&nd_processor_6809, "\xA6\x87", ND_FLOW_ILLEGAL, NONE, NONE},
    };
    for (size_t i = 0; i < ND_COUNT(cases); i++) {
        nd_span code = nd_span_of_text(cases[i].code);
        nd_instruction found = nd_disassemble(cases[i].processor, code, START);
        assert_int_equal(found.length, code.size);
        assert_int_equal(found.flow, cases[i].flow);
        assert_int_equal(found.has_target ? found.target : NONE, cases[i].target);
        assert_int_equal(found.has_reference ? found.reference : NONE, cases[i].reference);
    }
}

#define ON_BOTH(test)                                       \
    {#test " (Z80)", test, set_up_z80, tear_down, NULL},    \
    {                                                       \
#test " (6809)", test, set_up_6809, tear_down, NULL \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_BOTH(a_breakpoint_holds_before_its_instruction_until_resumed),
        ON_BOTH(a_watch_stops_after_the_write_and_names_the_writer),
        ON_BOTH(reads_neighbours_and_a_detached_debugger_stop_nothing),
        ON_BOTH(a_trace_names_the_call_and_its_function),
        cmocka_unit_test(instructions_say_where_they_lead),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
