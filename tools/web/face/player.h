/*
 * Someone who plays on a machine. A judge sees it through its start and types what is pasted; at
 * all other times it runs by itself, and keys go down and up as the user's do.
 */
#ifndef WEB_FACE_PLAYER_H
#define WEB_FACE_PLAYER_H

#include "judge/typist.h"

enum { PLAYER_MOST_MOVES = 256 };

typedef struct key_move {
    uint32_t key;
    bool is_down;
} key_move;

typedef struct player {
    judge *judge;
    const machine_observer *observer; /* the judge's, while it is away */
    typist typist;
    nd_buffer pasted;
    uint64_t patience_ends_at; /* when a pasted key is struck though the guest does not wait */
    bool is_starting;
    key_move moves[PLAYER_MOST_MOVES]; /* a ring, of those that the machine has yet to see */
    size_t first_move, move_count;
    uint64_t next_move_at;
} player;

void player_begin(player *player, judge *judge);
void player_end(player *player);

/* Sends the judge away, and drops what is left of a paste. */
void player_take_over(player *player);

/* However quick the finger, a key stays down and up long enough to be noticed. */
void player_move_key(player *player, uint32_t key, bool is_down);

/* Fails, with nothing typed, if the keyboard lacks one of the characters. */
bool player_paste(player *player, nd_span text, nd_error *error);

/* Runs until `cycles` has reached the deadline, or the machine stands still. */
void player_run(player *player, uint64_t deadline);

#endif
