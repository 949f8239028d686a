#include "rom/promdisk_builder.h"

#include "rom/promdisk_layout.h"

enum {
    COMMAND_AREA = 0xC100,
    FLEX_COLD_START = 0xCD00,
    MOST_SHIFTS = 64, /* bytes by which a program is moved before the next chip is tried */
};

static const char power_on_name[] = "SYSMON";

/* clang-format off */
static const uint8_t power_on_code[] = {
    0x6E, 0x9F, 0xF8, 0x00, /* JMP [$F800]  restart the monitor */
};
static const uint8_t function_key_code[] = {
    0xBD, 0xFD, 0xC4,       /* JSR $FDC4    clear the status line */
    0x7E, 0xCD, 0x03,       /* JMP $CD03    back to FLEX */
};
/* clang-format on */

typedef struct place {
    unsigned socket;
    size_t offset;
} place;

typedef enum fit { FITS, CUTS_HEADER, RUNS_OUT } fit;

static bool has_content(const nd_buffer *chip)
{
    return !nd_all_equal(chip->data, chip->size, ND_PROMDISK_BLANK);
}

/* Where a socket's room for programs ends. */
static size_t limit_of(const nd_promdisk_builder *builder, unsigned socket)
{
    size_t size = builder->set.chips[socket].size;
    if (socket == ND_PROMDISK_CATALOGUE_SOCKET) {
        return ND_PROMDISK_CATALOGUE % size;
    }
    return (size > 0 ? size : builder->sizes[socket]) - ND_PROMDISK_TRAILER_SIZE;
}

/* A chip that was burnt with another link cannot be made to lead to the next socket. */
static bool leads_on(const nd_promdisk_builder *builder, unsigned socket)
{
    const nd_buffer *chip = &builder->set.chips[socket];
    unsigned link = chip->size > 0 ? chip->data[chip->size - 1] : ND_PROMDISK_BLANK;
    return socket > 0 && (link == ND_PROMDISK_BLANK || link == socket - 1);
}

static bool open_chip(nd_promdisk *set, unsigned socket, size_t size, nd_error *error)
{
    nd_buffer *chip = &set->chips[socket];
    nd_buffer_fill(chip, ND_PROMDISK_BLANK, chip->size == 0 ? size : 0);
    if (!nd_buffer_check(chip, error)) {
        return false;
    }
    nd_promdisk_make_trailer(chip->size, chip->data + chip->size - ND_PROMDISK_TRAILER_SIZE);
    return true;
}

static bool open_next_chip(nd_promdisk_builder *builder, nd_error *error)
{
    nd_buffer *chip = &builder->set.chips[builder->socket];
    if (leads_on(builder, builder->socket)) {
        chip->data[chip->size - 1] = (uint8_t)(builder->socket - 1);
    }
    builder->socket--;
    builder->offset = 0;
    return open_chip(&builder->set, builder->socket, builder->sizes[builder->socket], error);
}

static size_t packed_size(const nd_program *program)
{
    size_t size = program->count * ND_PROMDISK_HEADER_SIZE;
    for (size_t i = 0; i < program->count; i++) {
        size += program->segments[i].bytes.size;
    }
    return size;
}

/* Writes packed_size bytes. */
static void pack(const nd_program *program, uint8_t *packed)
{
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        nd_put_be16(packed, segment->address);
        nd_put_be16(packed + ND_PROMDISK_HEADER_LAST, segment->address + segment->bytes.size - 1);
        nd_put_be16(packed + ND_PROMDISK_HEADER_START,
                    i + 1 < program->count ? ND_PROMDISK_MORE_SEGMENTS : program->entry);
        memcpy(packed + ND_PROMDISK_HEADER_SIZE, segment->bytes.data, segment->bytes.size);
        packed += ND_PROMDISK_HEADER_SIZE + segment->bytes.size;
    }
}

static bool check_size(const nd_program *program, size_t room, nd_error *error)
{
    size_t size = packed_size(program);
    return size <= room ||
           ND_FAIL(error, ND_FULL, "needs %zu bytes, %zu more than the %zu that its place holds",
                   size, size - room, room);
}

/* Writes a program into room that is its alone. */
static bool write_fixed(nd_buffer *chip, size_t offset, size_t end, const nd_program *program,
                        nd_error *error)
{
    if (!check_size(program, end - offset, error)) {
        return false;
    }
    memset(chip->data + offset, ND_PROMDISK_BLANK, end - offset);
    pack(program, chip->data + offset);
    return true;
}

static bool write_code(nd_buffer *chip, size_t offset, size_t end, nd_span code, nd_error *error)
{
    nd_program program = {.has_entry = true, .entry = COMMAND_AREA};
    bool done = nd_program_add(&program, COMMAND_AREA, code, error) &&
                write_fixed(chip, offset, end, &program, error);
    nd_program_free(&program);
    return done;
}

static bool begin_catalogue_chip(nd_promdisk_builder *builder, nd_error *error)
{
    nd_buffer *chip = &builder->set.chips[ND_PROMDISK_CATALOGUE_SOCKET];
    builder->is_new = true;
    builder->socket = ND_PROMDISK_CATALOGUE_SOCKET;
    builder->offset = ND_PROMDISK_FIRST_COMMAND;
    builder->catalogue_end = ND_PROMDISK_CATALOGUE;
    if (!open_chip(&builder->set, builder->socket, ND_PROMDISK_SIZE_27256, error)) {
        return false;
    }
    chip->data[0] = ND_PROMDISK_MARK;
    return write_code(chip, ND_PROMDISK_POWER_ON_PROGRAM, ND_PROMDISK_FUNCTION_KEY_PROGRAM,
                      (nd_span){power_on_code, sizeof power_on_code}, error) &&
           write_code(chip, ND_PROMDISK_FUNCTION_KEY_PROGRAM, ND_PROMDISK_FIRST_COMMAND,
                      (nd_span){function_key_code, sizeof function_key_code}, error);
}

/* A program may end in bytes that look blank, and a chip may hold more than is catalogued. */
static void find_blank_space(nd_promdisk_builder *builder, const nd_promdisk_listing *listing)
{
    unsigned socket = 0;
    while (!has_content(&builder->set.chips[socket])) {
        socket++;
    }
    size_t least = socket == ND_PROMDISK_CATALOGUE_SOCKET ? ND_PROMDISK_FIRST_COMMAND : 0;
    size_t offset = limit_of(builder, socket);
    while (offset > nd_max(least, listing->reach[socket]) &&
           builder->set.chips[socket].data[offset - 1] == ND_PROMDISK_BLANK) {
        offset--;
    }
    builder->socket = socket;
    builder->offset = offset;
    builder->catalogue_end = listing->catalogue_end;
}

bool nd_promdisk_begin(nd_promdisk_builder *builder, nd_error *error)
{
    bool is_empty = true;
    for (unsigned socket = 0; socket < ND_PROMDISK_SOCKETS; socket++) {
        is_empty = is_empty && builder->set.chips[socket].size == 0;
    }
    nd_report report = {0};
    nd_promdisk_listing listing = {0};
    bool done =
        is_empty ||
        (nd_promdisk_verify(&builder->set, &report, error) &&
         (nd_report_check(&report, error) ||
          ND_FAIL(error, ND_DAMAGED, "the set is damaged (%s); build it anew", error->message)));
    if (done && builder->set.chips[ND_PROMDISK_CATALOGUE_SOCKET].size == 0) {
        done = begin_catalogue_chip(builder, error);
    } else if (done && (done = nd_promdisk_list(&builder->set, &listing, NULL, error))) {
        find_blank_space(builder, &listing);
    }
    nd_promdisk_listing_free(&listing);
    nd_report_free(&report);
    return done;
}

static bool check_program(const nd_program *program, nd_error *error)
{
    if (program->count == 0) {
        return ND_FAIL(error, ND_INVALID, "loads nothing");
    }
    if (!program->has_entry || program->entry == ND_PROMDISK_MORE_SEGMENTS) {
        return ND_FAIL(error, ND_INVALID,
                       "has no start address, which the promdisk's loader needs; give it one");
    }
    if (!nd_program_check_16_bits(program, error)) {
        return false;
    }
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        if (!nd_promdisk_check_range(segment->address, segment->address + segment->bytes.size - 1,
                                     error)) {
            return false;
        }
    }
    return true;
}

static bool check_name_is_free(const nd_promdisk_builder *builder, const char *name,
                               nd_error *error)
{
    const nd_buffer *chip = &builder->set.chips[ND_PROMDISK_CATALOGUE_SOCKET];
    size_t offset = limit_of(builder, ND_PROMDISK_CATALOGUE_SOCKET);
    while (offset < builder->catalogue_end) {
        const char *held = (const char *)chip->data + offset;
        if (strcmp(held, name) == 0) {
            return ND_FAIL(error, ND_INVALID, "duplicate name: the set has %s.CMD already", name);
        }
        offset += strlen(held) + ND_PROMDISK_ENTRY_TAIL;
    }
    return true;
}

bool nd_promdisk_check_command(const nd_promdisk_builder *builder, const char *name,
                               const nd_program *program, nd_error *error)
{
    return nd_promdisk_check_name(name, error) && check_program(program, error) &&
           check_name_is_free(builder, name, error) &&
           (!builder->is_new || strcmp(name, power_on_name) != 0 ||
            check_size(program, ND_PROMDISK_FUNCTION_KEY_PROGRAM - ND_PROMDISK_POWER_ON_PROGRAM,
                       error));
}

static fit try_place(const nd_promdisk_builder *builder, const nd_program *program, place at)
{
    for (size_t i = 0; i < program->count; i++) {
        size_t limit = limit_of(builder, at.socket);
        if (at.offset != limit && at.offset + ND_PROMDISK_HEADER_SIZE >= limit) {
            return CUTS_HEADER;
        }
        at.offset += ND_PROMDISK_HEADER_SIZE + program->segments[i].bytes.size;
        while (at.offset > limit) {
            if (at.socket == ND_PROMDISK_CATALOGUE_SOCKET || !leads_on(builder, at.socket)) {
                return RUNS_OUT;
            }
            at.offset -= limit;
            limit = limit_of(builder, --at.socket);
        }
    }
    return FITS;
}

/* Segments cannot be padded apart, so a header is kept off a trailer by moving the whole program.
 */
static bool find_place(const nd_promdisk_builder *builder, const nd_program *program, place *at)
{
    for (*at = (place){builder->socket, builder->offset};; *at = (place){at->socket - 1, 0}) {
        size_t end = nd_min(at->offset + MOST_SHIFTS, limit_of(builder, at->socket));
        for (fit outcome = CUTS_HEADER; outcome == CUTS_HEADER && at->offset < end; at->offset++) {
            outcome = try_place(builder, program, *at);
            if (outcome == FITS) {
                return true;
            }
        }
        if (at->socket == 0) {
            return false;
        }
    }
}

static bool fail_full(const nd_promdisk_builder *builder, const nd_program *program,
                      nd_error *error)
{
    size_t size = packed_size(program);
    size_t here = limit_of(builder, builder->socket) - builder->offset;
    size_t room = builder->socket == ND_PROMDISK_CATALOGUE_SOCKET ? 0 : here;
    for (unsigned socket = 0; socket < builder->socket; socket++) {
        room += limit_of(builder, socket);
    }
    if (size <= room) {
        return ND_FAIL(error, ND_FULL,
                       "the card is full: its %zu bytes cannot be placed in the last %zu without a "
                       "segment header in a chip's trailer; put it earlier",
                       size, room);
    }
    return ND_FAIL(error, ND_FULL, "the card is full: needs %zu bytes, %zu more than the %zu left",
                   size, size - room, room);
}

static bool write_at(nd_promdisk_builder *builder, place at, const nd_program *program,
                     nd_error *error)
{
    nd_buffer packed = {0};
    if (nd_buffer_extend(&packed, packed_size(program)) == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    pack(program, packed.data);
    bool done = true;
    while (done && builder->socket > at.socket) {
        done = open_next_chip(builder, error);
    }
    builder->offset = at.offset;
    for (nd_span rest = nd_buffer_span(&packed); done && rest.size > 0;) {
        size_t count = nd_min(rest.size, limit_of(builder, builder->socket) - builder->offset);
        memcpy(builder->set.chips[builder->socket].data + builder->offset, rest.data, count);
        builder->offset += count;
        rest = nd_span_from(rest, count);
        done = rest.size == 0 || open_next_chip(builder, error);
    }
    nd_buffer_free(&packed);
    return done;
}

static bool check_catalogue(const nd_promdisk_builder *builder, const char *name, nd_error *error)
{
    const nd_buffer *chip = &builder->set.chips[ND_PROMDISK_CATALOGUE_SOCKET];
    size_t offset = builder->catalogue_end;
    size_t needed = strlen(name) + ND_PROMDISK_ENTRY_TAIL + 1; /* and the end mark */
    size_t room = 0;
    while (room < needed && offset + room < chip->size - ND_PROMDISK_TRAILER_SIZE &&
           chip->data[offset + room] == ND_PROMDISK_BLANK) {
        room++;
    }
    return room == needed ||
           ND_FAIL(error, ND_FULL,
                   "the catalogue is full: its entry needs %zu bytes, %zu more than are left",
                   needed - 1, needed - room);
}

static void write_entry(nd_promdisk_builder *builder, const char *name, place at)
{
    uint8_t *entry = builder->set.chips[ND_PROMDISK_CATALOGUE_SOCKET].data + builder->catalogue_end;
    size_t size = strlen(name) + 1;
    memcpy(entry, name, size);
    entry[size] = (uint8_t)at.socket;
    nd_put_be16(entry + size + 1, at.offset);
    builder->catalogue_end += strlen(name) + ND_PROMDISK_ENTRY_TAIL;
}

bool nd_promdisk_add_command(nd_promdisk_builder *builder, const char *name,
                             const nd_program *program, nd_report *report, nd_error *error)
{
    if (!nd_promdisk_check_command(builder, name, program, error) ||
        !check_catalogue(builder, name, error)) {
        return false;
    }
    bool is_sysmon = strcmp(name, power_on_name) == 0;
    place at = {ND_PROMDISK_CATALOGUE_SOCKET, ND_PROMDISK_POWER_ON_PROGRAM};
    bool done = is_sysmon && builder->is_new
                    ? write_fixed(&builder->set.chips[at.socket], at.offset,
                                  ND_PROMDISK_FUNCTION_KEY_PROGRAM, program, error)
                    : (find_place(builder, program, &at) || fail_full(builder, program, error)) &&
                          write_at(builder, at, program, error);
    if (done) {
        write_entry(builder, name, at);
    }
    if (is_sysmon && !builder->is_new) {
        nd_report_add(
            report, ND_ODDITY, "sysmon", NULL,
            "added as a command only; to have a key at power-on run it, build the set anew");
    }
    return done;
}

bool nd_promdisk_add_flex(nd_promdisk_builder *builder, const nd_program *program,
                          nd_report *report, nd_error *error)
{
    nd_buffer *chip = &builder->set.chips[ND_PROMDISK_FLEX_SOCKET];
    if (has_content(chip)) {
        return ND_FAIL(error, ND_INVALID, "socket 13 holds FLEX already; build the set anew");
    }
    nd_program started = *program;
    for (size_t i = 0; !started.has_entry && i < program->count; i++) {
        if (FLEX_COLD_START - program->segments[i].address < program->segments[i].bytes.size) {
            started.has_entry = true;
            started.entry = FLEX_COLD_START;
            nd_report_add(
                report, ND_ODDITY, "no-start", NULL,
                "has no start address, and will start at FLEX's cold start, $%04X; a real "
                "machine needs its drivers in the same file",
                FLEX_COLD_START);
        }
    }
    return check_program(&started, error) &&
           open_chip(&builder->set, ND_PROMDISK_FLEX_SOCKET, ND_PROMDISK_SIZE_2764, error) &&
           write_fixed(chip, 0, chip->size - ND_PROMDISK_TRAILER_SIZE, &started, error);
}
