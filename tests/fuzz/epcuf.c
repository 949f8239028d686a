/* Boots the bytes as the chips in sockets 12 and 13, so that they are both promdisk and 6809 code.
 */
#include "system/machine.h"

enum { CATALOGUE_SOCKET = 12, FLEX_SOCKET = 13, CYCLES = 200000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const rom_shelf no_roms;
    machine_setup setup = {.roms = &no_roms, .has_promdisk = true, .now = {.year = 1985}};
    setup.eproms[CATALOGUE_SOCKET] = (nd_span){data, size};
    setup.eproms[FLEX_SOCKET] = (nd_span){data, size % 2 ? size : 0};
    nd_error error;
    machine *machine = epcuf_machine.create(&setup, &error);
    if (!machine) {
        return 0;
    }
    for (const char *keys = "A\rEPCAT\r"; *keys; keys++) {
        if (epcuf_machine.run(machine, machine->cycles + CYCLES)) {
            epcuf_machine.answer(machine);
            epcuf_machine.press(machine, (uint8_t)*keys);
        }
    }
    epcuf_machine.run(machine, machine->cycles + CYCLES);
    epcuf_machine.diagnose(machine);
    machine_free(machine);
    return 0;
}
