#include "rom/promdisk_builder.h"

#include "rom/promdisk_fixed.h"
#include "rom/promdisk_layout.h"

enum { MOST_SHIFTS = 64 }; /* bytes by which a program is moved before the next chip is tried */

static const char power_on_name[] = "SYSMON";

typedef struct place {
    unsigned socket;
    size_t offset;
} place;

typedef enum fit { FITS, CUTS_HEADER, RUNS_OUT } fit;

static bool has_content(const nd_buffer *chip)
{
    return !nd_all_equal(chip->data, chip->size, ND_PROMDISK_BLANK);
}

static size_t size_of(const nd_promdisk_builder *builder, unsigned socket)
{
    if (builder->set.chips[socket].size > 0) {
        return builder->set.chips[socket].size;
    }
    return builder->sizes[socket] > 0 ? builder->sizes[socket] : ND_PROMDISK_SIZE_27256;
}

/* Where a socket's room for programs ends. */
static size_t limit_of(const nd_promdisk_builder *builder, unsigned socket)
{
    if (socket == ND_PROMDISK_CATALOGUE_SOCKET) {
        return ND_PROMDISK_CATALOGUE % builder->set.chips[socket].size;
    }
    return size_of(builder, socket) - ND_PROMDISK_TRAILER_SIZE;
}

/* A chip that was burnt with another link cannot be made to lead to the next socket. */
static bool leads_on(const nd_promdisk_builder *builder, unsigned socket)
{
    const nd_buffer *chip = &builder->set.chips[socket];
    unsigned link = chip->size > 0 ? chip->data[chip->size - 1] : ND_PROMDISK_BLANK;
    return socket > 0 && (link == ND_PROMDISK_BLANK || link == socket - 1);
}

static bool open_next_chip(nd_promdisk_builder *builder, nd_error *error)
{
    nd_buffer *chip = &builder->set.chips[builder->socket];
    if (leads_on(builder, builder->socket)) {
        chip->data[chip->size - 1] = (uint8_t)(builder->socket - 1);
    }
    builder->socket--;
    builder->offset = 0;
    return nd_promdisk_open_chip(&builder->set, builder->socket, size_of(builder, builder->socket),
                                 error);
}

static bool begin_catalogue_chip(nd_promdisk_builder *builder, nd_error *error)
{
    builder->is_new = true;
    builder->socket = ND_PROMDISK_CATALOGUE_SOCKET;
    builder->offset = ND_PROMDISK_FIRST_COMMAND;
    builder->catalogue_end = ND_PROMDISK_CATALOGUE;
    if (!nd_promdisk_open_chip(&builder->set, builder->socket, ND_PROMDISK_SIZE_27256, error)) {
        return false;
    }
    nd_promdisk_write_monitor_programs(&builder->set);
    return true;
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

static bool check_sound(const nd_promdisk *set, nd_error *error)
{
    nd_report report = {0};
    bool done = nd_promdisk_verify(set, &report, error);
    if (done && !nd_report_check(&report, error)) {
        done = ND_FAIL(error, ND_DAMAGED, "the set is damaged (%s); build it anew", error->message);
    }
    nd_report_free(&report);
    return done;
}

bool nd_promdisk_begin(nd_promdisk_builder *builder, nd_error *error)
{
    bool is_empty = true;
    for (unsigned socket = 0; socket < ND_PROMDISK_SOCKETS; socket++) {
        is_empty = is_empty && builder->set.chips[socket].size == 0;
    }
    if (!is_empty && !check_sound(&builder->set, error)) {
        return false;
    }
    if (builder->set.chips[ND_PROMDISK_CATALOGUE_SOCKET].size == 0) {
        return begin_catalogue_chip(builder, error);
    }
    nd_promdisk_listing listing = {0};
    bool done = nd_promdisk_list(&builder->set, &listing, NULL, error);
    if (done) {
        find_blank_space(builder, &listing);
    }
    nd_promdisk_listing_free(&listing);
    return done;
}

size_t nd_promdisk_find_entry(const nd_promdisk_builder *builder, const char *name)
{
    const char *chip = (const char *)builder->set.chips[ND_PROMDISK_CATALOGUE_SOCKET].data;
    size_t offset = limit_of(builder, ND_PROMDISK_CATALOGUE_SOCKET);
    while (offset < builder->catalogue_end && strcmp(chip + offset, name) != 0) {
        offset += strlen(chip + offset) + ND_PROMDISK_ENTRY_TAIL;
    }
    return offset;
}

static bool takes_power_on_place(const nd_promdisk_builder *builder, const char *name)
{
    return builder->is_new && strcmp(name, power_on_name) == 0;
}

bool nd_promdisk_check_command(const nd_promdisk_builder *builder, const char *name,
                               const nd_program *program, nd_error *error)
{
    if (!nd_promdisk_check_name(name, error) || !nd_promdisk_check_program(program, error)) {
        return false;
    }
    if (nd_promdisk_find_entry(builder, name) < builder->catalogue_end) {
        return ND_FAIL(error, ND_EXISTS, "duplicate name: the set has %s.CMD already", name);
    }
    return !takes_power_on_place(builder, name) || nd_promdisk_check_power_on(program, error);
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
    size_t size = nd_promdisk_packed_size(program);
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
    if (nd_buffer_extend(&packed, nd_promdisk_packed_size(program)) == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    nd_promdisk_pack(program, packed.data);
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

static void write_entry(nd_promdisk_builder *builder, size_t offset, const char *name, place at)
{
    uint8_t *entry = builder->set.chips[ND_PROMDISK_CATALOGUE_SOCKET].data + offset;
    size_t length = strlen(name);
    memmove(entry + length + ND_PROMDISK_ENTRY_TAIL, entry, builder->catalogue_end - offset);
    memcpy(entry, name, length + 1);
    entry[length + 1] = (uint8_t)at.socket;
    nd_put_be16(entry + length + 2, at.offset);
    builder->catalogue_end += length + ND_PROMDISK_ENTRY_TAIL;
}

bool nd_promdisk_add_command(nd_promdisk_builder *builder, const char *name,
                             const nd_program *program, nd_report *report, nd_error *error)
{
    if (!nd_promdisk_check_command(builder, name, program, error) ||
        !check_catalogue(builder, name, error)) {
        return false;
    }
    place at = {ND_PROMDISK_CATALOGUE_SOCKET, ND_PROMDISK_POWER_ON_PROGRAM};
    if (takes_power_on_place(builder, name)) {
        nd_promdisk_write_power_on(&builder->set, program);
    } else if (!find_place(builder, program, &at)) {
        return fail_full(builder, program, error);
    } else if (!write_at(builder, at, program, error)) {
        return false;
    }
    write_entry(builder, builder->catalogue_end, name, at);
    if (!builder->is_new && strcmp(name, power_on_name) == 0) {
        nd_report_add(
            report, ND_ODDITY, "sysmon", NULL,
            "added as a command only; to have a key at power-on run it, build the set anew");
    }
    return true;
}

/* Socket 12 is erased for the catalogue's sake, so the room that a command had there is freed. */
static void blank_program(nd_promdisk *set, place at, size_t end, const nd_promdisk_listing *rest)
{
    for (size_t i = 0; i < rest->count; i++) {
        const nd_promdisk_command *other = &rest->commands[i];
        if (other->socket == at.socket && other->offset >= at.offset && other->offset < end) {
            return; /* it has a second name */
        }
    }
    if (at.offset == ND_PROMDISK_POWER_ON_PROGRAM) {
        nd_promdisk_write_power_on(set, NULL);
    } else if (at.offset >= ND_PROMDISK_FIRST_COMMAND && at.offset < end) {
        memset(set->chips[at.socket].data + at.offset, ND_PROMDISK_BLANK, end - at.offset);
    }
}

/* Other chips keep what a command left in them, to be spared erasing, until nothing else is. */
static void drop_vacated_chips(nd_promdisk_builder *builder, const size_t vacated[],
                               const nd_promdisk_listing *rest)
{
    nd_buffer *chips = builder->set.chips;
    for (unsigned socket = 0; socket < ND_PROMDISK_CATALOGUE_SOCKET; socket++) {
        if (vacated[socket] > 0 && rest->reach[socket] == 0) {
            builder->sizes[socket] = chips[socket].size;
            nd_buffer_free(&chips[socket]);
        }
    }
    nd_buffer *first = &chips[ND_PROMDISK_CATALOGUE_SOCKET];
    if (first->data[first->size - 1] == ND_PROMDISK_CATALOGUE_SOCKET - 1 && first[-1].size == 0) {
        first->data[first->size - 1] = ND_PROMDISK_BLANK;
    }
}

/* Takes an entry out of the catalogue, and returns where it led. */
static place cut_entry(nd_promdisk_builder *builder, size_t offset)
{
    uint8_t *chip = builder->set.chips[ND_PROMDISK_CATALOGUE_SOCKET].data;
    size_t length = strlen((const char *)chip + offset);
    size_t size = length + ND_PROMDISK_ENTRY_TAIL;
    place at = {chip[offset + length + 1], nd_get_be16(chip + offset + length + 2)};
    builder->catalogue_end -= size;
    memmove(chip + offset, chip + offset + size, builder->catalogue_end - offset);
    memset(chip + builder->catalogue_end, ND_PROMDISK_BLANK, size);
    return at;
}

bool nd_promdisk_remove_command(nd_promdisk_builder *builder, const char *name, nd_error *error)
{
    size_t entry = nd_promdisk_find_entry(builder, name);
    if (entry == builder->catalogue_end) {
        return ND_FAIL(error, ND_NOT_FOUND, "the set has no %s.CMD", name);
    }
    place at = cut_entry(builder, entry);
    size_t vacated[ND_PROMDISK_SOCKETS] = {0};
    nd_program program = {0};
    nd_promdisk_listing rest = {0};
    bool done =
        nd_promdisk_read_program(&builder->set, at.socket, at.offset, &program, vacated, error) &&
        nd_promdisk_list(&builder->set, &rest, NULL, error);
    if (done && at.socket == ND_PROMDISK_CATALOGUE_SOCKET) {
        blank_program(&builder->set, at, vacated[at.socket], &rest);
    }
    if (done) {
        drop_vacated_chips(builder, vacated, &rest);
        nd_promdisk_mend_function_key(&builder->set);
        find_blank_space(builder, &rest);
        builder->is_new = true;
    }
    nd_promdisk_listing_free(&rest);
    nd_program_free(&program);
    return done;
}

void nd_promdisk_move_entry(nd_promdisk_builder *builder, const char *name, size_t offset)
{
    place at = cut_entry(builder, nd_promdisk_find_entry(builder, name));
    write_entry(builder, offset, name, at);
}
