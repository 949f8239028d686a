/* The built-in ABC 806 firmware, on a 160K disk that starts with the input, in logical order. */
#include "fs/volume.h"
#include "system/machine.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_error error;
    nd_type type;
    nd_disk disk = {0};
    rom_shelf roms = {0};
    machine_setup setup = {
        .disks[0] = {.disk = &disk, .filesystem = "abc", .type = "abc-160k"},
        .roms = &roms,
    };
    nd_buffer_append(&disk.flat, data, size);
    if (nd_type_find(setup.disks[0].type, &(nd_hints){0}, &type, &error) &&
        nd_disk_complete(&disk, &type.geometry, 0, &error) &&
        nd_disk_shape(&disk, &type.geometry, &error)) {
        machine *machine = abc806_machine.create(&setup, &error);
        if (machine) {
            abc806_machine.run(machine, abc806_machine.clock_rate);
            abc806_machine.diagnose(machine);
            machine_free(machine);
        }
    }
    nd_disk_free(&disk);
    return 0;
}
