/* Reading a promdisk the way that the monitor's loader does, and stopping where it would crash. */
#include "rom/promdisk_layout.h"

#include <stdio.h>
#include <stdlib.h>

/* A whole card holds far fewer; a catalogue whose entries all lead into one long program, more. */
enum { MOST_LISTED_BYTES = 16 << 20 };

typedef struct loader {
    const nd_promdisk *set;
    unsigned socket;
    size_t offset;
    size_t end;       /* of the chip's data */
    unsigned entered; /* a bit for each socket that a link has led to */
    size_t *reach;
} loader;

static bool enter_chip(loader *loader, unsigned socket, size_t offset, nd_error *error)
{
    if (socket >= ND_PROMDISK_SOCKETS) {
        return ND_FAIL(error, ND_DAMAGED, "the card has no socket %u", socket);
    }
    size_t size = loader->set->chips[socket].size;
    if (!nd_promdisk_takes(size)) {
        return ND_FAIL(error, ND_DAMAGED, "socket %u %s", socket,
                       size == 0 ? "is empty" : "holds no whole chip");
    }
    /* A small chip has no pins for the high address lines, and so repeats. */
    loader->socket = socket;
    loader->offset = offset % size;
    loader->end = size - ND_PROMDISK_TRAILER_SIZE;
    return true;
}

static bool follow_link(loader *loader, nd_error *error)
{
    unsigned from = loader->socket;
    unsigned link = loader->set->chips[from].data[loader->end + ND_PROMDISK_TRAILER_LINK];
    if (link == ND_PROMDISK_BLANK) {
        return ND_FAIL(error, ND_DAMAGED, "runs off the end of socket %u, which has no link", from);
    }
    if (!enter_chip(loader, link, 0, error)) {
        return ND_FAIL(error, ND_DAMAGED, "goes on where socket %u links to, but %s", from,
                       error->message);
    }
    if (link >= ND_PROMDISK_CATALOGUE_SOCKET || (loader->entered & 1U << link) != 0) {
        return ND_FAIL(error, ND_DAMAGED,
                       "goes on where socket %u links to, in socket %u, which %s", from, link,
                       link >= ND_PROMDISK_CATALOGUE_SOCKET ? "begins with something else"
                                                            : "it has been through");
    }
    loader->entered |= 1U << link;
    return true;
}

/* Takes up to `count` bytes from the present chip. */
static nd_span take(loader *loader, size_t count)
{
    nd_span bytes = {loader->set->chips[loader->socket].data + loader->offset,
                     nd_min(count, loader->end - loader->offset)};
    loader->offset += bytes.size;
    if (loader->reach != NULL) {
        loader->reach[loader->socket] = nd_max(loader->reach[loader->socket], loader->offset);
    }
    return bytes;
}

static bool read_data(loader *loader, size_t address, size_t last, nd_program *program,
                      nd_error *error)
{
    while (address <= last) {
        if (loader->offset == loader->end && !follow_link(loader, error)) {
            return false;
        }
        size_t before = loader->offset;
        nd_span bytes = take(loader, last - address + 1);
        if (loader->socket == ND_PROMDISK_CATALOGUE_SOCKET && before < ND_PROMDISK_SIZE_27256 &&
            loader->offset > ND_PROMDISK_CATALOGUE) {
            return ND_FAIL(error, ND_DAMAGED, "runs into the catalogue at $%04X in socket %u",
                           ND_PROMDISK_CATALOGUE, loader->socket);
        }
        if (!nd_program_add(program, (uint32_t)address, bytes, error)) {
            return false;
        }
        address += bytes.size;
    }
    return true;
}

static bool read_segment(loader *loader, nd_program *program, nd_error *error)
{
    /* The loader looks for the end of a chip only after a byte of data. */
    if (loader->offset + ND_PROMDISK_HEADER_SIZE >= loader->end) {
        return ND_FAIL(error, ND_DAMAGED,
                       "the segment header at $%04zX in socket %u runs into the chip's trailer",
                       loader->offset, loader->socket);
    }
    size_t offset = loader->offset;
    nd_span header = take(loader, ND_PROMDISK_HEADER_SIZE);
    size_t first = nd_get_be16(header.data);
    size_t last = nd_get_be16(header.data + ND_PROMDISK_HEADER_LAST);
    size_t start = nd_get_be16(header.data + ND_PROMDISK_HEADER_START);
    if (nd_all_equal(header.data, header.size, ND_PROMDISK_BLANK)) {
        return ND_FAIL(error, ND_DAMAGED, "socket %u is blank at $%04zX, where a segment should be",
                       loader->socket, offset);
    }
    if (last < first) {
        return ND_FAIL(
            error, ND_DAMAGED,
            "the segment at $%04zX in socket %u ends at $%04zX, before it begins at $%04zX", offset,
            loader->socket, last, first);
    }
    if (!nd_promdisk_check_range(first, last, error)) {
        error->status = ND_DAMAGED;
        return ND_FAIL_IN(error, "at $%04zX in socket %u", offset, loader->socket);
    }
    if (!read_data(loader, first, last, program, error)) {
        return false;
    }
    program->has_entry = start != ND_PROMDISK_MORE_SEGMENTS;
    program->entry = (uint32_t)start;
    return program->has_entry || loader->offset < loader->end || follow_link(loader, error);
}

bool nd_promdisk_read_program(const nd_promdisk *set, unsigned socket, size_t offset,
                              nd_program *program, size_t reach[ND_PROMDISK_SOCKETS],
                              nd_error *error)
{
    loader loader = {.set = set, .reach = reach};
    bool done = enter_chip(&loader, socket, offset, error);
    loader.entered = done ? 1U << socket : 0;
    while (done && !program->has_entry) {
        done = read_segment(&loader, program, error);
    }
    return done;
}

static bool read_command(const nd_promdisk *set, nd_promdisk_command *command,
                         nd_promdisk_listing *listing, nd_report *report, nd_error *error)
{
    command->is_whole = nd_promdisk_read_program(set, command->socket, command->offset,
                                                 &command->program, listing->reach, error);
    if (!command->is_whole && error->status == ND_DAMAGED) {
        nd_report_add(report, ND_DAMAGE, "bad-program", command->name, "%s", error->message);
    }
    return command->is_whole || error->status == ND_DAMAGED;
}

/* Takes the entry at the front of `rest`; false if it is cut off. Odd characters become '?'. */
static bool take_entry(nd_span *rest, nd_promdisk_command *command, size_t *name_length)
{
    *name_length = strnlen((const char *)rest->data, rest->size);
    if (*name_length + ND_PROMDISK_ENTRY_TAIL > rest->size) {
        return false;
    }
    const uint8_t *place = rest->data + *name_length + 1;
    *command = (nd_promdisk_command){.socket = place[0], .offset = nd_get_be16(place + 1)};
    for (size_t i = 0; i < nd_min(*name_length, ND_PROMDISK_NAME_SIZE - 1); i++) {
        bool is_printable = rest->data[i] > ' ' && rest->data[i] <= '~';
        command->name[i] = (char)(is_printable ? rest->data[i] : '?');
    }
    *rest = nd_span_from(*rest, *name_length + ND_PROMDISK_ENTRY_TAIL);
    return true;
}

static size_t memory_of(const nd_program *program)
{
    size_t size = program->count * sizeof *program->segments;
    for (size_t i = 0; i < program->count; i++) {
        size += program->segments[i].bytes.size;
    }
    return size;
}

static bool read_catalogue(const nd_promdisk *set, nd_promdisk_listing *listing, nd_report *report,
                           nd_error *error)
{
    const nd_buffer *chip = &set->chips[ND_PROMDISK_CATALOGUE_SOCKET];
    size_t start = ND_PROMDISK_CATALOGUE % chip->size;
    nd_span rest = {chip->data + start, chip->size - ND_PROMDISK_TRAILER_SIZE - start};
    size_t memory = 0;
    while (rest.size == 0 || rest.data[0] != ND_PROMDISK_BLANK) {
        nd_promdisk_command command;
        size_t offset = (size_t)(rest.data - chip->data);
        size_t name_length = 0;
        if (!take_entry(&rest, &command, &name_length) || memory > MOST_LISTED_BYTES) {
            nd_report_add(report, ND_DAMAGE, "bad-catalogue", NULL,
                          "the catalogue in socket 12 %s at $%04zX",
                          memory > MOST_LISTED_BYTES ? "has listed far more than a card holds"
                                                     : "has no end mark after its last entry",
                          offset);
            break;
        }
        if (name_length >= ND_PROMDISK_NAME_SIZE) {
            nd_report_add(report, ND_DAMAGE, "bad-name", command.name,
                          "the name at $%04zX in socket 12 has %zu characters", offset,
                          name_length);
        }
        nd_promdisk_command *commands =
            nd_array_grow(listing->commands, &listing->capacity, listing->count, sizeof *commands);
        if (commands == NULL) {
            return ND_FAIL_MEMORY(error);
        }
        listing->commands = commands;
        commands[listing->count++] = command;
        if (!read_command(set, &commands[listing->count - 1], listing, report, error)) {
            return false;
        }
        memory += memory_of(&commands[listing->count - 1].program);
    }
    listing->catalogue_end = (size_t)(rest.data - chip->data);
    return true;
}

bool nd_promdisk_list(const nd_promdisk *set, nd_promdisk_listing *listing, nd_report *report,
                      nd_error *error)
{
    const nd_buffer *flex = &set->chips[ND_PROMDISK_FLEX_SOCKET];
    const nd_buffer *catalogue = &set->chips[ND_PROMDISK_CATALOGUE_SOCKET];
    listing->has_flex = !nd_all_equal(flex->data, flex->size, ND_PROMDISK_BLANK);
    if (listing->has_flex) {
        listing->flex = (nd_promdisk_command){.name = "FLEX", .socket = ND_PROMDISK_FLEX_SOCKET};
        if (!read_command(set, &listing->flex, listing, report, error)) {
            return false;
        }
    }
    if (!nd_promdisk_takes(catalogue->size)) {
        bool has_commands = catalogue->size > 0 || !listing->has_flex;
        for (unsigned socket = 0; socket < ND_PROMDISK_CATALOGUE_SOCKET; socket++) {
            has_commands |= set->chips[socket].size > 0;
        }
        nd_report_add(report, has_commands ? ND_DAMAGE : ND_ODDITY, "no-catalogue", NULL,
                      "socket 12 holds no whole chip, so there is no catalogue");
        return true;
    }
    if (catalogue->data[0] != ND_PROMDISK_MARK) {
        nd_report_add(report, ND_DAMAGE, "no-mark", NULL,
                      "socket 12 begins with $%02X, not $%02X, so FLEX will not look in it",
                      catalogue->data[0], ND_PROMDISK_MARK);
    }
    return read_catalogue(set, listing, report, error);
}

const nd_promdisk_command *nd_promdisk_file_at(const nd_promdisk_listing *listing, size_t position,
                                               char name[ND_PROMDISK_FILE_NAME_SIZE])
{
    bool is_flex = position == listing->count && listing->has_flex;
    if (position >= listing->count && !is_flex) {
        return NULL;
    }
    const nd_promdisk_command *command = is_flex ? &listing->flex : &listing->commands[position];
    snprintf(name, ND_PROMDISK_FILE_NAME_SIZE, "%s.%s", command->name, is_flex ? "SYS" : "CMD");
    return command;
}

void nd_promdisk_listing_free(nd_promdisk_listing *listing)
{
    for (size_t i = 0; i < listing->count; i++) {
        nd_program_free(&listing->commands[i].program);
    }
    nd_program_free(&listing->flex.program);
    free(listing->commands);
    *listing = (nd_promdisk_listing){0};
}
