/* Follows a CP/M on any Z80 machine as it comes up, and has its BDOS read a file. */
#include "cpu/z80.h"
#include "judge/family.h"

#include <stdlib.h>

enum bdos_function {
    READ_LINE = 10,
    RESET_DISKS = 13,
    OPEN_FILE = 15,
    READ_NEXT = 20,
    SET_BUFFER = 26,
    SET_USER = 32,
    READ_RANDOM = 33,
    MEASURE_FILE = 35,
};

enum { READ_DONE = 0, RECORD_UNWRITTEN = 1, EXTENT_UNWRITTEN = 4, NO_SUCH_FILE = 0xFF };
enum { FCB_DRIVE = 0, FCB_NAME = 1, FCB_RECORD = 33, FCB_RECORD_OVERFLOW = 35, FCB_SIZE = 36 };
enum { RECORD_SIZE = 128, MOST_RECORDS = 0x10000, OPCODE_JUMP = 0xC3 };

/* Addresses. We use the start of the program area, as any program would. */
enum {
    WARM_START = 0x0000,
    BDOS_JUMP = 0x0005,
    PROGRAM_START = 0x0100,
    RETURN_LOOP = PROGRAM_START,
    FCB = 0x0110,
    BUFFER = 0x0180,
    STACK_TOP = 0x0300,
};

enum { SLICE_CYCLES = 2000, MOST_SECONDS_A_CALL = 30 };

typedef struct guest {
    judge *judge;
    z80 *cpu;
} guest;

static bool has_bdos(const z80 *cpu)
{
    return z80_peek(cpu, BDOS_JUMP) == OPCODE_JUMP &&
           z80_peek_word(cpu, BDOS_JUMP + 1) >= STACK_TOP;
}

void cpm_guest_start(judge *judge)
{
    z80_set_trap(judge->machine->z80, BDOS_JUMP, true);
    z80_set_trap(judge->machine->z80, PROGRAM_START, true);
}

/* That of every command processor ends in the same sign. */
static bool shows_prompt(const judge *judge)
{
    machine_settle(judge->machine);
    return judge_last_printed(judge, ">");
}

/* A BDOS begins with a jump, and then the addresses of its routines for errors: bad sector first.
 */
static void watch_error_routines(z80 *cpu, cpm_guest *cpm)
{
    enum { FIRST_ADDRESS = 3, LARGEST_BDOS = 0x1000 };
    uint16_t bdos = z80_peek_word(cpu, BDOS_JUMP + 1);
    for (size_t i = 0; i < ND_COUNT(cpm->error_routines); i++) {
        uint16_t routine = z80_peek_word(cpu, (uint16_t)(bdos + FIRST_ADDRESS + 2 * i));
        if (routine > bdos && routine - bdos < LARGEST_BDOS) {
            cpm->error_routines[i] = routine;
            z80_set_trap(cpu, routine, true);
        }
    }
}

/* The command processor has no routine for errors. One shows as a file that it opens in vain. */
static void watch_call(judge *judge, cpm_guest *cpm)
{
    const z80 *cpu = judge->machine->z80;
    uint8_t function = z80_low(cpu->registers.bc);
    if (function == READ_LINE && shows_prompt(judge)) {
        if (cpm->lacks_file && !judge->has_error) {
            judge->has_error = true;
            judge->error_at = cpm->opened_at;
        }
        judge->is_up = true;
        cpm->runs_program = cpm->lacks_file = false;
    } else if (function == OPEN_FILE && !cpm->runs_program) {
        bool is_batch = z80_peek(cpu, (uint16_t)(cpu->registers.de + FCB_NAME)) == '$';
        cpm->lacks_file |= !is_batch;
        cpm->opened_at = is_batch ? cpm->opened_at : judge->machine->transcript.size;
    } else if (function == READ_NEXT || function == READ_RANDOM) {
        cpm->lacks_file = false;
    }
}

void cpm_guest_trap(judge *judge, cpm_guest *cpm, uint16_t address)
{
    z80 *cpu = judge->machine->z80;
    if (!has_bdos(cpu)) {
        return;
    }
    if (address == BDOS_JUMP && cpm->error_routines[0] == 0) {
        watch_error_routines(cpu, cpm);
    }
    if (address == BDOS_JUMP) {
        watch_call(judge, cpm);
    } else if (address == PROGRAM_START && z80_guest_has_jumped(judge)) {
        judge->is_up = cpm->runs_program = true;
        cpm->lacks_file = false;
    }
    for (size_t i = 0; address != 0 && i < ND_COUNT(cpm->error_routines); i++) {
        if (address == cpm->error_routines[i]) {
            judge_note_error(judge);
            cpm->has_met_bad_sector = i == 0;
            /* A boot that ends at this message has not come to a prompt. */
            judge->is_up &= judge->has_waited;
            return;
        }
    }
}

bool cpm_guest_is_loaded(nd_span memory)
{
    enum { PAGE = 0x100, BIOS_JUMPS = 15, JUMP_SIZE = 3 };
    for (size_t page = 0; page + PAGE <= memory.size; page += PAGE) {
        size_t jumps = 0;
        while (jumps < BIOS_JUMPS && memory.data[page + jumps * JUMP_SIZE] == OPCODE_JUMP) {
            jumps++;
        }
        if (jumps == BIOS_JUMPS) {
            return true;
        }
    }
    return false;
}

/* Quotes the last line that was printed after the first `old_size` bytes of the transcript. */
static bool fail_with_message(const machine *machine, size_t old_size, nd_error *error)
{
    const uint8_t *text = machine->transcript.data;
    size_t end = machine->transcript.size;
    while (end > old_size && text[end - 1] <= ' ') {
        end--;
    }
    size_t start = end;
    while (start > old_size && text[start - 1] != '\n') {
        start--;
    }
    if (start == end) {
        return ND_FAIL(error, ND_DAMAGED, "the BDOS did not return");
    }
    return ND_FAIL(error, ND_DAMAGED, "the BDOS says \"%.*s\"", (int)(end - start),
                   (const char *)text + start);
}

/* Leaves the function's result in A. */
static bool call(const guest *guest, enum bdos_function function, unsigned argument,
                 nd_error *error)
{
    /* clang-format off */
    static const uint8_t return_loop[] = {
        0x18, 0xFE, /* JR $ */
    };
    /* clang-format on */
    judge *judge = guest->judge;
    const machine *machine = judge->machine;
    z80_registers *registers = &guest->cpu->registers;
    z80_poke_bytes(guest->cpu, RETURN_LOOP, return_loop, sizeof return_loop);
    registers->sp = STACK_TOP;
    registers->bc = (uint16_t)function;
    registers->de = (uint16_t)argument;
    z80_call(guest->cpu, BDOS_JUMP, RETURN_LOOP);

    waiting_end(&judge->waiting);
    size_t printed = machine->transcript.size;
    uint64_t limit = machine->cycles + (uint64_t)MOST_SECONDS_A_CALL * machine->type->clock_rate;
    while (registers->pc != RETURN_LOOP) {
        bool waits = judge_run(judge, machine->cycles + SLICE_CYCLES);
        if (judge->verdict != VERDICT_NONE) {
            return ND_FAIL(error, ND_DAMAGED, "%s", judge->reason);
        }
        if (waits || machine->cycles >= limit) {
            return fail_with_message(machine, printed, error);
        }
    }
    return true;
}

static bool open_file(const guest *guest, unsigned unit, const nd_entry *entry, nd_error *error)
{
    uint8_t fcb[FCB_SIZE] = {[FCB_DRIVE] = (uint8_t)(unit + 1)};
    unsigned user = (unsigned)strtoul(entry->folder, NULL, 10);
    if (!nd_name_to_field(entry->name, ' ', fcb + FCB_NAME, error)) {
        return ND_FAIL(error, ND_NOT_FOUND, "the BDOS cannot be given this name");
    }
    z80_poke_bytes(guest->cpu, FCB, fcb, sizeof fcb);
    /* The reset clears up after a call that never came back. */
    if (!call(guest, RESET_DISKS, 0, error) || !call(guest, SET_USER, user, error) ||
        !call(guest, SET_BUFFER, BUFFER, error) || !call(guest, OPEN_FILE, FCB, error)) {
        return false;
    }
    return guest->cpu->registers.a != NO_SUCH_FILE ||
           ND_FAIL(error, ND_NOT_FOUND, "the BDOS finds no such file");
}

/* A record that was never written, a hole in a sparse file, reads as zeros. */
static bool read_record(const guest *guest, size_t record, nd_buffer *bytes, nd_error *error)
{
    z80_poke_word(guest->cpu, FCB + FCB_RECORD, (uint16_t)record);
    z80_poke(guest->cpu, FCB + FCB_RECORD_OVERFLOW, 0);
    if (!call(guest, READ_RANDOM, FCB, error)) {
        return false;
    }
    uint8_t result = guest->cpu->registers.a;
    if (result != READ_DONE && result != RECORD_UNWRITTEN && result != EXTENT_UNWRITTEN) {
        return ND_FAIL(error, ND_DAMAGED, "the BDOS gives error %u at record %zu", result, record);
    }
    for (unsigned i = 0; i < RECORD_SIZE; i++) {
        uint8_t byte = result == READ_DONE ? z80_peek(guest->cpu, (uint16_t)(BUFFER + i)) : 0;
        nd_buffer_append_byte(bytes, byte);
    }
    return nd_buffer_check(bytes, error);
}

static bool read_records(const guest *guest, const nd_entry *entry, nd_buffer *bytes,
                         nd_error *error)
{
    if (!call(guest, MEASURE_FILE, FCB, error)) {
        return false;
    }
    size_t records = z80_peek(guest->cpu, FCB + FCB_RECORD_OVERFLOW)
                         ? MOST_RECORDS
                         : z80_peek_word(guest->cpu, FCB + FCB_RECORD);
    for (size_t record = 0; record < records; record++) {
        if (!read_record(guest, record, bytes, error)) {
            return false;
        }
    }
    /* The BDOS deals in whole records, while the library heeds a count of bytes in the last. */
    if (nd_divide_up(entry->size, RECORD_SIZE) == records) {
        bytes->size -= records * RECORD_SIZE - entry->size;
    }
    return true;
}

/* The program that waits is lost; a later run goes on with a warm start. */
bool cpm_guest_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                         nd_error *error)
{
    z80 *cpu = judge->machine->z80;
    if (!has_bdos(cpu)) {
        return ND_FAIL(error, ND_UNSUPPORTED, "what has booted is not CP/M: it has no BDOS to ask");
    }
    const guest guest = {judge, cpu};
    bool done = open_file(&guest, unit, entry, error) && read_records(&guest, entry, bytes, error);
    cpu->registers.pc = WARM_START;
    return done;
}
