/* The NDR computer's EPROMs. Unlike those of other machines, each but the first is optional. */
#include "system/ndr/roms.h"

#include "base/text.h"

#include <stdio.h>

enum { ERASED = 0xFF, PROGRAM_BANK = 0x0E /* where FLOMON's menu looks for them */ };

static const char *const sockets[] = {"ROM0", "ROM1", "ROM2", "ROM3"};

static const rom_chip *chip_in(const rom_shelf *shelf, size_t socket)
{
    return rom_shelf_find(shelf, ndr_machine.name, sockets[socket]);
}

static const rom_chip *known_flomon(const rom_shelf *shelf)
{
    return rom_shelf_find(shelf, ndr_machine.name, "BOOT");
}

/* The Grundprogramm cannot start a disk, so with one the built-in monitor goes first. */
ndr_firmware ndr_roms_choose(const machine_setup *setup)
{
    const rom_chip *flomon = known_flomon(setup->roms);
    const rom_chip *first = chip_in(setup->roms, 0);
    bool wants_first = first != NULL && setup->disks[0].disk == NULL;
    if (setup->roms->unknown.size > 0 || (flomon != NULL && (flomon->named || !wants_first))) {
        return NDR_BOOT_CARD;
    }
    return wants_first ? NDR_GRUNDPROGRAMM : NDR_BUILT_IN;
}

bool ndr_roms_have_flomon(const rom_shelf *shelf)
{
    static const char name[] = "FLOMON";
    const nd_buffer *file = &shelf->unknown;
    for (size_t i = 0; i + strlen(name) <= file->size; i++) {
        if (nd_text_is((nd_span){file->data + i, strlen(name)}, name)) {
            return true;
        }
    }
    return file->size == 0 && known_flomon(shelf) != NULL && known_flomon(shelf)->named;
}

/* Fills 32K with the known dumps, and lists them in `names`. */
static void load_programs(const rom_shelf *shelf, uint8_t *rom, char names[ROM_NAME_SIZE])
{
    names[0] = '\0';
    memset(rom, ERASED, BANK_BOOT_SIZE);
    for (size_t socket = 0; socket < ND_COUNT(sockets); socket++) {
        const rom_chip *chip = chip_in(shelf, socket);
        if (chip != NULL) {
            size_t used = strlen(names);
            memcpy(rom + chip->dump->address, chip->bytes.data, chip->bytes.size);
            snprintf(names + used, ROM_NAME_SIZE - used, "%s%s", used > 0 ? ", " : "ROM ",
                     chip->name);
        }
    }
}

static bool load_boot_card(ndr_cards *cards, const rom_shelf *shelf, nd_error *error)
{
    bank_boot *memory = &cards->memory;
    const rom_chip *known = shelf->unknown.size == 0 ? known_flomon(shelf) : NULL;
    if (known != NULL) {
        memcpy(memory->card, known->bytes.data, known->bytes.size);
    } else if (!rom_shelf_assemble(shelf, ndr_machine.name, memory->card, 0, BANK_BOOT_SIZE, false,
                                   cards->machine.firmware, error)) {
        return false;
    }
    const uint8_t *top = memory->card + BANK_BOOT_RAM;
    memory->has_ram = nd_all_equal(top, BANK_BOOT_SIZE - BANK_BOOT_RAM, top[0]);
    if (known != NULL || ndr_roms_have_flomon(shelf)) {
        memory->has_ram = true;
        snprintf(cards->machine.firmware, ROM_NAME_SIZE, "ROM FLOMON");
    }
    return true;
}

bool ndr_roms_load(ndr_cards *cards, const rom_shelf *shelf, ndr_firmware firmware, nd_error *error)
{
    bank_boot *memory = &cards->memory;
    char *name = cards->machine.firmware;
    if (firmware == NDR_GRUNDPROGRAMM) {
        load_programs(shelf, memory->card, name);
        return true;
    }
    if (chip_in(shelf, 0) != NULL) {
        load_programs(shelf, memory->banks[PROGRAM_BANK], name);
        memory->rom_sizes[PROGRAM_BANK] = BANK_BOOT_SIZE;
    }
    memset(memory->card, ERASED, BANK_BOOT_SIZE);
    if (firmware == NDR_BOOT_CARD) {
        return load_boot_card(cards, shelf, error);
    }
    memory->has_ram = true;
    snprintf(name, ROM_NAME_SIZE, "built-in monitor");
    return true;
}
