#include "judge/waiting.h"

enum { LOOKS_PER_COMPARISON = 64 };

void waiting_end(waiting *watch)
{
    memset(watch->spells, 0, sizeof watch->spells);
    watch->is_blocked = watch->stands_still = false;
    watch->looks = 0;
}

/* Now and then, compares the memory with what it was one look earlier. */
static void look_for_standstill(waiting *watch)
{
    unsigned turn = watch->looks++ % LOOKS_PER_COMPARISON;
    if (turn == 0) {
        memcpy(watch->old_memory, watch->memory.data, watch->memory.size);
    } else if (turn == 1) {
        watch->stands_still =
            memcmp(watch->old_memory, watch->memory.data, watch->memory.size) == 0;
    }
}

/* Quick turns pay for a slow one, such as one with an interrupt in it, but only so much. */
static void add_turn(waiting *watch, size_t kind, uint64_t turn)
{
    const waiting_loop *loop = &watch->loops[kind];
    struct waiting_spell *spell = &watch->spells[kind];
    uint64_t allowed = spell->slack + loop->longest_turn;
    if (turn > allowed) {
        *spell = (struct waiting_spell){0};
        return;
    }
    spell->slack = allowed - turn < loop->patience ? allowed - turn : loop->patience;
    spell->length += turn;
    if (loop->changes_nothing && spell->length >= loop->patience && !watch->stands_still) {
        look_for_standstill(watch);
    }
}

void waiting_note_look(waiting *watch, uint64_t now, uint64_t work, bool is_blocked)
{
    uint64_t turn = now - watch->last_look;
    if (work != watch->work || turn > watch->longest_pause || is_blocked) {
        waiting_end(watch);
    } else {
        for (size_t kind = 0; kind < WAITING_LOOPS; kind++) {
            add_turn(watch, kind, turn);
        }
    }
    watch->work = work;
    watch->last_look = now;
    watch->is_blocked = is_blocked;
}

bool waiting_is_on(const waiting *watch, uint64_t now, uint64_t work)
{
    if (work != watch->work || now - watch->last_look > watch->longest_pause) {
        return false;
    }
    for (size_t kind = 0; kind < WAITING_LOOPS; kind++) {
        const waiting_loop *loop = &watch->loops[kind];
        if (watch->spells[kind].length > loop->patience &&
            (watch->stands_still || !loop->changes_nothing)) {
            return true;
        }
    }
    return watch->is_blocked;
}
