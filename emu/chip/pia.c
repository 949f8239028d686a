#include "chip/pia.h"

enum { ADDRESS_CONTROL = 0x01, ADDRESS_PORT_B = 0x02 };
enum { CONTROL_SELECTS_DATA = 0x04, CONTROL_WRITABLE = 0x3F, CONTROL_ACKNOWLEDGED = 0x80 };

uint8_t pia_read(pia *chip, unsigned address)
{
    pia_port *port = &chip->ports[(address & ADDRESS_PORT_B) != 0];
    if (address & ADDRESS_CONTROL) {
        return port->control | CONTROL_ACKNOWLEDGED;
    }
    return port->control & CONTROL_SELECTS_DATA ? port->data & port->direction : port->direction;
}

void pia_write(pia *chip, unsigned address, uint8_t value)
{
    pia_port *port = &chip->ports[(address & ADDRESS_PORT_B) != 0];
    if (address & ADDRESS_CONTROL) {
        port->control = value & CONTROL_WRITABLE;
    } else if (!(port->control & CONTROL_SELECTS_DATA)) {
        port->direction = value;
    } else {
        port->data = value;
        if (port->direction != 0) {
            nd_buffer_append_byte(chip->printer, value & port->direction);
        }
    }
}
