/* Dates as old file systems keep them: no time zone, and often no time. */
#ifndef ND_BASE_DATE_H
#define ND_BASE_DATE_H

#include "base/error.h"

#include <stdint.h>
#include <time.h>

typedef struct nd_date {
    int year; /* in full; 0 means that there is no date */
    int month;
    int day;
    bool has_time;
    int hour;
    int minute;
} nd_date;

enum { ND_DATE_TEXT_SIZE = 32 };

bool nd_date_is_valid(nd_date date);

/* Tells the date and time, which the core has no way of knowing. */
typedef bool nd_clock(nd_date *now, nd_error *error);

/*
 * From and to the seconds since 1970, in UTC. A valid date with no time counts as noon, which keeps
 * its day in most time zones.
 */
nd_date nd_date_from_time(int64_t seconds);
int64_t nd_date_to_time(nd_date date);

/* 1 for Monday to 7 for Sunday. */
int nd_date_weekday(nd_date date);

/* 0 for the first of January. */
int nd_date_day_of_year(nd_date date);

/* "1985-01-02", "1985-01-02 13:45", or "" for a date that is not valid. Returns `text`. */
const char *nd_date_format(nd_date date, char text[ND_DATE_TEXT_SIZE]);

#endif
