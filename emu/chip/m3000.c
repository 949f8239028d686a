#include "chip/m3000.h"

#include "base/bytes.h"

enum { STATUS_WATCH_RUNS = 0x01, STATUS_TIMER_RUNS = 0x10 };
enum { DIGIT = 0x0F, DIGIT_BITS = 4 };

static uint8_t to_bcd(int value)
{
    return (uint8_t)(value / 10 % 10 << DIGIT_BITS | value % 10);
}

static int from_bcd(uint8_t value)
{
    return (value >> DIGIT_BITS) * 10 + (value & DIGIT);
}

/* Counts a register up, back to `first` after `last`; says if it wrapped. */
static bool count(uint8_t *bcd, int first, int last)
{
    bool wraps = from_bcd(*bcd) >= last;
    *bcd = to_bcd(wraps ? first : from_bcd(*bcd) + 1);
    return wraps;
}

/* Says if a day has passed. */
static bool count_second(uint8_t time[3])
{
    return count(&time[0], 0, 59) && count(&time[1], 0, 59) && count(&time[2], 0, 23);
}

static void count_day(uint8_t *registers)
{
    nd_date last = {.year = 2000 + from_bcd(registers[M3000_YEAR]),
                    .month = from_bcd(registers[M3000_MONTH]),
                    .day = 31};
    while (last.day > 28 && !nd_date_is_valid(last)) {
        last.day--;
    }
    if (count(&registers[M3000_WEEKDAY], 1, 7)) {
        count(&registers[M3000_WEEK], 1, 53);
    }
    if (count(&registers[M3000_DAY], 1, last.day) && count(&registers[M3000_MONTH], 1, 12)) {
        count(&registers[M3000_YEAR], 0, 99);
    }
}

static void catch_up(m3000 *chip, uint64_t seconds)
{
    uint8_t *registers = chip->registers;
    for (; chip->seconds < seconds; chip->seconds++) {
        if ((registers[M3000_STATUS] & STATUS_WATCH_RUNS) && count_second(registers)) {
            count_day(registers);
        }
        if (registers[M3000_STATUS] & STATUS_TIMER_RUNS) {
            count_second(registers + M3000_TIMER);
        }
    }
}

void m3000_reset(m3000 *chip, nd_date now)
{
    nd_date set = nd_date_from_time(nd_date_is_valid(now) ? nd_date_to_time(now) : 0);
    int weekday = nd_date_weekday(set) - 1;
    *chip = (m3000){.registers = {
                        [M3000_MINUTE] = to_bcd(set.minute),
                        [M3000_HOUR] = to_bcd(set.hour),
                        [M3000_DAY] = to_bcd(now.day),
                        [M3000_MONTH] = to_bcd(now.month),
                        [M3000_YEAR] = to_bcd(now.year),
                        [M3000_WEEKDAY] = to_bcd(weekday + 1),
                        [M3000_WEEK] = to_bcd((nd_date_day_of_year(set) - weekday + 10) / 7),
                        [M3000_STATUS] = STATUS_WATCH_RUNS,
                    }};
}

uint8_t m3000_read(m3000 *chip)
{
    if (chip->digits_left == 0) {
        return 0;
    }
    return chip->registers[chip->selected] >> DIGIT_BITS * --chip->digits_left & DIGIT;
}

void m3000_write(m3000 *chip, uint8_t value, uint64_t seconds)
{
    if (chip->digits_left == 0) {
        catch_up(chip, seconds);
        chip->selected = value & DIGIT;
        chip->digits_left = 2;
        return;
    }
    unsigned shift = DIGIT_BITS * --chip->digits_left;
    uint8_t *target = &chip->registers[chip->selected];
    *target = (uint8_t)((*target & ~(DIGIT << shift)) | (value & DIGIT) << shift);
}
