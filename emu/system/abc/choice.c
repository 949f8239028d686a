/* Which ABC machine to take when the user has named none. */
#include "system/abc/computer.h"

/* The ABC 806 shares chips with the 802, so a broken set goes to the one that has most of it. */
static size_t bytes_on_shelf(const rom_shelf *shelf, const machine_type *type)
{
    size_t bytes = 0;
    for (size_t i = 0; i < shelf->count; i++) {
        const nd_dump *dump = shelf->chips[i].dump;
        if (dump->is_code && rom_shelf_find(shelf, type->name, dump->socket) == &shelf->chips[i]) {
            bytes += dump->size;
        }
    }
    return bytes;
}

static bool is_complete(const machine_setup *setup, const machine_type *type)
{
    return rom_shelf_supply(setup->roms, type->name) == ROMS_COMPLETE;
}

static const machine_type *choose(const machine_setup *setup)
{
    static const machine_type *const types[] = {&abc806_machine, &abc802_machine, &abc80_machine};
    if (setup->self_test || setup->hru2.size || setup->map.size || setup->roms->unknown.size) {
        return &abc806_machine;
    }
    if (setup->disks[0].disk != NULL &&
        nd_span_starts_with(nd_span_of_text(setup->disks[0].type), "abcdos") &&
        is_complete(setup, &abc80_machine)) {
        return &abc80_machine;
    }
    const machine_type *fullest = types[0];
    for (size_t i = 0; i < ND_COUNT(types); i++) {
        if (is_complete(setup, types[i])) {
            return types[i];
        }
        if (bytes_on_shelf(setup->roms, types[i]) > bytes_on_shelf(setup->roms, fullest)) {
            fullest = types[i];
        }
    }
    return fullest;
}

machine_fit abc_computer_fit(const machine_type *type, const machine_setup *setup)
{
    const machine_disk *first = &setup->disks[0];
    if (choose(setup) != type || (first->disk != NULL && strcmp(first->filesystem, "abc") != 0)) {
        return MACHINE_UNFIT;
    }
    if (is_complete(setup, type)) {
        return MACHINE_FITS_ROMS;
    }
    bool is_meant =
        first->disk != NULL || setup->hru2.size || bytes_on_shelf(setup->roms, type) > 0;
    return is_meant ? MACHINE_FITS_BUILT_IN : MACHINE_UNFIT;
}
