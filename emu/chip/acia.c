#include "chip/acia.h"

enum { STATUS_RECEIVED = 0x01, STATUS_FREE_TO_SEND = 0x02, STATUS_INTERRUPT = 0x80 };

enum {
    CONTROL_RESET = 0x03,
    CONTROL_SENDING = 0x60,
    CONTROL_SEND_INTERRUPT = 0x20,
    CONTROL_RECEIVE_INTERRUPT = 0x80,
};

void acia_receive(acia *chip, uint8_t character)
{
    if (chip->count < ACIA_QUEUE_SIZE) {
        chip->queue[(chip->first + chip->count++) % ACIA_QUEUE_SIZE] = character;
    }
}

bool acia_has_received(const acia *chip)
{
    return chip->count > 0;
}

uint8_t acia_status(const acia *chip)
{
    return STATUS_FREE_TO_SEND | (acia_has_received(chip) ? STATUS_RECEIVED : 0) |
           (acia_interrupt(chip) ? STATUS_INTERRUPT : 0);
}

uint8_t acia_read_data(acia *chip)
{
    if (acia_has_received(chip)) {
        chip->data = chip->queue[chip->first];
        chip->first = (chip->first + 1) % ACIA_QUEUE_SIZE;
        chip->count--;
    }
    return chip->data;
}

static bool is_held_in_reset(const acia *chip)
{
    return (chip->control & CONTROL_RESET) == CONTROL_RESET;
}

bool acia_listens(const acia *chip)
{
    return !is_held_in_reset(chip) && (chip->control & CONTROL_RECEIVE_INTERRUPT);
}

bool acia_interrupt(const acia *chip)
{
    return (acia_listens(chip) && acia_has_received(chip)) ||
           (!is_held_in_reset(chip) && (chip->control & CONTROL_SENDING) == CONTROL_SEND_INTERRUPT);
}
