/* Has the FLEX that is running read a file, by calls to its file management system (FMS). */
#include "base/text.h"
#include "judge/family.h"
#include "system/flex/board.h"
#include "system/flex/flex.h"

#include <stdio.h>

enum fms_function {
    FMS_NEXT_BYTE = 0,
    FMS_OPEN_TO_READ = 1,
    FMS_CLOSE = 4,
    FMS_READ_SECTOR = 9,
    FMS_GO_TO_RECORD = 21,
};

enum fms_error {
    FMS_OK = 0,
    FMS_NOT_FOUND = 4,
    FMS_END_OF_FILE = 8,
    FMS_READ_ERROR = 9,
    FMS_NOT_READY = 16,
    FMS_ACCESS_DENIED = 17,
    FMS_BAD_RECORD = 24,
    FMS_RECORD_MISMATCH = 25,
    FMS_NO_ANSWER = 256, /* ours: the call did not return */
};

/* The FCB and a stack borrow the bottom of memory. */
enum { FCB = 0x0100, STACK_TOP = 0x0400 };
enum { ROOT_DIRECTORY = 0x0005 };
enum { MAP_SECTORS = 2, PAYLOAD = FLEX_SECTOR_SIZE - FLEX_SECTOR_HEADER, NO_PACKING = 0xFF };

static unsigned call_fms(flex_board *board, enum fms_function function)
{
    m6809 *cpu = &board->cpu;
    m6809_write(cpu, FCB + FCB_FUNCTION, (uint8_t)function);
    cpu->registers.x = FCB;
    cpu->registers.s = STACK_TOP;
    if (!flex_board_call(board, FLEX_FMS_CALL)) {
        return FMS_NO_ANSWER;
    }
    return cpu->registers.cc & M6809_ZERO ? FMS_OK : m6809_peek(cpu, FCB + FCB_ERROR);
}

static bool fail_as_fms(unsigned code, nd_error *error)
{
    static const struct {
        unsigned code;
        nd_status status;
        const char *text;
    } errors[] = {
        {FMS_NOT_FOUND, ND_NOT_FOUND, "no such file"},
        {FMS_END_OF_FILE, ND_DAMAGED, "end of file"},
        {FMS_READ_ERROR, ND_DAMAGED, "read error"},
        {FMS_NOT_READY, ND_DAMAGED, "drive not ready"},
        {FMS_ACCESS_DENIED, ND_READ_ONLY, "the file is protected"},
        {FMS_BAD_RECORD, ND_DAMAGED, "no such record"},
        {FMS_RECORD_MISMATCH, ND_DAMAGED, "the record numbers do not match"},
    };
    for (size_t i = 0; i < ND_COUNT(errors); i++) {
        if (errors[i].code == code) {
            return ND_FAIL(error, errors[i].status, "FLEX error %u, %s", code, errors[i].text);
        }
    }
    return code == FMS_NO_ANSWER ? ND_FAIL(error, ND_DAMAGED, "FLEX hangs or crashes on it")
                                 : ND_FAIL(error, ND_DAMAGED, "FLEX error %u", code);
}

static bool try_fms(flex_board *board, enum fms_function function, nd_error *error)
{
    unsigned code = call_fms(board, function);
    return code == FMS_OK || fail_as_fms(code, error);
}

static void copy_payload(const m6809 *cpu, uint8_t payload[PAYLOAD])
{
    m6809_peek_bytes(cpu, FCB + FCB_BUFFER + FLEX_SECTOR_HEADER, payload, PAYLOAD);
}

static bool open_file(flex_board *board, unsigned unit, const char *name, nd_error *error)
{
    uint8_t block[FCB_SIZE] = {[FCB_DRIVE] = (uint8_t)unit};
    if (!nd_name_to_field(name, 0, block + FCB_NAME, error)) {
        return false;
    }
    m6809_write_bytes(&board->cpu, FCB, (nd_span){block, sizeof block});
    if (!try_fms(board, FMS_OPEN_TO_READ, error)) {
        return false;
    }
    m6809_write(&board->cpu, FCB + FCB_SPACE_PACKING, NO_PACKING);
    return true;
}

/* Goes down HIER's subdirectories as HIER does: by telling the FMS where the directory starts. */
static bool open_path(flex_board *board, unsigned unit, const nd_entry *entry, nd_error *error)
{
    m6809 *cpu = &board->cpu;
    nd_span rest = nd_span_of_text(entry->folder);
    nd_span stem;
    uint16_t start = m6809_read_word(cpu, FLEX_DIRECTORY_START);
    if (rest.size > 0 && start != ROOT_DIRECTORY) {
        return ND_FAIL(error, ND_READ_ONLY, "this FLEX cannot be sent to a subdirectory");
    }
    uint8_t drive = m6809_read(cpu, FLEX_DIRECTORY_DRIVE);
    m6809_write(cpu, FLEX_DIRECTORY_DRIVE, (uint8_t)unit);
    bool done = true;
    while (done && nd_text_next_word(&rest, "/", &stem)) {
        char name[ND_NAME_SIZE];
        snprintf(name, sizeof name, "%.*s.DIR", (int)nd_min(stem.size, ND_STEM_LENGTH),
                 (const char *)stem.data);
        done = open_file(board, unit, name, error);
        if (done) {
            m6809_write_word(cpu, FLEX_DIRECTORY_START,
                             m6809_read_word(cpu, FCB + FCB_FIRST_SECTOR));
            call_fms(board, FMS_CLOSE);
        }
    }
    done = done && open_file(board, unit, entry->name, error);
    m6809_write_word(cpu, FLEX_DIRECTORY_START, start);
    m6809_write(cpu, FLEX_DIRECTORY_DRIVE, drive);
    return done;
}

/* Stops after `most` bytes, since a chain may be a loop. */
static bool read_bytes(flex_board *board, size_t most, nd_buffer *bytes, nd_error *error)
{
    for (size_t count = 0; count < most; count++) {
        unsigned code = call_fms(board, FMS_NEXT_BYTE);
        if (code != FMS_OK) {
            return code == FMS_END_OF_FILE || fail_as_fms(code, error);
        }
        nd_buffer_append_byte(bytes, board->cpu.registers.a);
    }
    return true;
}

/* The FMS passes over a random file's map, so that is read by sector. */
static bool read_map(flex_board *board, uint8_t map[MAP_SECTORS * PAYLOAD], nd_error *error)
{
    m6809 *cpu = &board->cpu;
    uint16_t sector = m6809_read_word(cpu, FCB + FCB_FIRST_SECTOR);
    for (size_t i = 0; i < MAP_SECTORS; i++) {
        m6809_write_word(cpu, FCB + FCB_CURRENT_SECTOR, sector);
        if (!try_fms(board, FMS_READ_SECTOR, error)) {
            return false;
        }
        copy_payload(cpu, map + i * PAYLOAD);
        sector = m6809_read_word(cpu, FCB + FCB_BUFFER);
    }
    return true;
}

/* Reading from start to end follows the chain; this proves that the map leads to the same data. */
static bool check_records(flex_board *board, nd_span data, nd_error *error)
{
    for (size_t record = 1; record <= data.size / PAYLOAD; record++) {
        uint8_t payload[PAYLOAD];
        m6809_write_word(&board->cpu, FCB + FCB_RECORD, (uint16_t)record);
        if (!try_fms(board, FMS_GO_TO_RECORD, error)) {
            return ND_FAIL_IN(error, "record %zu by the file's map", record);
        }
        copy_payload(&board->cpu, payload);
        if (memcmp(payload, data.data + (record - 1) * PAYLOAD, PAYLOAD) != 0) {
            return ND_FAIL(error, ND_DAMAGED, "the file's map leads to other data for record %zu",
                           record);
        }
    }
    return true;
}

static bool read_open_file(flex_board *board, size_t most, nd_buffer *bytes, nd_error *error)
{
    if (m6809_peek(&board->cpu, FCB + FCB_RANDOM) == 0) {
        return read_bytes(board, most, bytes, error) && nd_buffer_check(bytes, error);
    }
    size_t start = bytes->size;
    nd_buffer_fill(bytes, 0, MAP_SECTORS * PAYLOAD);
    return read_bytes(board, most, bytes, error) && nd_buffer_check(bytes, error) &&
           check_records(board, nd_span_from(nd_buffer_span(bytes), start + MAP_SECTORS * PAYLOAD),
                         error) &&
           read_map(board, bytes->data + start, error);
}

bool flex_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                    nd_error *error)
{
    flex_board *board = (flex_board *)judge->machine;
    m6809 *cpu = &board->cpu;
    if (!flex_board_has_flex(board)) {
        return ND_FAIL(error, ND_UNSUPPORTED, "no FLEX is running; give a FLEX system disk first");
    }
    m6809_registers registers = cpu->registers;
    m6809_sleep sleep = cpu->sleep;
    uint8_t borrowed[STACK_TOP];
    m6809_peek_bytes(cpu, 0, borrowed, sizeof borrowed);

    cpu->registers.cc |= M6809_IRQ_MASK;
    size_t accesses = board->machine.log.count;
    bool ok = open_path(board, unit, entry, error);
    if (unit > 1 && board->machine.log.count == accesses &&
        board->machine.drives[unit].disk != NULL) {
        ok =
            ND_FAIL(error, ND_UNSUPPORTED,
                    "this FLEX has no floppy in drive %u (FLEX-PO's drive 2 is its RAM disk); give "
                    "that image as drive 1",
                    unit);
    }
    if (ok) {
        ok = read_open_file(board, entry->size + PAYLOAD, bytes, error);
        call_fms(board, FMS_CLOSE);
    }

    m6809_write_bytes(cpu, 0, (nd_span){borrowed, sizeof borrowed});
    cpu->registers = registers;
    cpu->sleep = sleep;
    return ok;
}
