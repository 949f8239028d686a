/*
 * The EPCUF's DC4 card: fourteen EPROM sockets behind four ports. A chip ignores the address lines
 * that it lacks, and so repeats through the 64K. A 27512 works, as on a card changed for it.
 */
#ifndef EMU_SYSTEM_FLEX_DC4_H
#define EMU_SYSTEM_FLEX_DC4_H

#include "base/bytes.h"

enum { DC4_ADDRESS_HIGH, DC4_ADDRESS_LOW, DC4_SOCKET, DC4_DATA, DC4_PORTS };
enum { DC4_SOCKETS = 14 };

typedef struct dc4 {
    nd_span chips[DC4_SOCKETS]; /* size 0 for an empty socket */
    uint8_t latches[DC4_DATA];
} dc4;

uint8_t dc4_read(const dc4 *card, unsigned port);
void dc4_write(dc4 *card, unsigned port, uint8_t value);

#endif
