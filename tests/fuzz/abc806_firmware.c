/* The built-in ABC 806 firmware, on a 160K disk that starts with the input, in logical order. */
#include "fs/volume.h"
#include "judge/judge.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_error error;
    nd_type type;
    nd_disk disk = {0};
    rom_shelf roms = {0};
    judge_setup setup = {
        .machine = {.disks[0].disk = &disk, .roms = &roms},
        .labels[0] = {"abc", "abc-160k"},
    };
    nd_buffer_append(&disk.flat, data, size);
    if (nd_type_find(setup.labels[0].type, &(nd_hints){0}, &type, &error) &&
        nd_disk_complete(&disk, &type.geometry, 0, &error) &&
        nd_disk_shape(&disk, &type.geometry, &error)) {
        judge *judge = judge_create(&abc806_machine, &setup, &error);
        if (judge) {
            judge_run(judge, abc806_machine.clock_rate);
            judge_diagnose(judge);
            judge_free(judge);
        }
    }
    nd_disk_free(&disk);
    return 0;
}
