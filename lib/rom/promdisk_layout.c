/* A set's chips, and the rules for what may go into them. */
#include "rom/promdisk_layout.h"

#include "base/text.h"

#include <stdio.h>

static const struct {
    size_t first;
    size_t last;
    const char *what;
} loader_needs[] = {
    {.first = 0xE020, .last = 0xE023, .what = "the ports of the EPROM card"},
    {.first = 0xE742, .last = 0xE7FF, .what = "the loader's own variables"},
    {.first = 0xFFF0, .last = 0xFFFF, .what = "the memory map registers"},
};

void nd_promdisk_free(nd_promdisk *set)
{
    for (unsigned socket = 0; socket < ND_PROMDISK_SOCKETS; socket++) {
        nd_buffer_free(&set->chips[socket]);
    }
}

bool nd_promdisk_copy(const nd_promdisk *set, nd_promdisk *copy, nd_error *error)
{
    for (unsigned socket = 0; socket < ND_PROMDISK_SOCKETS; socket++) {
        nd_buffer_append(&copy->chips[socket], set->chips[socket].data, set->chips[socket].size);
        if (!nd_buffer_check(&copy->chips[socket], error)) {
            return false;
        }
    }
    return true;
}

const char *nd_promdisk_file_name(unsigned socket, char name[ND_PROMDISK_FILE_NAME_SIZE])
{
    snprintf(name, ND_PROMDISK_FILE_NAME_SIZE, "eprom%02u.bin", socket % ND_PROMDISK_SOCKETS);
    return name;
}

/* A set may have been through a DOS machine with a programmer. */
unsigned nd_promdisk_socket_of(const char *file_name)
{
    char wanted[ND_PROMDISK_FILE_NAME_SIZE];
    unsigned socket = 0;
    while (socket < ND_PROMDISK_SOCKETS &&
           !nd_text_is(nd_span_of_text(file_name), nd_promdisk_file_name(socket, wanted))) {
        socket++;
    }
    return socket;
}

nd_promdisk_change nd_promdisk_compare(const nd_promdisk *before, const nd_promdisk *after,
                                       unsigned socket)
{
    nd_span held = nd_buffer_span(&before->chips[socket]);
    nd_span wanted = nd_buffer_span(&after->chips[socket]);
    if (nd_span_equal(held, wanted)) {
        return ND_PROMDISK_KEEP;
    }
    if (held.size != wanted.size) {
        return wanted.size == 0 ? ND_PROMDISK_TAKE_OUT : ND_PROMDISK_BURN_NEW;
    }
    for (size_t i = 0; i < held.size; i++) {
        if ((held.data[i] & wanted.data[i]) != wanted.data[i]) {
            return ND_PROMDISK_ERASE;
        }
    }
    return ND_PROMDISK_BURN_OVER;
}

bool nd_promdisk_check_range(size_t first, size_t last, nd_error *error)
{
    for (size_t i = 0; i < ND_COUNT(loader_needs); i++) {
        if (first <= loader_needs[i].last && last >= loader_needs[i].first) {
            return ND_FAIL(error, ND_INVALID,
                           "the segment $%04zX-$%04zX loads over %s at $%04zX-$%04zX", first, last,
                           loader_needs[i].what, loader_needs[i].first, loader_needs[i].last);
        }
    }
    return true;
}

bool nd_promdisk_check_name(const char *name, nd_error *error)
{
    size_t length = strlen(name);
    bool is_legal = name[0] >= 'A' && name[0] <= 'Z' && length < ND_PROMDISK_NAME_SIZE &&
                    strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_") == length;
    return is_legal || ND_FAIL(error, ND_INVALID,
                               "FLEX cannot ask for this name: a command has a capital letter and "
                               "up to 7 more capitals, digits, - or _");
}

bool nd_promdisk_check_program(const nd_program *program, nd_error *error)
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

bool nd_promdisk_open_chip(nd_promdisk *set, unsigned socket, size_t size, nd_error *error)
{
    nd_buffer *chip = &set->chips[socket];
    nd_buffer_fill(chip, ND_PROMDISK_BLANK, chip->size == 0 ? size : 0);
    if (!nd_buffer_check(chip, error)) {
        return false;
    }
    nd_promdisk_make_trailer(chip->size, chip->data + chip->size - ND_PROMDISK_TRAILER_SIZE);
    return true;
}

size_t nd_promdisk_packed_size(const nd_program *program)
{
    size_t size = program->count * ND_PROMDISK_HEADER_SIZE;
    for (size_t i = 0; i < program->count; i++) {
        size += program->segments[i].bytes.size;
    }
    return size;
}

void nd_promdisk_pack(const nd_program *program, uint8_t *packed)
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
