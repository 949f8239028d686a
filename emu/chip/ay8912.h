/*
 * The General Instrument AY-3-8912: three square waves, noise, an envelope and an 8-bit port.
 *
 * Nothing ticks until samples are asked for, so whoever wants a change heard at its own time asks
 * for the samples up to then first. Left out: the port's direction, so that it always shows its
 * register; the high address bits; and the real converter's departures from 3 dB a step.
 */
#ifndef EMU_CHIP_AY8912_H
#define EMU_CHIP_AY8912_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { AY_CHANNELS = 3 };

/* A period of two registers has its low byte first. */
enum ay_register {
    AY_TONE_A = 0,
    AY_TONE_B = 2,
    AY_TONE_C = 4,
    AY_NOISE = 6,
    AY_MIXER = 7, /* a bit that is set shuts off: tones A to C, then noise on A to C */
    AY_VOLUME_A = 8,
    AY_VOLUME_B = 9,
    AY_VOLUME_C = 10,
    AY_ENVELOPE = 11,
    AY_SHAPE = 13,
    AY_PORT = 14,
    AY_REGISTERS = 16,
};

enum { AY_LOUDEST = 0x0F, AY_FOLLOWS_ENVELOPE = 0x10 };
enum ay_shape { AY_HOLD = 0x01, AY_ALTERNATE = 0x02, AY_ATTACK = 0x04, AY_CONTINUE = 0x08 };

typedef struct ay8912 {
    uint8_t address;
    uint8_t registers[AY_REGISTERS];

    /* The rest is the chip's own. The counts are of ticks, of eight clock cycles each. */
    uint32_t tone_counts[AY_CHANNELS], noise_count, envelope_count;
    unsigned tones; /* a bit for each channel whose wave is high */
    uint32_t noise; /* a shift register */
    unsigned envelope_step;
    uint32_t clock_rate, sample_rate;
    uint32_t phase; /* of the next tick, among the samples */
    int32_t mean;   /* of the output, which the amplifier's capacitor keeps from the speaker */
} ay8912;

/* What the RESET pin does. The rates are in Hz, the clock's at least eight times the other. */
void ay8912_reset(ay8912 *chip, uint32_t clock_rate, uint32_t sample_rate);

/* Reads and writes are of the register that was last selected. */
void ay8912_select(ay8912 *chip, uint8_t address);
uint8_t ay8912_read(const ay8912 *chip);
void ay8912_write(ay8912 *chip, uint8_t value);

/* Lets the time of `count` samples pass, and gives the sum of the channels. */
void ay8912_play(ay8912 *chip, int16_t *samples, size_t count);

#endif
