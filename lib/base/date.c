#include "base/date.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum { TM_BASE_YEAR = 1900, LAST_YEAR = 9999, NOON = 12 };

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

static nd_date from_calendar(const struct tm *calendar)
{
    if (calendar == NULL || calendar->tm_year > LAST_YEAR - TM_BASE_YEAR) {
        return (nd_date){0};
    }
    return (nd_date){
        .year = calendar->tm_year + TM_BASE_YEAR,
        .month = calendar->tm_mon + 1,
        .day = calendar->tm_mday,
        .has_time = true,
        .hour = calendar->tm_hour,
        .minute = calendar->tm_min,
    };
}

nd_date nd_date_from_time(time_t seconds)
{
    struct tm calendar;
    return from_calendar(gmtime_r(&seconds, &calendar));
}

bool nd_date_now(nd_date *date, nd_error *error)
{
    const char *epoch = getenv("SOURCE_DATE_EPOCH");
    if (epoch == NULL || epoch[0] == '\0') {
        struct tm calendar;
        time_t now = time(NULL);
        *date = from_calendar(localtime_r(&now, &calendar));
        return true;
    }
    char *end = NULL;
    errno = 0;
    long long seconds = strtoll(epoch, &end, 10);
    bool is_number = errno == 0 && *end == '\0' && seconds >= 0;
    *date = is_number ? nd_date_from_time((time_t)seconds) : (nd_date){0};
    if (!nd_date_is_valid(*date)) {
        return ND_FAIL(error, ND_INVALID, "SOURCE_DATE_EPOCH is '%s'; give the seconds since 1970",
                       epoch);
    }
    return true;
}

time_t nd_date_to_time(nd_date date)
{
    struct tm calendar = {
        .tm_year = date.year - TM_BASE_YEAR,
        .tm_mon = date.month - 1,
        .tm_mday = date.day,
        .tm_hour = date.has_time ? date.hour : NOON,
        .tm_min = date.has_time ? date.minute : 0,
    };
    return timegm(&calendar);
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
