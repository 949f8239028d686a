#include "chip/ay8912.h"

#include "base/bytes.h"

enum { CYCLES_PER_TICK = 8, ALL_CHANNELS = (1 << AY_CHANNELS) - 1 };
enum { NOISE_TOP_BIT = 16, NOISE_TAP = 3, RAMP_STEPS = AY_LOUDEST + 1 };

/* The mean follows the output over so many samples, which cuts off at about 14 Hz. */
enum { MEAN_SAMPLES = 512 };

void ay8912_reset(ay8912 *chip, uint32_t clock_rate, uint32_t sample_rate)
{
    *chip = (ay8912){.noise = 1, .clock_rate = clock_rate, .sample_rate = sample_rate};
}

void ay8912_select(ay8912 *chip, uint8_t address)
{
    chip->address = address % AY_REGISTERS;
}

uint8_t ay8912_read(const ay8912 *chip)
{
    return chip->registers[chip->address];
}

void ay8912_write(ay8912 *chip, uint8_t value)
{
    static const uint8_t missing_bits[AY_REGISTERS] = {
        [AY_TONE_A + 1] = 0xF0, [AY_TONE_B + 1] = 0xF0, [AY_TONE_C + 1] = 0xF0, [AY_NOISE] = 0xE0,
        [AY_VOLUME_A] = 0xE0,   [AY_VOLUME_B] = 0xE0,   [AY_VOLUME_C] = 0xE0,   [AY_SHAPE] = 0xF0,
    };
    chip->registers[chip->address] = value & (uint8_t)~missing_bits[chip->address];
    if (chip->address == AY_SHAPE) {
        chip->envelope_step = chip->envelope_count = 0;
    }
}

/* Counts a tick, and says if a period of units of so many ticks is over. 0 acts as 1. */
static bool elapses(uint32_t *count, uint32_t period, uint32_t unit)
{
    if (++*count < (period > 0 ? period : 1) * unit) {
        return false;
    }
    *count = 0;
    return true;
}

/* After its first ramp an envelope goes round in the next two. */
static void step_envelope(ay8912 *chip)
{
    if (++chip->envelope_step == 3 * RAMP_STEPS) {
        chip->envelope_step = RAMP_STEPS;
    }
}

static void tick(ay8912 *chip)
{
    const uint8_t *registers = chip->registers;
    for (size_t channel = 0; channel < AY_CHANNELS; channel++) {
        uint16_t half_wave = nd_get_le16(registers + AY_TONE_A + 2 * channel);
        if (elapses(&chip->tone_counts[channel], half_wave, 1)) {
            chip->tones ^= 1U << channel;
        }
    }
    if (elapses(&chip->noise_count, registers[AY_NOISE], 2)) {
        uint32_t bit = (chip->noise ^ chip->noise >> NOISE_TAP) & 1;
        chip->noise = chip->noise >> 1 | bit << NOISE_TOP_BIT;
    }
    if (elapses(&chip->envelope_count, nd_get_le16(registers + AY_ENVELOPE), 2)) {
        step_envelope(chip);
    }
}

static unsigned envelope_volume(const ay8912 *chip)
{
    unsigned shape = chip->registers[AY_SHAPE];
    unsigned ramp = chip->envelope_step / RAMP_STEPS;
    unsigned step = chip->envelope_step % RAMP_STEPS;
    if (ramp > 0 && !(shape & AY_CONTINUE)) {
        return 0;
    }
    if (ramp > 0 && (shape & AY_HOLD)) {
        ramp = 1;
        step = AY_LOUDEST;
    }
    bool is_turned = ramp == 1 && (shape & AY_ALTERNATE);
    bool rises = (shape & AY_ATTACK) ? !is_turned : is_turned;
    return rises ? step : AY_LOUDEST - step;
}

/* A channel with both tone and noise shut off is high, so that its volume alone can play. */
static int32_t output(const ay8912 *chip)
{
    /* Three of the highest fill a sample. */
    static const int16_t levels[RAMP_STEPS] = {0,   85,   121,  171,  241,  341,  483,  683,
                                               965, 1365, 1931, 2730, 3862, 5461, 7723, 10922};
    unsigned mixer = chip->registers[AY_MIXER];
    unsigned noises = chip->noise & 1 ? ALL_CHANNELS : 0;
    unsigned high = (chip->tones | mixer) & (noises | mixer >> AY_CHANNELS);
    int32_t sum = 0;
    for (unsigned channel = 0; channel < AY_CHANNELS; channel++) {
        unsigned volume = chip->registers[AY_VOLUME_A + channel];
        if (high >> channel & 1) {
            sum += levels[volume & AY_FOLLOWS_ENVELOPE ? envelope_volume(chip) : volume];
        }
    }
    return sum;
}

/* The average of the ticks, which softens the false notes of tones too high to sample. */
static int32_t next_sample(ay8912 *chip)
{
    int32_t sum = 0;
    int32_t ticks = 0;
    do {
        tick(chip);
        sum += output(chip);
        ticks++;
        chip->phase += chip->sample_rate * CYCLES_PER_TICK;
    } while (chip->phase < chip->clock_rate);
    chip->phase -= chip->clock_rate;
    return sum / ticks;
}

void ay8912_play(ay8912 *chip, int16_t *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        samples[i] = (int16_t)(next_sample(chip) - chip->mean / MEAN_SAMPLES);
        chip->mean += samples[i];
    }
}
