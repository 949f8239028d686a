#include "rom/promdisk_fixed.h"

#include "rom/promdisk_layout.h"

enum { JMP = 0x7E, JUMP_SIZE = 3, FLEX_COLD_START = 0xCD00 };

/* These are as they lie in the chip, after their headers. */
/* clang-format off */
static const uint8_t power_on[] = {
    0xC1, 0x00, 0xC1, 0x03, 0xC1, 0x00,
    0x6E, 0x9F, 0xF8, 0x00, /* JMP [$F800]  restart the monitor */
};
/* It runs inside the key routine, under a user's program, so it loads where nothing else lives. */
static const uint8_t function_key[] = {
    0xE3, 0x40, 0xE3, 0x44, 0xE3, 0x40,
    0x35, 0x04,             /* PULS B       which the monitor saved for the socket's number */
    0x7E, 0xFA, 0x06,       /* JMP $FA06    clear the status row, and wait for the next key */
};
/* What release 1.0.0 wrote in its place. */
static const uint8_t old_function_key[] = {
    0xC1, 0x00, 0xC1, 0x05, 0xC1, 0x00,
    0xBD, 0xFD, 0xC4,       /* JSR $FDC4    clear the status row */
    0x7E, 0xCD, 0x03,       /* JMP $CD03    warm-start FLEX */
};
/* clang-format on */

typedef struct slot {
    size_t offset;
    size_t end;
    nd_span ours;
    const char *occasion;
} slot;

enum { POWER_ON, FUNCTION_KEY };

static const slot slots[] = {
    [POWER_ON] = {.offset = ND_PROMDISK_POWER_ON_PROGRAM,
                  .end = ND_PROMDISK_FUNCTION_KEY_PROGRAM,
                  .ours = {power_on, sizeof power_on},
                  .occasion = "a key held at power-on"},
    [FUNCTION_KEY] = {.offset = ND_PROMDISK_FUNCTION_KEY_PROGRAM,
                      .end = ND_PROMDISK_FIRST_COMMAND,
                      .ours = {function_key, sizeof function_key},
                      .occasion = "an unknown function key"},
};

/* A FLEX is known by the jumps to its cold start, its warm start and its file manager. */
typedef struct flex_kind {
    uint16_t cold_start;
    uint16_t file_manager;
    const char *foreign; /* what it is, if the EPCUF cannot run it */
} flex_kind;

static const flex_kind flex_kinds[] = {
    {.cold_start = FLEX_COLD_START, .file_manager = 0xD406},
    {.cold_start = 0xAD00, .file_manager = 0xB406, .foreign = "FLEX for the 6800"},
    {.cold_start = 0x7100, .file_manager = 0x7806, .foreign = "MiniFLEX, for the 6800"},
};

/* With the mark in place, the monitor jumps to its two programs without looking. */
static bool is_marked(const nd_promdisk *set)
{
    const nd_buffer *chip = &set->chips[ND_PROMDISK_CATALOGUE_SOCKET];
    return nd_promdisk_takes(chip->size) && chip->data[0] == ND_PROMDISK_MARK;
}

static bool holds(const nd_promdisk *set, const slot *slot, nd_span bytes)
{
    const uint8_t *chip = set->chips[ND_PROMDISK_CATALOGUE_SOCKET].data;
    return is_marked(set) && memcmp(chip + slot->offset, bytes.data, bytes.size) == 0;
}

static bool has_old_function_key(const nd_promdisk *set)
{
    return holds(set, &slots[FUNCTION_KEY], (nd_span){old_function_key, sizeof old_function_key});
}

static bool check_size(const nd_program *program, size_t room, nd_error *error)
{
    size_t size = nd_promdisk_packed_size(program);
    return size <= room ||
           ND_FAIL(error, ND_FULL, "needs %zu bytes, %zu more than the %zu that its place holds",
                   size, size - room, room);
}

static void write_slot(nd_promdisk *set, const slot *slot, const nd_program *program)
{
    uint8_t *place = set->chips[ND_PROMDISK_CATALOGUE_SOCKET].data + slot->offset;
    memset(place, ND_PROMDISK_BLANK, slot->end - slot->offset);
    if (program != NULL) {
        nd_promdisk_pack(program, place);
    } else {
        memcpy(place, slot->ours.data, slot->ours.size);
    }
}

bool nd_promdisk_check_power_on(const nd_program *program, nd_error *error)
{
    return check_size(program, slots[POWER_ON].end - slots[POWER_ON].offset, error);
}

void nd_promdisk_write_power_on(nd_promdisk *set, const nd_program *program)
{
    write_slot(set, &slots[POWER_ON], program);
}

void nd_promdisk_write_monitor_programs(nd_promdisk *set)
{
    set->chips[ND_PROMDISK_CATALOGUE_SOCKET].data[0] = ND_PROMDISK_MARK;
    for (size_t i = 0; i < ND_COUNT(slots); i++) {
        write_slot(set, &slots[i], NULL);
    }
}

void nd_promdisk_mend_function_key(nd_promdisk *set)
{
    if (has_old_function_key(set)) {
        uint8_t *place = set->chips[ND_PROMDISK_CATALOGUE_SOCKET].data + slots[FUNCTION_KEY].offset;
        memset(place, ND_PROMDISK_BLANK, sizeof old_function_key);
        memcpy(place, function_key, sizeof function_key);
    }
}

static bool copy_slot(nd_promdisk *set, const nd_promdisk *from, const slot *slot, nd_error *error)
{
    nd_program program = {0};
    bool done = nd_promdisk_read_program(from, ND_PROMDISK_CATALOGUE_SOCKET, slot->offset, &program,
                                         NULL, error) &&
                check_size(&program, slot->end - slot->offset, error);
    if (done) {
        write_slot(set, slot, &program);
    }
    nd_program_free(&program);
    return done || ND_FAIL_IN(error, "the program that %s runs", slot->occasion);
}

bool nd_promdisk_copy_monitor_programs(nd_promdisk *set, const nd_promdisk *from, nd_error *error)
{
    for (size_t i = 0; is_marked(from) && i < ND_COUNT(slots); i++) {
        bool is_outdated = i == FUNCTION_KEY && has_old_function_key(from);
        if (!is_outdated && holds(set, &slots[i], slots[i].ours) &&
            !copy_slot(set, from, &slots[i], error)) {
            return false;
        }
    }
    return true;
}

/* The byte that a program leaves at an address, or -1. */
static int loaded_at(const nd_program *program, uint32_t address)
{
    for (size_t i = program->count; i-- > 0;) {
        const nd_segment *segment = &program->segments[i];
        if (address - segment->address < segment->bytes.size) {
            return segment->bytes.data[address - segment->address];
        }
    }
    return -1;
}

static const flex_kind *kind_of(const nd_program *program)
{
    for (const flex_kind *kind = flex_kinds; kind < flex_kinds + ND_COUNT(flex_kinds); kind++) {
        if (loaded_at(program, kind->cold_start) == JMP &&
            loaded_at(program, kind->cold_start + (uint32_t)JUMP_SIZE) == JMP &&
            loaded_at(program, kind->file_manager) == JMP) {
            return kind;
        }
    }
    return NULL;
}

bool nd_promdisk_is_flex(const nd_program *program)
{
    return kind_of(program) != NULL;
}

/* The EPCUF's FLEX has code that looks in the card, and others lack it. */
static bool reads_card(const nd_program *program)
{
    /* clang-format off */
    static const uint8_t signs[][JUMP_SIZE] = {
        {0xB7, 0xE0, 0x22}, /* STA $E022    choose a socket */
        {0xF7, 0xE0, 0x22}, /* STB $E022 */
        {0xBD, 0xFC, 0x81}, /* JSR $FC81    the monitor's search of the catalogue */
    };
    /* clang-format on */
    for (size_t i = 0; i < program->count; i++) {
        const nd_buffer *bytes = &program->segments[i].bytes;
        for (size_t at = 0; at + JUMP_SIZE <= bytes->size; at++) {
            for (size_t sign = 0; sign < ND_COUNT(signs); sign++) {
                if (memcmp(bytes->data + at, signs[sign], JUMP_SIZE) == 0) {
                    return true;
                }
            }
        }
    }
    return false;
}

static bool check_processor(const nd_program *program, nd_error *error)
{
    const flex_kind *kind = kind_of(program);
    return kind == NULL || kind->foreign == NULL ||
           ND_FAIL(error, ND_BAD_FORMAT, "this is %s, and the EPCUF has a 6809; take its FLEX-PO",
                   kind->foreign);
}

bool nd_promdisk_write_flex(nd_promdisk *set, const nd_program *program, nd_report *report,
                            nd_error *error)
{
    nd_program started = *program;
    if (!started.has_entry && loaded_at(program, FLEX_COLD_START) >= 0) {
        started.has_entry = true;
        started.entry = FLEX_COLD_START;
        nd_report_add(report, ND_ODDITY, "no-start", NULL,
                      "has no start address, and will start at FLEX's cold start, $%04X; a real "
                      "machine needs its drivers in the same file",
                      FLEX_COLD_START);
    }
    if (!check_processor(&started, error) || !nd_promdisk_check_program(&started, error) ||
        !nd_promdisk_open_chip(set, ND_PROMDISK_FLEX_SOCKET, ND_PROMDISK_SIZE_2764, error)) {
        return false;
    }
    nd_buffer *chip = &set->chips[ND_PROMDISK_FLEX_SOCKET];
    if (!check_size(&started, chip->size - ND_PROMDISK_TRAILER_SIZE, error)) {
        return false;
    }
    nd_promdisk_pack(&started, chip->data);
    return true;
}

static void verify_flex(const nd_promdisk_command *flex, nd_report *report)
{
    nd_error fault;
    if (!check_processor(&flex->program, &fault)) {
        nd_report_add(report, ND_DAMAGE, "wrong-processor", flex->name, "%s", fault.message);
    } else if (!reads_card(&flex->program)) {
        nd_report_add(report, ND_ODDITY, "no-hook", flex->name,
                      "%s never looks in the promdisk, so on a real machine the commands will not "
                      "be found; the EPCUF's own FLEX-PO does",
                      nd_promdisk_is_flex(&flex->program) ? "this FLEX"
                                                          : "this is no FLEX that we know and");
    }
}

static bool verify_slot(const nd_promdisk *set, const slot *slot, nd_report *report,
                        nd_error *error)
{
    nd_program program = {0};
    bool loads = nd_promdisk_read_program(set, ND_PROMDISK_CATALOGUE_SOCKET, slot->offset, &program,
                                          NULL, error);
    nd_program_free(&program);
    if (!loads && error->status == ND_DAMAGED) {
        nd_report_add(report, ND_DAMAGE, "bad-program", NULL,
                      "the program at $%04zX, which %s runs: %s", slot->offset, slot->occasion,
                      error->message);
        return true;
    }
    return loads;
}

bool nd_promdisk_verify_fixed(const nd_promdisk *set, const nd_promdisk_listing *listing,
                              nd_report *report, nd_error *error)
{
    for (size_t i = 0; is_marked(set) && i < ND_COUNT(slots); i++) {
        if (!verify_slot(set, &slots[i], report, error)) {
            return false;
        }
    }
    if (has_old_function_key(set)) {
        nd_report_add(report, ND_NOTE, "old-function-key", NULL,
                      "socket 12 has the program of release 1.0.0 at $%04X, so Ctrl-U and an "
                      "unknown key end whatever is running, such as BASIC",
                      ND_PROMDISK_FUNCTION_KEY_PROGRAM);
    }
    if (listing->has_flex && listing->flex.is_whole) {
        verify_flex(&listing->flex, report);
    }
    return true;
}
