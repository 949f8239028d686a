/*
 * The ABC bus with one disk controller of each kind on it. Drive n is unit n of the controller
 * that suits its disk. Left out: all other cards, and interrupts and memory on the bus.
 */
#ifndef EMU_SYSTEM_ABC_ABC_BUS_H
#define EMU_SYSTEM_ABC_ABC_BUS_H

#include "system/abc/abc_controller.h"

enum abc_bus_port {
    ABC_PORT_DATA = 0,
    ABC_PORT_STATUS = 1, /* in */
    ABC_PORT_SELECT = 1, /* out */
    ABC_PORT_COMMAND = 2,
    ABC_PORT_RESET_CARD = 4,
    ABC_PORT_RESET_ALL = 7, /* in */
    ABC_BUS_PORTS = 8,
};

/* Points into itself, so it must not be moved once it is started. */
typedef struct abc_bus {
    abc_drive drives[ABC_UNITS];
    abc_controller cards[ABC_DRIVE_KINDS];
    abc_controller *selected;
} abc_bus;

void abc_bus_start(abc_bus *bus);

/* Connects a drive that holds a disk of that shape; with NULL, takes it away. */
void abc_bus_connect(abc_bus *bus, drive *mechanism, const nd_geometry *geometry);

/* Only the low three bits of `port` count. */
uint8_t abc_bus_in(abc_bus *bus, unsigned port);
void abc_bus_out(abc_bus *bus, unsigned port, uint8_t value);

#endif
