/*
 * Learns what a Kontiki-100 is doing, under any monitor, by trapping the entries of the jump table:
 * what it prints, whether it waits for a key, and whether its boot has failed.
 */
#ifndef EMU_SYSTEM_KONTIKI_WATCH_H
#define EMU_SYSTEM_KONTIKI_WATCH_H

#include "system/kontiki/board.h"
#include "system/kontiki/console.h"
#include "system/kontiki/map.h"

typedef struct kontiki_watch {
    uint64_t deadline; /* of the run in hand; a wait skips no further */
    bool waiting;      /* as machine_type's `run` means it; the processor stops when it begins */
    bool booting;      /* from the start of the booter to the first wait for a key */

    /* The rest is the watch's own. */
    kontiki_board *board;
    kontiki_console *console;
    bool loading; /* from a start of the monitor to that of the booter */
    unsigned failed_reads;
    uint64_t last_poll;
    uint64_t polling_time;
    unsigned polls;
    bool stands_still;
    uint8_t memory[KONTIKI_SCREEN_DRIVER];
} kontiki_watch;

/* Sets the traps. The watch starts as {0}. */
void kontiki_watch_start(kontiki_watch *watch, kontiki_board *board, kontiki_console *console);

/* As z80_bus's `trap`. It may give the machine a verdict. */
bool kontiki_watch_trap(kontiki_watch *watch, uint16_t address);

/* The guest has been given something to do, and so no longer waits. */
void kontiki_watch_note_work(kontiki_watch *watch);

#endif
