/* The Z80 CTC, computed from the cycle count. ctc.h says what is left out. */
#include "chip/ctc.h"

/* The control word. */
enum {
    IS_CONTROL_WORD = 0x01,
    SOFTWARE_RESET = 0x02,
    CONSTANT_FOLLOWS = 0x04,
    STARTS_ON_TRIGGER = 0x08,
    SLOW_PRESCALER = 0x20,
    COUNTER_MODE = 0x40,
    INTERRUPT_ENABLED = 0x80,
};

enum { VECTOR_MASK = 0xF8, LARGEST_CONSTANT = 256 };

static unsigned prescaler(const ctc_channel *channel)
{
    return channel->control & SLOW_PRESCALER ? 256 : 16;
}

/* When a channel's output will give its nth pulse from now. */
static uint64_t output_time(const ctc *chip, const ctc_channel *channel, uint64_t nth)
{
    for (;; channel = &chip->channels[channel->source]) {
        if (!channel->running) {
            return CTC_NEVER;
        }
        uint64_t delay = 0;
        nth = channel->count + (nth - 1) * channel->constant;
        if (!(channel->control & COUNTER_MODE)) {
            delay = nth * prescaler(channel) - channel->phase;
        } else if (channel->input_period > 0) {
            delay = nth * channel->input_period - chip->time % channel->input_period;
        } else if (channel->chained) {
            continue;
        }
        return delay > 0 ? chip->time + delay : CTC_NEVER;
    }
}

/* Counts pulses down, and returns how often that reached zero. */
static uint64_t count_down(ctc_channel *channel, uint64_t pulses)
{
    if (pulses < channel->count) {
        channel->count -= (unsigned)pulses;
        return 0;
    }
    pulses -= channel->count;
    channel->count = channel->constant - (unsigned)(pulses % channel->constant);
    channel->pending = channel->control & INTERRUPT_ENABLED;
    return 1 + pulses / channel->constant;
}

static uint64_t advance(ctc_channel *channel, uint64_t cycles, uint64_t input_pulses)
{
    if (!channel->running) {
        return 0;
    }
    if (channel->control & COUNTER_MODE) {
        return count_down(channel, input_pulses);
    }
    cycles += channel->phase;
    channel->phase = (unsigned)(cycles % prescaler(channel));
    return count_down(channel, cycles / prescaler(channel));
}

static void advance_all(ctc *chip, uint64_t now)
{
    uint64_t outputs[CTC_CHANNELS] = {0};
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        ctc_channel *channel = &chip->channels[i];
        unsigned period = channel->input_period;
        uint64_t inputs = channel->chained ? outputs[channel->source] : 0;
        if (period > 0) {
            inputs = now / period - chip->time / period;
        }
        outputs[i] = advance(channel, now - chip->time, inputs);
        if (channel->awaits_trigger && inputs > 0) {
            channel->awaits_trigger = false;
            channel->running = true;
        }
    }
    chip->time = now;
}

/* When the first of the timers that await their trigger gets it. */
static uint64_t next_trigger(const ctc *chip)
{
    uint64_t first = CTC_NEVER;
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        const ctc_channel *channel = &chip->channels[i];
        uint64_t time = CTC_NEVER;
        if (channel->awaits_trigger && channel->input_period > 0) {
            time = chip->time - chip->time % channel->input_period + channel->input_period;
        } else if (channel->awaits_trigger && channel->chained) {
            time = output_time(chip, &chip->channels[channel->source], 1);
        }
        first = time < first ? time : first;
    }
    return first;
}

static void catch_up(ctc *chip, uint64_t now)
{
    while (chip->time < now) {
        uint64_t trigger = next_trigger(chip);
        advance_all(chip, trigger < now ? trigger : now);
    }
}

/* A channel that is counting takes its new constant when it next reaches zero. */
static void load_constant(ctc_channel *channel, uint8_t value)
{
    channel->awaits_constant = false;
    channel->constant = value == 0 ? LARGEST_CONSTANT : value;
    if (!channel->running) {
        channel->count = channel->constant;
        channel->phase = 0;
        channel->awaits_trigger =
            (channel->control & (COUNTER_MODE | STARTS_ON_TRIGGER)) == STARTS_ON_TRIGGER;
        channel->running = !channel->awaits_trigger;
    }
}

static void load_control(ctc_channel *channel, uint8_t value)
{
    channel->control = value;
    channel->phase %= prescaler(channel);
    channel->awaits_constant = value & CONSTANT_FOLLOWS;
    if (!(value & INTERRUPT_ENABLED)) {
        channel->pending = false;
    }
    if (value & SOFTWARE_RESET) {
        channel->running = false;
        channel->awaits_trigger = false;
    }
}

uint8_t ctc_read(ctc *chip, unsigned address, uint64_t now)
{
    catch_up(chip, now);
    return (uint8_t)chip->channels[address % CTC_CHANNELS].count;
}

void ctc_write(ctc *chip, unsigned address, uint8_t value, uint64_t now)
{
    catch_up(chip, now);
    ctc_channel *channel = &chip->channels[address % CTC_CHANNELS];
    if (channel->awaits_constant) {
        load_constant(channel, value);
    } else if (value & IS_CONTROL_WORD) {
        load_control(channel, value);
    } else if (channel == &chip->channels[0]) {
        chip->vector = value & VECTOR_MASK;
    }
}

/* The channel whose interrupt is next; CTC_CHANNELS if there is none. */
static unsigned first_pending(const ctc *chip)
{
    for (unsigned i = 0; i < CTC_CHANNELS && !chip->channels[i].in_service; i++) {
        if (chip->channels[i].pending) {
            return i;
        }
    }
    return CTC_CHANNELS;
}

bool ctc_interrupt(ctc *chip, uint64_t now)
{
    catch_up(chip, now);
    return first_pending(chip) < CTC_CHANNELS;
}

uint8_t ctc_acknowledge(ctc *chip)
{
    unsigned number = first_pending(chip);
    if (number == CTC_CHANNELS) {
        return UINT8_MAX; /* nothing drives the bus */
    }
    chip->channels[number].pending = false;
    chip->channels[number].in_service = true;
    return (uint8_t)(chip->vector | number << 1);
}

bool ctc_in_service(const ctc *chip)
{
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        if (chip->channels[i].in_service) {
            return true;
        }
    }
    return false;
}

void ctc_return(ctc *chip)
{
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        if (chip->channels[i].in_service) {
            chip->channels[i].in_service = false;
            return;
        }
    }
}

uint64_t ctc_next_event(const ctc *chip)
{
    uint64_t first = next_trigger(chip);
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        if (chip->channels[i].control & INTERRUPT_ENABLED) {
            uint64_t time = output_time(chip, &chip->channels[i], 1);
            first = time < first ? time : first;
        }
    }
    return first;
}

void ctc_reset(ctc *chip)
{
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        ctc_channel *channel = &chip->channels[i];
        *channel = (ctc_channel){.input_period = channel->input_period,
                                 .chained = channel->chained,
                                 .source = channel->source};
    }
}
