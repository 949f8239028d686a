#include "chip/dart.h"

enum { COMMAND = 0, INTERRUPTS = 1, VECTOR = 2, TRANSMITTER = 5 }; /* write registers */
enum { STATUS = 0, LINE_STATUS = 1 };                              /* read registers */

enum {
    COMMAND_POINTER = 0x07,
    COMMAND_CODE = 0x38,
    COMMAND_RESET_CHANNEL = 0x18,
    COMMAND_RETURN = 0x38,
    INTERRUPTS_CHANGE_VECTOR = 0x04,
    INTERRUPTS_ON_RECEIPT = 0x18,
    STATUS_RECEIVED = 0x01,
    STATUS_CAN_SEND = 0x04,
    LINE_STATUS_ALL_SENT = 0x01,
    VECTOR_CAUSE = 0x0E,
    VECTOR_A_RECEIVED = 0x0C,
    VECTOR_B_RECEIVED = 0x04,
};

uint8_t dart_read_data(dart *chip, unsigned channel)
{
    chip->channels[channel].has_received = false;
    return chip->channels[channel].received;
}

uint8_t dart_read_control(dart *chip, unsigned channel)
{
    dart_channel *side = &chip->channels[channel];
    unsigned pointer = side->pointer;
    side->pointer = STATUS;
    switch (pointer) {
    case STATUS:
        return side->inputs | STATUS_CAN_SEND | (side->has_received ? STATUS_RECEIVED : 0);
    case LINE_STATUS:
        return LINE_STATUS_ALL_SENT;
    default:
        return side->registers[VECTOR];
    }
}

void dart_write_control(dart *chip, unsigned channel, uint8_t value)
{
    dart_channel *side = &chip->channels[channel];
    if (side->pointer != COMMAND) {
        side->registers[side->pointer] = value;
        side->pointer = COMMAND;
        return;
    }
    if ((value & COMMAND_CODE) == COMMAND_RESET_CHANNEL) {
        *side =
            (dart_channel){.inputs = side->inputs, .registers[VECTOR] = side->registers[VECTOR]};
    } else if ((value & COMMAND_CODE) == COMMAND_RETURN && channel == DART_A) {
        dart_return(chip);
    }
    side->pointer = value & COMMAND_POINTER;
}

void dart_receive(dart *chip, unsigned channel, uint8_t value)
{
    chip->channels[channel].received = value;
    chip->channels[channel].has_received = true;
}

bool dart_output_is_on(const dart *chip, unsigned channel, enum dart_output line)
{
    return chip->channels[channel].registers[TRANSMITTER] & line;
}

bool dart_interrupts_on_receipt(const dart *chip, unsigned channel)
{
    return chip->channels[channel].registers[INTERRUPTS] & INTERRUPTS_ON_RECEIPT;
}

/* The channel whose turn it is to interrupt, or DART_CHANNELS. */
static unsigned requester(const dart *chip)
{
    for (unsigned channel = 0; channel < DART_CHANNELS; channel++) {
        if (chip->channels[channel].in_service) {
            break;
        }
        if (chip->channels[channel].has_received && dart_interrupts_on_receipt(chip, channel)) {
            return channel;
        }
    }
    return DART_CHANNELS;
}

bool dart_interrupt(const dart *chip)
{
    return requester(chip) != DART_CHANNELS;
}

uint8_t dart_acknowledge(dart *chip)
{
    const uint8_t *registers = chip->channels[DART_B].registers;
    unsigned channel = requester(chip);
    if (channel == DART_CHANNELS) {
        return registers[VECTOR];
    }
    chip->channels[channel].in_service = true;
    if (!(registers[INTERRUPTS] & INTERRUPTS_CHANGE_VECTOR)) {
        return registers[VECTOR];
    }
    return (uint8_t)((registers[VECTOR] & ~VECTOR_CAUSE) |
                     (channel == DART_A ? VECTOR_A_RECEIVED : VECTOR_B_RECEIVED));
}

void dart_return(dart *chip)
{
    unsigned first = chip->channels[DART_A].in_service ? DART_A : DART_B;
    chip->channels[first].in_service = false;
}
