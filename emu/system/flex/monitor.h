/*
 * The built-in monitor of the FLEX machines. Each of its routines is an RTS in ROM with a trap on
 * it; the work is done here before the RTS runs.
 */
#ifndef EMU_SYSTEM_FLEX_MONITOR_H
#define EMU_SYSTEM_FLEX_MONITOR_H

#include "system/flex/board.h"
#include "system/flex/promdisk_loader.h"

/* Where the routines of each part are, one address each in the order of their table. */
enum {
    MONITOR_ROUTINES = 0xFA00,
    DRIVER_ROUTINES = 0xFA40,
    PROMPT_ROUTINES = 0xFA80,
    ROUTINES_END = 0xFAC0,
};

enum { MONITOR_INTERRUPT_RETURN = 0xFB40 }; /* an RTI */

/* The first ten are in the order of the vectors at $F800. */
typedef enum monitor_routine {
    MONITOR_RESTART,
    MONITOR_COMMAND,
    MONITOR_GET,
    MONITOR_GET_AND_ECHO,
    MONITOR_HAS_KEY,
    MONITOR_PUT,
    MONITOR_PUT_TEXT,
    MONITOR_NEW_LINE,
    MONITOR_PUT_LINE,
    MONITOR_REAL_ADDRESS,
    MONITOR_GET_7_BITS,
    MONITOR_NOTHING,
    MONITOR_RUN_COMMAND,
    MONITOR_RESET, /* apart from the first, so that a reset can be told from leaving FLEX */
} monitor_routine;

/* Returns true to go on with the RTS; false if it waits for a key, has jumped or has given up. */
typedef bool flex_routine(flex_board *board);

/* Fills the ROM. */
void flex_monitor_install(flex_board *board);

/* Serves the trap at the program counter; returns as a flex_routine. */
bool flex_monitor_serve(flex_board *board);

/* Reads the page of the ROM whose contents are made up as they are asked for. */
uint8_t flex_monitor_read(flex_board *board, uint16_t address);

/* For the other parts. */
flex_routine flex_monitor_get_and_echo, flex_monitor_has_key, flex_monitor_put,
    flex_monitor_new_line, flex_monitor_put_line;
void flex_monitor_print(flex_board *board, const char *text);
void flex_monitor_set_flag(flex_board *board, unsigned flag, bool is_set);
void flex_monitor_write_jump(flex_board *board, unsigned address, unsigned target);

/* Loads a program and points the processor at it. */
void flex_monitor_start(flex_board *board, const nd_program *program);

/* Loads a program from the DC4 card and points the processor at it, or stops the machine. */
bool flex_monitor_start_program(flex_board *board, const promdisk_entry *entry);

/* Console and disk drivers for a FLEX whose own are missing or for other hardware. */
void flex_drivers_install(flex_board *board);
void flex_drivers_install_printer(flex_board *board);
flex_routine *flex_drivers_routine(size_t number);

/* The prompt and the console calls that stand in for FLEX. */
void flex_prompt_start(flex_board *board);
flex_routine *flex_prompt_routine(size_t number);

#endif
