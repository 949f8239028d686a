/*
 * Any bytes as the start of a disk, booted on the built-in firmware. The first picks the machine.
 * One that has no such firmware gets the bytes as its ROM too, and so runs them on all its ports.
 */
#include "fs/volume.h"
#include "fuzz/variant.h"
#include "judge/family.h"

enum { SLICES = 12, CYCLES_A_SLICE = 20000, LARGEST_ROM = 0x8000 };

static void exercise(judge *judge)
{
    machine *machine = judge->machine;
    static const char keys[] = "A\r\033\003";
    nd_error error;
    for (size_t slice = 0; slice < SLICES && judge->verdict == VERDICT_NONE; slice++) {
        if (judge_run(judge, machine->cycles + CYCLES_A_SLICE)) {
            judge_press(judge, (uint8_t)keys[slice % strlen(keys)]);
        }
    }
    judge_diagnose(judge);
    text_screen screen;
    machine_read_screen(machine, &screen);
    /* Drawing takes long, so only one input in many pays for it. */
    nd_picture picture = {0};
    if (machine->cycles % UINT8_MAX == 0 && machine_photograph(machine, &picture, &error)) {
        nd_picture_free(&picture);
    }
}

static const machine_type *pick_machine(uint8_t choice)
{
    size_t count = 1;
    while (machine_type_at(count) != NULL) {
        count++;
    }
    return machine_type_at(choice % count);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2) {
        return 0;
    }
    const machine_type *type = pick_machine(data[0]);
    nd_error error;
    nd_type disk_type;
    nd_disk disk = {0};
    nd_buffer_append(&disk.flat, data + 1, size - 1);
    if (!nd_type_detect(&disk, &(nd_hints){0}, &disk_type, &error)) {
        PROMISE(
            nd_type_find(judge_family_of(type)->disk_types[0], &(nd_hints){0}, &disk_type, &error),
            error.message);
    }
    rom_shelf roms = {0};
    if (type == &abc80_machine || type == &abc802_machine) {
        nd_buffer_append(&roms.unknown, data + 1, nd_min(size - 1, LARGEST_ROM));
    }
    judge_setup setup = {
        .machine = {.disks[0].disk = &disk,
                    .roms = &roms,
                    .now = {.year = 1985, .month = 1, .day = 2}},
        .labels[0] = {disk_type.filesystem->name, disk_type.name},
    };
    if (nd_disk_shape(&disk, &disk_type.geometry, &error)) {
        judge *judge = judge_create(type, &setup, &error);
        PROMISE(judge != NULL, error.message);
        exercise(judge);
        judge_free(judge);
    }
    rom_shelf_free(&roms);
    nd_disk_free(&disk);
    return 0;
}
