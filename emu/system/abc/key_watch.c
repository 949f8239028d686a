#include "system/abc/key_watch.h"

enum {
    QUICK_GAP = 300, /* the ROMs' loops take about 60 cycles */
    ENOUGH_QUICK_LOOKS = 32,
    LONGEST_GAP = 300000,    /* a tenth of a second */
    SHORT_PATIENCE = 45000,  /* outlasts a wait for the frame signal, which shares the port */
    LONG_PATIENCE = 2250000, /* with a slow loop, as in BASIC, which may also be at work */
};

static bool has_looked_within(const key_watch *watch, uint64_t gap, uint64_t now)
{
    return watch->has_looked && now - watch->last_look <= gap;
}

void key_watch_look(key_watch *watch, uint64_t now)
{
    if (!has_looked_within(watch, LONGEST_GAP, now)) {
        *watch = (key_watch){.has_looked = true, .first_look = now};
    } else if (watch->quick_looks < ENOUGH_QUICK_LOOKS) {
        watch->quick_looks = has_looked_within(watch, QUICK_GAP, now) ? watch->quick_looks + 1 : 0;
    }
    watch->last_look = now;
}

bool key_watch_is_waiting(const key_watch *watch, uint64_t now)
{
    uint64_t patience = watch->quick_looks == ENOUGH_QUICK_LOOKS ? SHORT_PATIENCE : LONG_PATIENCE;
    return has_looked_within(watch, LONGEST_GAP, now) &&
           watch->last_look - watch->first_look >= patience;
}

bool key_watch_is_spinning(const key_watch *watch, uint64_t now)
{
    return key_watch_is_waiting(watch, now) && watch->quick_looks == ENOUGH_QUICK_LOOKS &&
           has_looked_within(watch, QUICK_GAP, now);
}
