/*
 * A small sound set with any changes to it. The input is patches of four bytes: chip, offset and
 * value. A set that still verifies must take one command more by clearing bits, and stay sound;
 * and must lose one with no change outside socket 12 but that chips go.
 */
#include "rom/promdisk_builder.h"
#include "rom/promdisk_layout.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { PATCH_SIZE = 4, PATCHED_CHIPS = 4, RESIZE = 0x80, LOAD_ADDRESS = 0x100 };

static bool add(nd_promdisk_builder *builder, const char *name, size_t size)
{
    static const uint8_t zeros[ND_PROMDISK_SIZE_27256];
    nd_error error;
    nd_program program = {.has_entry = true, .entry = LOAD_ADDRESS};
    bool done = nd_program_add(&program, LOAD_ADDRESS, (nd_span){zeros, size}, &error) &&
                nd_program_add(&program, 0, (nd_span){zeros, 1}, &error) &&
                nd_promdisk_add_command(builder, name, &program, NULL, &error);
    nd_program_free(&program);
    return done;
}

static bool is_sound(const nd_promdisk *set)
{
    nd_error error;
    nd_report report = {0};
    bool passes = nd_promdisk_verify(set, &report, &error) && report.damage_count == 0;
    nd_report_free(&report);
    return passes;
}

static void patch(nd_promdisk *set, const uint8_t *bytes)
{
    nd_buffer *chip = &set->chips[ND_PROMDISK_FLEX_SOCKET - bytes[0] % PATCHED_CHIPS];
    size_t offset = nd_get_be16(bytes + 1);
    if (bytes[0] >= RESIZE) {
        nd_buffer_fill(chip, bytes[3], offset > chip->size ? offset - chip->size : 0);
        chip->size = offset;
    } else if (chip->size > 0) {
        chip->data[offset % chip->size] = bytes[3];
    }
}

static void check_only_cleared(const nd_promdisk *before, const nd_promdisk *after)
{
    for (unsigned socket = 0; socket < ND_PROMDISK_SOCKETS; socket++) {
        for (size_t i = 0; i < before->chips[socket].size; i++) {
            if ((after->chips[socket].data[i] & ~before->chips[socket].data[i]) != 0) {
                abort();
            }
        }
    }
}

static void check_removal(nd_promdisk_builder *builder, const char *name)
{
    nd_error error;
    nd_promdisk before = {0};
    bool done = nd_promdisk_copy(&builder->set, &before, &error) &&
                nd_promdisk_remove_command(builder, name, &error);
    for (unsigned socket = 0; done && socket < ND_PROMDISK_CATALOGUE_SOCKET; socket++) {
        nd_promdisk_change change = nd_promdisk_compare(&before, &builder->set, socket);
        if (change != ND_PROMDISK_KEEP && change != ND_PROMDISK_TAKE_OUT) {
            abort();
        }
    }
    nd_promdisk_free(&before);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_error error;
    nd_promdisk_builder first = {0};
    nd_promdisk_builder second = {0};
    for (size_t socket = 0; socket < ND_COUNT(first.sizes); socket++) {
        first.sizes[socket] = second.sizes[socket] = ND_PROMDISK_SIZE_2764;
    }
    if (!nd_promdisk_begin(&first, &error) || !add(&first, "SMALL", 20) ||
        !add(&first, "LARGE", 3 * ND_PROMDISK_SIZE_2764)) {
        abort();
    }
    for (size_t i = 0; i + PATCH_SIZE <= size; i += PATCH_SIZE) {
        patch(&first.set, data + i);
    }
    nd_promdisk_copy(&first.set, &second.set, &error);
    if (nd_promdisk_begin(&second, &error) && add(&second, "MORE", ND_PROMDISK_SIZE_2764)) {
        check_only_cleared(&first.set, &second.set);
        if (!is_sound(&second.set)) {
            abort();
        }
        check_removal(&second, size % 2 == 0 ? "SMALL" : "LARGE");
    }
    nd_promdisk_free(&first.set);
    nd_promdisk_free(&second.set);
    return 0;
}
