#include "system/flex/dc4.h"

enum { SOCKET_BITS = 0x0F, FLOATING = 0xFF, SMALLEST_CHIP = 0x2000 };

uint8_t dc4_read(const dc4 *card, unsigned port)
{
    unsigned socket = card->latches[DC4_SOCKET] & SOCKET_BITS;
    if (port != DC4_DATA || socket >= DC4_SOCKETS) {
        return FLOATING;
    }
    /* A file of an odd size is taken as burnt into the next larger chip. */
    nd_span chip = card->chips[socket];
    size_t size = SMALLEST_CHIP;
    while (size < chip.size) {
        size *= 2;
    }
    size_t offset = nd_get_be16(card->latches + DC4_ADDRESS_HIGH) & (size - 1);
    return offset < chip.size ? chip.data[offset] : FLOATING;
}

void dc4_write(dc4 *card, unsigned port, uint8_t value)
{
    if (port < DC4_DATA) {
        card->latches[port] = value;
    }
}
