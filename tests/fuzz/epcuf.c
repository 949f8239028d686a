/* Boots the bytes as the chips in sockets 12 and 13, so that they are both promdisk and 6809 code.
 */
#include "judge/judge.h"

enum { CATALOGUE_SOCKET = 12, FLEX_SOCKET = 13, CYCLES = 200000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const rom_shelf no_roms;
    machine_setup setup = {.roms = &no_roms, .has_promdisk = true, .now = {.year = 1985}};
    setup.eproms[CATALOGUE_SOCKET] = (nd_span){data, size};
    setup.eproms[FLEX_SOCKET] = (nd_span){data, size % 2 ? size : 0};
    nd_error error;
    judge *judge = judge_create(&epcuf_machine, &(judge_setup){.machine = setup}, &error);
    if (!judge) {
        return 0;
    }
    for (const char *keys = "A\rEPCAT\r"; *keys; keys++) {
        if (judge_run(judge, judge->machine->cycles + CYCLES)) {
            judge_answer(judge);
            judge_press(judge, (uint8_t)*keys);
        }
    }
    judge_run(judge, judge->machine->cycles + CYCLES);
    judge_diagnose(judge);
    judge_free(judge);
    return 0;
}
