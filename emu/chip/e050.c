#include "chip/e050.h"

#include "base/bytes.h"

enum {
    COMMAND_BITS = 4, /* an address, high bit first, and then whether to read */
    COMMAND_READ = 1,
    REGISTER_BITS = 8, /* written high bit first, but read low bit first */
    DAYS_IN_WEEK = 7,
    FEBRUARY = 2,
    MONTHS = 12,
    CENTURY = 100,
};

static const enum e050_register order_of_all[E050_REGISTERS] = {
    E050_HOUR, E050_MINUTE, E050_DAY, E050_MONTH, E050_YEAR, E050_WEEKDAY, E050_SECOND,
};

void e050_start(e050 *chip, nd_date now)
{
    nd_date set = nd_date_from_time(nd_date_is_valid(now) ? nd_date_to_time(now) : 0);
    *chip = (e050){
        .registers[E050_MINUTE] = (unsigned)set.minute,
        .registers[E050_HOUR] = (unsigned)set.hour,
        .registers[E050_DAY] = (unsigned)set.day,
        .registers[E050_MONTH] = (unsigned)set.month,
        .registers[E050_WEEKDAY] = (unsigned)nd_date_weekday(set),
        .registers[E050_YEAR] = (unsigned)set.year % CENTURY,
    };
}

static unsigned days_in_month(const e050 *chip)
{
    static const unsigned days[MONTHS] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    unsigned month = chip->registers[E050_MONTH];
    bool has_leap_day = month == FEBRUARY && chip->registers[E050_YEAR] % 4 == 0;
    return days[(month - 1) % MONTHS] + has_leap_day;
}

/* Counts a register up from `first` to `last`, and says whether it started again. */
static bool count(e050 *chip, enum e050_register which, unsigned first, unsigned last)
{
    bool carries = chip->registers[which] >= last;
    chip->registers[which] = carries ? first : chip->registers[which] + 1;
    return carries;
}

static void tick(e050 *chip)
{
    if (count(chip, E050_SECOND, 0, 59) && count(chip, E050_MINUTE, 0, 59) &&
        count(chip, E050_HOUR, 0, 23)) {
        count(chip, E050_WEEKDAY, 1, DAYS_IN_WEEK);
        if (count(chip, E050_DAY, 1, days_in_month(chip)) && count(chip, E050_MONTH, 1, MONTHS)) {
            count(chip, E050_YEAR, 0, CENTURY - 1);
        }
    }
}

static bool is_reading(const e050 *chip)
{
    return chip->bits >= COMMAND_BITS && chip->command & COMMAND_READ;
}

static bool addresses_all(const e050 *chip)
{
    return chip->command >> 1 == E050_REGISTERS;
}

/* The register that the next data bit belongs to. */
static unsigned *addressed_register(e050 *chip)
{
    size_t position = (chip->bits - COMMAND_BITS) / REGISTER_BITS;
    return &chip->registers[addresses_all(chip) ? order_of_all[position] : chip->command >> 1];
}

static void shift_out(e050 *chip)
{
    unsigned value = *addressed_register(chip);
    unsigned digits = value / 10 << 4 | value % 10;
    chip->output = digits >> (chip->bits - COMMAND_BITS) % REGISTER_BITS & 1;
}

static void shift_in(e050 *chip, bool bit)
{
    if (chip->bits < COMMAND_BITS) {
        chip->command = (chip->bits++ ? chip->command << 1 : 0) | bit;
        return;
    }
    chip->shifter = (uint8_t)(chip->shifter << 1 | bit);
    if (!is_reading(chip) && (chip->bits + 1 - COMMAND_BITS) % REGISTER_BITS == 0) {
        *addressed_register(chip) = (chip->shifter >> 4) * 10U + (chip->shifter & 0x0FU);
    }
    unsigned length = COMMAND_BITS + REGISTER_BITS * (addresses_all(chip) ? E050_REGISTERS : 1);
    chip->bits = (chip->bits + 1) % length;
}

void e050_drive(e050 *chip, e050_pins pins, uint64_t seconds)
{
    /* The registers hold still during a transfer, so that it cannot straddle a carry. */
    for (; chip->bits == 0 && chip->seconds < seconds; chip->seconds++) {
        tick(chip);
    }
    if (!pins.selected) {
        chip->bits = 0;
    } else if (pins.clock && !chip->pins.clock) {
        shift_in(chip, pins.data);
    } else if (!pins.clock && chip->pins.clock && is_reading(chip)) {
        shift_out(chip);
    }
    chip->pins = pins;
}

bool e050_data(const e050 *chip)
{
    return chip->pins.selected ? chip->output : chip->pins.data;
}
