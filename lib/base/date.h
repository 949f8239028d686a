/* Dates as old file systems keep them: no time zone, and often no time. */
#ifndef ND_BASE_DATE_H
#define ND_BASE_DATE_H

#include "base/error.h"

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

/* SOURCE_DATE_EPOCH in UTC if it is set, else the local time. Fails if it is no number. */
bool nd_date_now(nd_date *date, nd_error *error);

/* Both in UTC. A date with no time counts as noon, which keeps its day in most time zones. */
nd_date nd_date_from_time(time_t seconds);
time_t nd_date_to_time(nd_date date);

/* "1985-01-02", "1985-01-02 13:45", or "" for a date that is not valid. Returns `text`. */
const char *nd_date_format(nd_date date, char text[ND_DATE_TEXT_SIZE]);

#endif
