#include "machine/machine.h"

#pragma weak epcuf_machine
#pragma weak swtpc_machine
#pragma weak kontiki_machine
#pragma weak abc806_machine
#pragma weak abc802_machine
#pragma weak abc80_machine
#pragma weak ndr_machine

static const machine_type *const machine_types[] = {
    &epcuf_machine,  &swtpc_machine, &kontiki_machine, &abc806_machine,
    &abc802_machine, &abc80_machine, &ndr_machine,
};

const machine_type *machine_type_at(size_t position)
{
    for (size_t i = 0; i < ND_COUNT(machine_types); i++) {
        if (machine_types[i] != NULL && position-- == 0) {
            return machine_types[i];
        }
    }
    return NULL;
}
