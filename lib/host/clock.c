#include "host/clock.h"

#include "host/system.h"

#include <errno.h>
#include <stdlib.h>
#include <time.h>

enum { TM_BASE_YEAR = 1900 };

static nd_date local_time(void)
{
    struct tm calendar;
    if (!nd_system_local_time(&calendar)) {
        return (nd_date){0};
    }
    return (nd_date){
        .year = calendar.tm_year + TM_BASE_YEAR,
        .month = calendar.tm_mon + 1,
        .day = calendar.tm_mday,
        .has_time = true,
        .hour = calendar.tm_hour,
        .minute = calendar.tm_min,
    };
}

bool nd_date_now(nd_date *date, nd_error *error)
{
    const char *epoch = getenv("SOURCE_DATE_EPOCH");
    if (epoch == NULL || epoch[0] == '\0') {
        *date = local_time();
        return true;
    }
    char *end = NULL;
    errno = 0;
    long long seconds = strtoll(epoch, &end, 10);
    bool is_number = errno == 0 && *end == '\0' && seconds >= 0;
    *date = is_number ? nd_date_from_time(seconds) : (nd_date){0};
    if (!nd_date_is_valid(*date)) {
        return ND_FAIL(error, ND_INVALID, "SOURCE_DATE_EPOCH is '%s'; give the seconds since 1970",
                       epoch);
    }
    return true;
}
