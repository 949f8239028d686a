/* The host's clock. */
#ifndef ND_HOST_CLOCK_H
#define ND_HOST_CLOCK_H

#include "base/date.h"

/* An nd_clock: SOURCE_DATE_EPOCH in UTC if it is set, else the local time. */
bool nd_date_now(nd_date *date, nd_error *error);

#endif
