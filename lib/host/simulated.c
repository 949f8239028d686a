/*
 * A chip that is a file, with a byte for each address. Until the file exists the chip is blank.
 * Writing obeys the physics: an EPROM's bits only fall unless it is
 * electrically erasable, and a PROM's fuses only blow.
 */
#include "host/programmer.h"

#include "base/way_out.h"
#include "host/file.h"

#include <errno.h>

static bool is_new(const nd_programmer *programmer)
{
    return !nd_host_exists(programmer->target) && errno == ENOENT;
}

static bool identify(nd_programmer *programmer, nd_error *error)
{
    const char *path = programmer->target;
    if (is_new(programmer)) {
        return programmer->chip != NULL ||
               ND_FAIL_WITH(ND_WAY_NAME_CHIP, error, ND_NOT_FOUND,
                            "%s: there is no such simulated chip yet", path);
    }
    nd_host_status status = nd_host_examine(path);
    if (status.kind == ND_HOST_NOTHING) {
        return ND_FAIL_ERRNO(error, path);
    }
    size_t size = (size_t)status.size;
    const nd_chip *found = status.kind == ND_HOST_FILE ? nd_chip_of_size(size) : NULL;
    if (found == NULL) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "%s: not a simulated chip, which is a file of exactly a chip's size", path);
    }
    if (programmer->chip == NULL) {
        programmer->chip = found;
    }
    return programmer->chip->size == size ||
           ND_FAIL(error, ND_INVALID, "%s: the simulated chip is a %s, not a %s", path, found->name,
                   programmer->chip->name);
}

static bool read_chip(const nd_programmer *programmer, nd_buffer *bytes, nd_error *error)
{
    if (!is_new(programmer)) {
        return nd_host_read(programmer->target, programmer->chip->size, bytes, error);
    }
    nd_buffer_fill(bytes, programmer->chip->blank, programmer->chip->size);
    return nd_buffer_check(bytes, error);
}

static bool program_cells(const nd_programmer *programmer, nd_span bytes, bool exists,
                          nd_error *error)
{
    nd_buffer cells = {0};
    bool done = nd_programmer_read(programmer, &cells, error);
    for (size_t i = 0; done && i < cells.size; i++) {
        uint8_t held = programmer->erases ? programmer->chip->blank : cells.data[i];
        cells.data[i] = nd_chip_program_cell(programmer->chip, held, bytes.data[i]);
    }
    done = done && nd_host_write(programmer->target, nd_buffer_span(&cells), exists, error);
    nd_buffer_free(&cells);
    return done;
}

static bool write_chip(const nd_programmer *programmer, nd_span bytes, nd_error *error)
{
    if (is_new(programmer)) {
        return program_cells(programmer, bytes, false, error);
    }
    nd_lock lock = {0};
    bool done = nd_host_lock(programmer->target, &lock, error) &&
                program_cells(programmer, bytes, true, error);
    nd_lock_release(&lock);
    return done;
}

const nd_programmer_kind nd_simulated_programmer = {
    .prefix = "sim:",
    .is_simulated = true,
    .blows_fuses = true,
    .identify = identify,
    .read = read_chip,
    .write = write_chip,
};
