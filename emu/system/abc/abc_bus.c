#include "system/abc/abc_bus.h"

enum { CARD_ADDRESS_BITS = 0x3F, NO_ANSWER = 0xFF };

static const struct {
    unsigned address;
    unsigned cluster_size;
} card_models[ABC_DRIVE_KINDS] = {
    [ABC_HD] = {.address = 36, .cluster_size = 32},
    [ABC_MF] = {.address = 44, .cluster_size = 4},
    [ABC_MO] = {.address = 45, .cluster_size = 1},
    [ABC_SF] = {.address = 46, .cluster_size = 4},
};

void abc_bus_start(abc_bus *bus)
{
    *bus = (abc_bus){0};
    for (size_t kind = 0; kind < ABC_DRIVE_KINDS; kind++) {
        bus->cards[kind].cluster_size = card_models[kind].cluster_size;
    }
}

void abc_bus_connect(abc_bus *bus, drive *mechanism, const nd_geometry *geometry)
{
    abc_drive *drive = &bus->drives[mechanism->unit];
    bus->cards[drive->kind].units[mechanism->unit] = NULL;
    if (geometry == NULL) {
        *drive = (abc_drive){0};
        return;
    }
    abc_drive_start(drive, mechanism, geometry);
    bus->cards[drive->kind].units[mechanism->unit] = drive;
}

static void select_card(abc_bus *bus, unsigned address)
{
    bus->selected = NULL;
    for (size_t kind = 0; kind < ABC_DRIVE_KINDS; kind++) {
        if (card_models[kind].address == address) {
            bus->selected = &bus->cards[kind];
        }
    }
}

uint8_t abc_bus_in(abc_bus *bus, unsigned port)
{
    switch (port % ABC_BUS_PORTS) {
    case ABC_PORT_DATA:
        return bus->selected != NULL ? abc_controller_read(bus->selected) : NO_ANSWER;
    case ABC_PORT_STATUS:
        return bus->selected != NULL ? abc_controller_status(bus->selected) : NO_ANSWER;
    case ABC_PORT_RESET_ALL:
        for (size_t kind = 0; kind < ABC_DRIVE_KINDS; kind++) {
            abc_controller_reset(&bus->cards[kind]);
        }
        bus->selected = NULL;
        return NO_ANSWER;
    default:
        return NO_ANSWER;
    }
}

void abc_bus_out(abc_bus *bus, unsigned port, uint8_t value)
{
    port %= ABC_BUS_PORTS;
    if (port == ABC_PORT_SELECT) {
        select_card(bus, value & CARD_ADDRESS_BITS);
    } else if (bus->selected != NULL && port == ABC_PORT_DATA) {
        abc_controller_write(bus->selected, value);
    } else if (bus->selected != NULL && port == ABC_PORT_COMMAND) {
        abc_controller_attend(bus->selected);
    } else if (bus->selected != NULL && port == ABC_PORT_RESET_CARD) {
        abc_controller_reset(bus->selected);
    }
}
