#include "base/date.h"

#include <stdio.h>

enum { EPOCH_YEAR = 1970, LAST_YEAR = 9999, NOON = 12, SECONDS_A_DAY = 24 * 60 * 60 };

static int days_in_month(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && is_leap);
}

bool nd_date_is_valid(nd_date date)
{
    bool has_day = date.year > 0 && date.year <= LAST_YEAR && date.month >= 1 && date.month <= 12 &&
                   date.day >= 1 && date.day <= days_in_month(date.year, date.month);
    bool is_time = date.hour >= 0 && date.hour < 24 && date.minute >= 0 && date.minute < 60;
    return has_day && (is_time || !date.has_time);
}

/* From the first day of year 1 to the first of this. */
static int64_t days_before(int year)
{
    int64_t past = year - 1;
    return 365 * past + past / 4 - past / 100 + past / 400;
}

static int64_t start_of(int year)
{
    return (days_before(year) - days_before(EPOCH_YEAR)) * SECONDS_A_DAY;
}

nd_date nd_date_from_time(int64_t seconds)
{
    if (seconds < start_of(1) || seconds >= start_of(LAST_YEAR + 1)) {
        return (nd_date){0};
    }
    /* No year is longer than 366 days, so this one is not past the right one. */
    nd_date date = {.year = 1 + (int)((seconds - start_of(1)) / SECONDS_A_DAY / 366), .month = 1};
    while (start_of(date.year + 1) <= seconds) {
        date.year++;
    }
    int rest = (int)(seconds - start_of(date.year));
    date.day = 1 + rest / SECONDS_A_DAY;
    while (date.day > days_in_month(date.year, date.month)) {
        date.day -= days_in_month(date.year, date.month++);
    }
    date.has_time = true;
    date.hour = rest / (60 * 60) % 24;
    date.minute = rest / 60 % 60;
    return date;
}

int nd_date_day_of_year(nd_date date)
{
    int days = date.day - 1;
    for (int month = 1; month < date.month && month < 12; month++) {
        days += days_in_month(date.year, month);
    }
    return days;
}

/* Year 1 began on a Monday. */
int nd_date_weekday(nd_date date)
{
    return 1 + (int)((days_before(date.year) + nd_date_day_of_year(date)) % 7);
}

int64_t nd_date_to_time(nd_date date)
{
    int64_t days = nd_date_day_of_year(date);
    int64_t minutes = date.has_time ? date.hour * 60 + date.minute : NOON * 60;
    return start_of(date.year) + days * SECONDS_A_DAY + minutes * 60;
}

const char *nd_date_format(nd_date date, char text[ND_DATE_TEXT_SIZE])
{
    text[0] = '\0';
    if (nd_date_is_valid(date)) {
        int length =
            snprintf(text, ND_DATE_TEXT_SIZE, "%04d-%02d-%02d", date.year, date.month, date.day);
        if (date.has_time) {
            snprintf(text + length, ND_DATE_TEXT_SIZE - (size_t)length, " %02d:%02d", date.hour,
                     date.minute);
        }
    }
    return text;
}
