/* The printer port's strobe. */
#include "system/ndr/centronics.h"

enum { STROBE = 0x01 };

void centronics_write_strobe(centronics *port, uint8_t value)
{
    if (port->strobing && value & STROBE) {
        nd_buffer_append_byte(port->paper, port->data);
    }
    port->strobing = !(value & STROBE);
}
