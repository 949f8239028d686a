#include "system/machine.h"

static const machine_type *const machine_types[] = {
    &epcuf_machine,  &swtpc_machine, &kontiki_machine, &abc806_machine,
    &abc802_machine, &abc80_machine, &ndr_machine,
};

const machine_type *machine_type_at(size_t position)
{
    return position < ND_COUNT(machine_types) ? machine_types[position] : NULL;
}
