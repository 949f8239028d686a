/* Any bytes as the start of a disk, booted on the built-in firmware. The first picks the machine.
 */
#include "fs/volume.h"
#include "fuzz/variant.h"
#include "system/machine.h"

enum { SLICES = 12, CYCLES_A_SLICE = 20000 };

static void exercise(machine *machine)
{
    static const char keys[] = "A\r\033\003";
    nd_error error;
    for (size_t slice = 0; slice < SLICES && machine->verdict == VERDICT_NONE; slice++) {
        if (machine->type->run(machine, machine->cycles + CYCLES_A_SLICE)) {
            machine->type->press(machine, (uint8_t)keys[slice % strlen(keys)]);
        }
    }
    machine_diagnose(machine);
    text_screen screen;
    machine->type->read_screen(machine, &screen);
    /* Drawing takes long, so only one input in many pays for it. */
    nd_picture picture = {0};
    if (machine->cycles % UINT8_MAX == 0 && machine->type->draw_screen(machine, &picture, &error)) {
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
        PROMISE(nd_type_find(type->disk_types[0], &(nd_hints){0}, &disk_type, &error),
                error.message);
    }
    machine_setup setup = {.roms = &(rom_shelf){0}, .now = {.year = 1985, .month = 1, .day = 2}};
    for (size_t unit = 0; unit < MACHINE_MOST_DRIVES; unit++) {
        setup.disks[unit] = (machine_disk){.filesystem = "", .type = ""};
    }
    setup.disks[0] = (machine_disk){&disk, false, disk_type.filesystem->name, disk_type.name};
    machine *machine =
        nd_disk_shape(&disk, &disk_type.geometry, &error) ? type->create(&setup, &error) : NULL;
    if (machine != NULL) {
        exercise(machine);
        machine_free(machine);
    }
    nd_disk_free(&disk);
    return 0;
}
