#include "chip/via.h"

enum { FLAG_ACKNOWLEDGED = 0x02, FLAG_TIMER_2 = 0x20, FLAG_TIMER_1 = 0x40, FLAG_ANY = 0x80 };
enum { AUXILIARY_FREE_RUNNING = 0x40 };
enum { ENABLE_SETS = 0x80 };

/* CA2 is the printer's strobe: pulsed by a write to the port, or moved by the program. */
enum { STROBE_MODE = 0x0E, STROBE_KIND = 0x0C, STROBE_BY_PORT = 0x08, STROBE_LOW = 0x0C };

static const uint8_t timer_flags[] = {FLAG_TIMER_1, FLAG_TIMER_2};

static unsigned word_at(const via *chip, unsigned low)
{
    return nd_get_le16(chip->registers + low);
}

static void clear_flags(via *chip, unsigned flags)
{
    chip->registers[VIA_FLAGS] &= (uint8_t)~flags;
}

static bool strobes_by_itself(const via *chip)
{
    return (chip->registers[VIA_PERIPHERAL] & STROBE_KIND) == STROBE_BY_PORT;
}

static void acknowledge(via *chip, bool was_strobed)
{
    clear_flags(chip, FLAG_ACKNOWLEDGED);
    chip->registers[VIA_FLAGS] |= was_strobed ? FLAG_ACKNOWLEDGED : 0;
}

static void catch_up(via *chip, uint64_t now)
{
    for (size_t i = 0; i < ND_COUNT(chip->timers); i++) {
        via_timer *timer = &chip->timers[i];
        if (!timer->is_armed || now < timer->expiry) {
            continue;
        }
        chip->registers[VIA_FLAGS] |= timer_flags[i];
        timer->is_armed = i == 0 && (chip->registers[VIA_AUXILIARY] & AUXILIARY_FREE_RUNNING);
        if (timer->is_armed) {
            uint64_t period = word_at(chip, VIA_LATCH_1_LOW) + 2;
            timer->expiry += ((now - timer->expiry) / period + 1) * period;
        }
    }
}

static void start_timer(via *chip, size_t number, unsigned count, uint64_t now)
{
    chip->timers[number] = (via_timer){.expiry = now + count + 1, .is_armed = true};
    clear_flags(chip, timer_flags[number]);
}

static uint8_t read_timer(via *chip, size_t number, bool high, uint64_t now)
{
    uint64_t count = chip->timers[number].expiry - now - 1;
    if (!high) {
        clear_flags(chip, timer_flags[number]);
    }
    return (uint8_t)(high ? count >> 8 : count);
}

uint8_t via_read(via *chip, unsigned address, uint64_t now)
{
    const uint8_t *registers = chip->registers;
    bool interrupts = via_interrupt(chip, now);
    switch (address) {
    case VIA_PORT_B:
        return (uint8_t)((registers[VIA_PORT_B] & registers[VIA_DIRECTION_B]) |
                         (chip->port_b_pins & ~registers[VIA_DIRECTION_B]));
    case VIA_PORT_A:
    case VIA_PORT_A_QUIETLY:
        if (address == VIA_PORT_A) {
            /* A read strobes too, which is how a driver gets its first acknowledgement. */
            acknowledge(chip, strobes_by_itself(chip));
        }
        return (uint8_t)(registers[VIA_PORT_A] | ~registers[VIA_DIRECTION_A]);
    case VIA_TIMER_1_LOW:
    case VIA_TIMER_1_HIGH:
        return read_timer(chip, 0, address == VIA_TIMER_1_HIGH, now);
    case VIA_TIMER_2_LOW:
    case VIA_TIMER_2_HIGH:
        return read_timer(chip, 1, address == VIA_TIMER_2_HIGH, now);
    case VIA_FLAGS:
        return registers[VIA_FLAGS] | (interrupts ? FLAG_ANY : 0);
    case VIA_ENABLE:
        return registers[VIA_ENABLE] | ENABLE_SETS;
    default:
        return registers[address];
    }
}

static void strobe(via *chip)
{
    nd_buffer_append_byte(chip->printer, chip->registers[VIA_PORT_A]);
    acknowledge(chip, true);
}

void via_write(via *chip, unsigned address, uint8_t value, uint64_t now)
{
    uint8_t *registers = chip->registers;
    unsigned strobe_mode = registers[VIA_PERIPHERAL] & STROBE_MODE;
    catch_up(chip, now);
    switch (address) {
    case VIA_PORT_A:
        registers[VIA_PORT_A] = value;
        acknowledge(chip, false);
        if (strobes_by_itself(chip)) {
            strobe(chip);
        }
        break;
    case VIA_PORT_A_QUIETLY:
        registers[VIA_PORT_A] = value;
        break;
    case VIA_PERIPHERAL:
        registers[VIA_PERIPHERAL] = value;
        if ((value & STROBE_MODE) == STROBE_LOW && strobe_mode != STROBE_LOW) {
            strobe(chip);
        }
        break;
    case VIA_TIMER_1_LOW:
        registers[VIA_LATCH_1_LOW] = value;
        break;
    case VIA_TIMER_1_HIGH:
        registers[VIA_LATCH_1_HIGH] = value;
        start_timer(chip, 0, word_at(chip, VIA_LATCH_1_LOW), now);
        break;
    case VIA_TIMER_2_HIGH:
        registers[VIA_TIMER_2_HIGH] = value;
        start_timer(chip, 1, word_at(chip, VIA_TIMER_2_LOW), now);
        break;
    case VIA_FLAGS:
        clear_flags(chip, value);
        break;
    case VIA_ENABLE:
        registers[VIA_ENABLE] = (uint8_t)(value & ENABLE_SETS ? registers[VIA_ENABLE] | value
                                                              : registers[VIA_ENABLE] & ~value);
        break;
    default:
        registers[address] = value;
        break;
    }
}

bool via_interrupt(via *chip, uint64_t now)
{
    catch_up(chip, now);
    return (chip->registers[VIA_FLAGS] & chip->registers[VIA_ENABLE]) != 0;
}

uint64_t via_next_event(const via *chip)
{
    uint64_t next = VIA_NEVER;
    unsigned awaited = chip->registers[VIA_ENABLE] & ~(unsigned)chip->registers[VIA_FLAGS];
    for (size_t i = 0; i < ND_COUNT(chip->timers); i++) {
        const via_timer *timer = &chip->timers[i];
        if (timer->is_armed && (awaited & timer_flags[i]) && timer->expiry < next) {
            next = timer->expiry;
        }
    }
    return next;
}
