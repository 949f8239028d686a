/* Collecting segments, and laying them out as memory. */
#include "program/program.h"

#include "base/limits.h"

#include <inttypes.h>
#include <stdlib.h>

/* Each segment costs an allocation, so scattered single bytes could exhaust the memory. */
enum { MOST_SEGMENTS = 1 << 20 };

static uint64_t end_of(const nd_segment *segment)
{
    return (uint64_t)segment->address + segment->bytes.size;
}

/* The segment that bytes for this address are appended to: the last one, or a new one. */
static nd_segment *segment_for(nd_program *program, uint32_t address, nd_error *error)
{
    if (program->count > 0 && end_of(&program->segments[program->count - 1]) == address) {
        return &program->segments[program->count - 1];
    }
    if (program->count == MOST_SEGMENTS) {
        nd_error_set(error, ND_TOO_LARGE, "more than %d separate pieces of data", MOST_SEGMENTS);
        return NULL;
    }
    nd_segment *segments =
        nd_array_grow(program->segments, &program->capacity, program->count, sizeof *segments);
    if (segments == NULL) {
        nd_error_set(error, ND_SYSTEM, "out of memory");
        return NULL;
    }
    program->segments = segments;
    segments[program->count] = (nd_segment){.address = address};
    return &segments[program->count++];
}

bool nd_program_add(nd_program *program, uint32_t address, nd_span bytes, nd_error *error)
{
    if (bytes.size == 0) {
        return true;
    }
    if (bytes.size - 1 > UINT32_MAX - address) {
        return ND_FAIL(error, ND_BAD_FORMAT, "%zu bytes at %04" PRIX32 " run past address FFFFFFFF",
                       bytes.size, address);
    }
    nd_segment *segment = segment_for(program, address, error);
    if (segment == NULL) {
        return false;
    }
    nd_buffer_append(&segment->bytes, bytes.data, bytes.size);
    return nd_buffer_check(&segment->bytes, error);
}

bool nd_program_range(const nd_program *program, uint32_t *lowest, uint32_t *highest)
{
    *lowest = program->count > 0 ? UINT32_MAX : 0;
    *highest = 0;
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        *lowest = (uint32_t)nd_min(*lowest, segment->address);
        *highest = (uint32_t)nd_max(*highest, (size_t)(end_of(segment) - 1));
    }
    return program->count > 0;
}

bool nd_program_flatten(const nd_program *program, uint32_t base, uint8_t fill, nd_buffer *bytes,
                        nd_error *error)
{
    uint32_t lowest = 0;
    uint32_t highest = 0;
    if (!nd_program_range(program, &lowest, &highest)) {
        return true;
    }
    if (lowest < base) {
        return ND_FAIL(error, ND_INVALID,
                       "the data at %04" PRIX32 " lies below the base address %04" PRIX32, lowest,
                       base);
    }
    if (highest - base >= ND_MOST_BYTES) {
        return ND_FAIL(error, ND_TOO_LARGE,
                       "the data spans %04" PRIX32 "-%04" PRIX32 ", which is more than %d MiB",
                       base, highest, ND_MOST_BYTES >> 20);
    }
    size_t start = bytes->size;
    nd_buffer_fill(bytes, fill, (size_t)(highest - base) + 1);
    if (!nd_buffer_check(bytes, error)) {
        return false;
    }
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        memcpy(bytes->data + start + (segment->address - base), segment->bytes.data,
               segment->bytes.size);
    }
    return true;
}

static int compare_addresses(const void *left, const void *right)
{
    uint32_t first = ((const nd_segment *)left)->address;
    uint32_t second = ((const nd_segment *)right)->address;
    return (first > second) - (first < second);
}

static int compare_address_with_segment(const void *address, const void *segment)
{
    uint32_t wanted = *(const uint32_t *)address;
    return (wanted >= end_of(segment)) - (wanted < ((const nd_segment *)segment)->address);
}

/* Gives `merged` the addresses of segments that are in address order, each address once. */
static bool add_union(const nd_segment *sorted, size_t count, nd_program *merged, nd_report *report,
                      nd_error *error)
{
    uint64_t reached = 0;
    size_t repeated = 0;
    uint32_t first_repeated = 0;
    for (const nd_segment *segment = sorted; segment < sorted + count; segment++) {
        nd_span bytes = nd_buffer_span(&segment->bytes);
        size_t shared = 0;
        if (segment->address < reached) {
            shared = nd_min(bytes.size, (size_t)(reached - segment->address));
            first_repeated = repeated == 0 ? segment->address : first_repeated;
            repeated += shared;
        }
        nd_span rest = {bytes.data + shared, bytes.size - shared};
        if (!nd_program_add(merged, segment->address + (uint32_t)shared, rest, error)) {
            return false;
        }
        reached = end_of(segment) > reached ? end_of(segment) : reached;
    }
    if (repeated > 0) {
        nd_report_add(report, ND_ODDITY, "overlap", NULL,
                      "%zu bytes overlap others, the first at %04" PRIX32 "; the later ones win",
                      repeated, first_repeated);
    }
    return true;
}

bool nd_program_merge(const nd_program *program, nd_program *merged, nd_report *report,
                      nd_error *error)
{
    merged->has_entry = program->has_entry;
    merged->entry = program->entry;
    if (program->count == 0) {
        return true;
    }
    nd_segment *sorted = malloc(program->count * sizeof *sorted);
    if (sorted == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    memcpy(sorted, program->segments, program->count * sizeof *sorted);
    qsort(sorted, program->count, sizeof *sorted, compare_addresses);
    bool done = add_union(sorted, program->count, merged, report, error);
    free(sorted);

    /* Now in loading order, so that the right bytes win. */
    for (size_t i = 0; done && i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        nd_segment *home = bsearch(&segment->address, merged->segments, merged->count, sizeof *home,
                                   compare_address_with_segment);
        memcpy(home->bytes.data + (segment->address - home->address), segment->bytes.data,
               segment->bytes.size);
    }
    return done;
}

bool nd_program_crop(const nd_program *program, uint32_t first, uint32_t last, nd_program *cropped,
                     nd_error *error)
{
    cropped->has_entry = program->has_entry;
    cropped->entry = program->entry;
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        uint32_t start = segment->address > first ? segment->address : first;
        uint64_t end = end_of(segment) > last ? (uint64_t)last + 1 : end_of(segment);
        if (start < end) {
            nd_span kept = {segment->bytes.data + (start - segment->address),
                            (size_t)(end - start)};
            if (!nd_program_add(cropped, start, kept, error)) {
                return false;
            }
        }
    }
    return true;
}

bool nd_program_check_16_bits(const nd_program *program, nd_error *error)
{
    uint32_t lowest = 0;
    uint32_t highest = 0;
    if (nd_program_range(program, &lowest, &highest) && highest > UINT16_MAX) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "the data spans %04" PRIX32 "-%04" PRIX32 ", but addresses end at FFFF",
                       lowest, highest);
    }
    if (program->has_entry && program->entry > UINT16_MAX) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "the start address is %04" PRIX32 ", but addresses end at FFFF",
                       program->entry);
    }
    return true;
}

void nd_program_free(nd_program *program)
{
    for (size_t i = 0; i < program->count; i++) {
        nd_buffer_free(&program->segments[i].bytes);
    }
    free(program->segments);
    *program = (nd_program){0};
}
