#include "system/roms.h"

#include "program/hex.h"

#include <stdio.h>
#include <stdlib.h>

enum { ERASED = 0xFF };

static const char unknown_code[] = "unknown code";

/* One call of rom_shelf_add. */
typedef struct delivery {
    rom_shelf *shelf;
    bool named;
    nd_span file;
    bool has_failed;
    size_t first_chip; /* on the shelf */
} delivery;

/* Whether a row of the table is the first for one of the machine's sockets for code. */
static bool opens_socket(const char *machine, size_t position)
{
    const nd_dump *dump = nd_dump_at(position);
    if (!dump->is_code || strcmp(dump->machine, machine) != 0) {
        return false;
    }
    for (size_t i = 0; i < position; i++) {
        if (strcmp(nd_dump_at(i)->machine, machine) == 0 &&
            strcmp(nd_dump_at(i)->socket, dump->socket) == 0) {
            return false;
        }
    }
    return true;
}

static void shelve(delivery *delivery, const nd_dump *dump, size_t offset, const char *name)
{
    rom_shelf *shelf = delivery->shelf;
    rom_chip chip = {.dump = dump, .name = name, .named = delivery->named};
    nd_buffer_append(&chip.bytes, delivery->file.data + offset,
                     nd_min(dump->size, delivery->file.size - offset));
    rom_chip *chips = nd_array_grow(shelf->chips, &shelf->capacity, shelf->count, sizeof *chips);
    shelf->chips = chips == NULL ? shelf->chips : chips;
    if (chips == NULL || chip.bytes.failed) {
        nd_buffer_free(&chip.bytes);
        delivery->has_failed = true;
        return;
    }
    chips[shelf->count++] = chip;
}

static void shelve_known(const nd_dump *dump, size_t offset, void *context)
{
    shelve(context, dump, offset, dump->name);
}

/* How many bytes of code a machine has in known dumps that were named, from some chip on. */
static size_t named_code(const rom_shelf *shelf, size_t first_chip, const char *machine)
{
    size_t bytes = 0;
    for (size_t i = first_chip; i < shelf->count; i++) {
        const rom_chip *chip = &shelf->chips[i];
        if (chip->named && chip->dump->is_code && chip->name != unknown_code &&
            strcmp(chip->dump->machine, machine) == 0) {
            bytes += chip->dump->size;
        }
    }
    return bytes;
}

/* Machines share chips, so a set is that of the one which has most of it. NULL if there is none. */
static const char *owner_of(const rom_shelf *shelf, size_t first_chip)
{
    const char *owner = NULL;
    size_t most = 0;
    for (size_t i = first_chip; i < shelf->count; i++) {
        const char *machine = shelf->chips[i].dump->machine;
        size_t bytes = named_code(shelf, first_chip, machine);
        owner = bytes > most ? machine : owner;
        most = nd_max(most, bytes);
    }
    return owner;
}

/* A file with a whole set may have its owner's own code beside known dumps, which must run too. */
static void shelve_neighbours(const nd_dump *known, size_t known_offset, void *context)
{
    delivery *delivery = context;
    if (!known->is_code ||
        strcmp(owner_of(delivery->shelf, delivery->first_chip), known->machine) != 0) {
        return;
    }
    for (size_t i = 0; nd_dump_at(i) != NULL; i++) {
        const nd_dump *dump = nd_dump_at(i);
        size_t offset = known_offset + dump->address - known->address;
        if (!opens_socket(known->machine, i) || offset > delivery->file.size ||
            dump->size > delivery->file.size - offset) {
            continue;
        }
        const uint8_t *bytes = delivery->file.data + offset;
        if (!nd_all_equal(bytes, dump->size, bytes[0]) &&
            rom_shelf_find(delivery->shelf, dump->machine, dump->socket) == NULL) {
            shelve(delivery, dump, offset, unknown_code);
        }
    }
}

/* The bytes of a file, which are put in `binary` if it is in a hex format. */
static nd_span as_binary(nd_span file, nd_buffer *binary)
{
    nd_error ignored;
    nd_program program = {0};
    uint32_t lowest = 0;
    uint32_t highest = 0;
    bool is_hex = nd_hex_detect(file) && nd_hex_read(file, &program, NULL, &ignored) &&
                  nd_program_range(&program, &lowest, &highest) &&
                  nd_program_flatten(&program, lowest, ERASED, binary, &ignored);
    nd_program_free(&program);
    return is_hex ? nd_buffer_span(binary) : file;
}

bool rom_shelf_add(rom_shelf *shelf, nd_span file, bool named, bool *is_known, nd_error *error)
{
    nd_buffer binary = {0};
    delivery delivery = {.shelf = shelf,
                         .named = named,
                         .first_chip = shelf->count,
                         .file = as_binary(file, &binary)};
    *is_known = nd_dump_identify(delivery.file, shelve_known, &delivery) > 0;
    if (*is_known && named && !delivery.has_failed) {
        nd_dump_identify(delivery.file, shelve_neighbours, &delivery);
    }
    nd_buffer_free(&binary);
    return !delivery.has_failed || ND_FAIL_MEMORY(error);
}

/* How many of a machine's sockets have no named chip; `*last` is one of them. */
static size_t count_gaps(const rom_shelf *shelf, const char *machine, const nd_dump **last)
{
    size_t count = 0;
    for (size_t i = 0; nd_dump_at(i) != NULL; i++) {
        const rom_chip *chip = rom_shelf_find(shelf, machine, nd_dump_at(i)->socket);
        if (opens_socket(machine, i) && (chip == NULL || !chip->named)) {
            *last = nd_dump_at(i);
            count++;
        }
    }
    return count;
}

/* Whether another machine has a whole set too, as in a folder of all that the user has. */
static bool has_other_set(const rom_shelf *shelf, const char *machine)
{
    for (size_t i = 0; i < shelf->count; i++) {
        const nd_dump *gap = NULL;
        const char *other = shelf->chips[i].dump->machine;
        if (strcmp(other, machine) != 0 && count_gaps(shelf, other, &gap) == 0) {
            return true;
        }
    }
    return false;
}

/* The NDR computer has a card of its own for such a file, beside the known EPROMs. */
static bool shelve_unknown(rom_shelf *shelf, nd_span code, nd_error *error)
{
    const char *owner = owner_of(shelf, 0);
    if (code.size == 0 || shelf->unknown.size > 0) {
        return ND_FAIL(error, ND_NOT_FOUND,
                       "holds no known ROM dump; an unknown ROM must be one file, given alone");
    }
    if (owner == NULL || strcmp(owner, "ndr") == 0 || has_other_set(shelf, owner)) {
        nd_buffer_append(&shelf->unknown, code.data, code.size);
        return nd_buffer_check(&shelf->unknown, error);
    }
    const nd_dump *gap = NULL;
    if (count_gaps(shelf, owner, &gap) != 1 || code.size > gap->size) {
        return ND_FAIL(error, ND_AMBIGUOUS,
                       "is no known dump, and the other chips for %s do not leave just one socket "
                       "that it fits; join them all into one file",
                       owner);
    }
    delivery delivery = {.shelf = shelf, .named = true, .file = code};
    shelve(&delivery, gap, 0, unknown_code);
    return !delivery.has_failed || ND_FAIL_MEMORY(error);
}

bool rom_shelf_add_unknown(rom_shelf *shelf, nd_span file, nd_error *error)
{
    nd_buffer binary = {0};
    bool done = shelve_unknown(shelf, as_binary(file, &binary), error);
    nd_buffer_free(&binary);
    return done;
}

void rom_shelf_free(rom_shelf *shelf)
{
    for (size_t i = 0; i < shelf->count; i++) {
        nd_buffer_free(&shelf->chips[i].bytes);
    }
    free(shelf->chips);
    nd_buffer_free(&shelf->unknown);
    *shelf = (rom_shelf){0};
}

static bool goes_before(const rom_chip *chip, const rom_chip *other)
{
    return chip->named != other->named ? chip->named : chip->dump->version > other->dump->version;
}

const rom_chip *rom_shelf_find(const rom_shelf *shelf, const char *machine, const char *socket)
{
    const rom_chip *best = NULL;
    for (size_t i = 0; i < shelf->count; i++) {
        const rom_chip *chip = &shelf->chips[i];
        if (strcmp(chip->dump->machine, machine) == 0 && strcmp(chip->dump->socket, socket) == 0 &&
            (best == NULL || goes_before(chip, best))) {
            best = chip;
        }
    }
    return best;
}

/* Counts the sockets that are filled, and lists the others. */
static size_t take_stock(const rom_shelf *shelf, const char *machine, nd_buffer *missing)
{
    size_t filled = 0;
    for (size_t i = 0; nd_dump_at(i) != NULL; i++) {
        const nd_dump *dump = nd_dump_at(i);
        if (!opens_socket(machine, i)) {
            continue;
        }
        if (rom_shelf_find(shelf, machine, dump->socket) != NULL) {
            filled++;
        } else {
            nd_buffer_printf(missing, "%s%s (%s)", missing->size == 0 ? "" : ", ", dump->socket,
                             dump->name);
        }
    }
    return filled;
}

rom_supply rom_shelf_supply(const rom_shelf *shelf, const char *machine)
{
    if (shelf->unknown.size > 0) {
        return ROMS_UNKNOWN;
    }
    nd_buffer missing = {0};
    size_t filled = shelf->count == 0 ? 0 : take_stock(shelf, machine, &missing);
    rom_supply supply = filled == 0        ? ROMS_NONE
                        : missing.size > 0 ? ROMS_INCOMPLETE
                                           : ROMS_COMPLETE;
    nd_buffer_free(&missing);
    return supply;
}

static bool place_unknown(nd_span file, uint8_t *rom, size_t size, bool at_end,
                          char name[ROM_NAME_SIZE], nd_error *error)
{
    if (file.size > size) {
        return ND_FAIL(
            error, ND_TOO_LARGE,
            "the ROM is no known dump, and its %zu bytes are more than this machine's %zu",
            file.size, size);
    }
    memcpy(rom + (at_end ? size - file.size : 0), file.data, file.size);
    snprintf(name, ROM_NAME_SIZE, "an unknown ROM of %zu bytes", file.size);
    return true;
}

static void place_chip(const rom_chip *chip, uint8_t *rom, size_t base, size_t size)
{
    size_t start = nd_max(chip->dump->address, base);
    size_t end = nd_min(chip->dump->address + chip->bytes.size, base + size);
    if (start < end) {
        memcpy(rom + (start - base), chip->bytes.data + (start - chip->dump->address), end - start);
    }
}

bool rom_shelf_assemble(const rom_shelf *shelf, const char *machine, uint8_t *rom, size_t base,
                        size_t size, bool at_end, char name[ROM_NAME_SIZE], nd_error *error)
{
    if (shelf->unknown.size > 0) {
        return place_unknown(nd_buffer_span(&shelf->unknown), rom, size, at_end, name, error);
    }
    nd_buffer missing = {0};
    size_t filled = take_stock(shelf, machine, &missing);
    bool is_complete = (filled > 0 && missing.size == 0) ||
                       ND_FAIL(error, ND_NOT_FOUND, "the ROM set for %s lacks %s", machine,
                               nd_buffer_text(&missing));
    nd_buffer_free(&missing);
    const rom_chip *last = NULL;
    for (size_t i = 0; is_complete && nd_dump_at(i) != NULL; i++) {
        if (opens_socket(machine, i)) {
            last = rom_shelf_find(shelf, machine, nd_dump_at(i)->socket);
            place_chip(last, rom, base, size);
        }
    }
    if (last != NULL && filled > 1) {
        snprintf(name, ROM_NAME_SIZE, "a ROM set of %zu chips with %s", filled, last->name);
    } else if (last != NULL) {
        snprintf(name, ROM_NAME_SIZE, "ROM %s", last->name);
    }
    return is_complete;
}
