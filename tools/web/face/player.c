#include "web/face/player.h"

#include "base/text.h"

enum { PATIENCE_SECONDS = 10 };

void player_begin(player *player, judge *judge)
{
    *player =
        (struct player){.judge = judge, .observer = judge->machine->observer, .is_starting = true};
}

void player_end(player *player)
{
    nd_buffer_free(&player->pasted);
}

void player_take_over(player *player)
{
    player->is_starting = false;
    player->typist = (typist){0};
    judge_withdraw(player->judge);
}

static bool is_last_move(const player *player, uint32_t key, bool is_down)
{
    if (player->move_count == 0) {
        return false;
    }
    size_t last = (player->first_move + player->move_count - 1) % PLAYER_MOST_MOVES;
    return player->moves[last].key == key && player->moves[last].is_down == is_down;
}

/* Presses leave half of the ring to releases, so that no key is left down. */
void player_move_key(player *player, uint32_t key, bool is_down)
{
    size_t room = is_down ? PLAYER_MOST_MOVES / 2 : PLAYER_MOST_MOVES;
    if (!machine_has_key(player->judge->machine->type, key) || player->move_count >= room ||
        is_last_move(player, key, is_down)) {
        return;
    }
    if (is_down) {
        player_take_over(player);
    }
    size_t place = (player->first_move + player->move_count++) % PLAYER_MOST_MOVES;
    player->moves[place] = (key_move){key, is_down};
}

static bool check_keys(const machine_type *type, nd_span text, nd_error *error)
{
    for (size_t line = 1; text.size > 0;) {
        uint32_t key = nd_utf8_next(&text);
        if (key == '\n') {
            line++;
        } else if (!machine_has_key(type, key)) {
            char shown[ND_UTF8_MOST_BYTES + 1] = {0};
            nd_utf8_encode(key, shown);
            return ND_FAIL(error, ND_INVALID, "line %zu: the keyboard of %s has no key for '%s'",
                           line, type->name, shown);
        }
    }
    return true;
}

static void be_patient(player *player)
{
    const machine *machine = player->judge->machine;
    player->patience_ends_at =
        machine->cycles + (uint64_t)PATIENCE_SECONDS * machine->type->clock_rate;
}

bool player_paste(player *player, nd_span text, nd_error *error)
{
    machine *machine = player->judge->machine;
    nd_buffer keys = {0};
    nd_buffer_append(&keys, player->typist.keys.data, player->typist.keys.size);
    if (!nd_text_normalise(text, &keys, error) ||
        !check_keys(machine->type, nd_buffer_span(&keys), error)) {
        nd_buffer_free(&keys);
        return false;
    }
    nd_buffer_free(&player->pasted);
    player->pasted = keys;
    player->typist.keys = nd_buffer_span(&keys);
    player->is_starting = false;
    player->judge->verdict = VERDICT_NONE;
    be_patient(player);
    /* A judge that has been away cannot know that the guest waits already. */
    if (machine->observer == NULL) {
        machine->observer = player->observer;
        player->patience_ends_at = machine->cycles;
    }
    return true;
}

static void run_with_judge(player *player, uint64_t deadline)
{
    judge *judge = player->judge;
    nd_span *keys = &player->typist.keys;
    size_t untyped = keys->size;
    bool is_impatient = !player->is_starting && judge->machine->cycles >= player->patience_ends_at;
    if (is_impatient && untyped > 0) {
        uint32_t key = nd_utf8_next(keys);
        judge_press(judge, key == '\n' ? '\r' : key);
    }
    bool is_done = (is_impatient && untyped == 0) ||
                   typist_run(&player->typist, judge, player->is_starting, deadline);
    if (keys->size != untyped) {
        be_patient(player);
    }
    if (judge->verdict != VERDICT_NONE) {
        judge_diagnose(judge);
    }
    if (is_done || judge->verdict != VERDICT_NONE) {
        player_take_over(player);
    }
}

/* Even a keyboard that sends codes takes its time over each, and the guest counts on that. */
static uint32_t time_for(const machine *machine, key_move move)
{
    uint32_t frame = machine->type->clock_rate / MACHINE_FRAMES_A_SECOND;
    uint32_t needed = move.is_down ? machine->key_hold : machine->key_rest;
    return needed > frame ? needed : frame;
}

static void run_alone(player *player, uint64_t deadline)
{
    machine *machine = player->judge->machine;
    if (player->move_count > 0 && machine->cycles >= player->next_move_at) {
        key_move move = player->moves[player->first_move];
        player->first_move = (player->first_move + 1) % PLAYER_MOST_MOVES;
        player->move_count--;
        if (move.is_down) {
            machine_key_down(machine, move.key);
        } else {
            machine_key_up(machine, move.key);
        }
        player->next_move_at = machine->cycles + time_for(machine, move);
    }
    bool has_move_first = player->move_count > 0 && player->next_move_at < deadline;
    machine_run(machine, has_move_first ? player->next_move_at : deadline);
}

void player_run(player *player, uint64_t deadline)
{
    const machine *machine = player->judge->machine;
    while (machine->cycles < deadline && machine->stop == MACHINE_RUNS) {
        if (machine->observer != NULL && player->move_count == 0) {
            run_with_judge(player, deadline);
        } else {
            run_alone(player, deadline);
        }
    }
}
