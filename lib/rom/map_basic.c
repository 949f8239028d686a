/* A BASIC II program that loads the ABC 806's MAP registers. */
#include "rom/map.h"

enum { MAP_PORT = 52, LATCH_PORT = 54, MAPPING_OFF = 0, MAPPING_ON = 128 };

/* BASIC keeps a program, and so the loader itself, from 8000 up. */
enum { PROGRAM_PAGE = 8 };

/* Writes E to register D. The register is chosen by A12-A15 of the port address. */
/* clang-format off */
static const uint8_t write_register[] = {
    0xC5,                   /* PUSH BC */
    0x7A,                   /* LD A,D */
    0x07, 0x07, 0x07, 0x07, /* RLCA, four times */
    0x47,                   /* LD B,A */
    0x0E, MAP_PORT,         /* LD C,52 */
    0xED, 0x59,             /* OUT (C),E */
    0xC1,                   /* POP BC */
    0xC9,                   /* RET */
};
/* clang-format on */

static void append_numbers(nd_buffer *text, const uint8_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        nd_buffer_printf(text, "%s%u", i > 0 ? "," : "", numbers[i]);
    }
}

static bool hides_basic(const nd_map *map)
{
    for (size_t page = 0; page < ND_MAP_PAGES; page++) {
        if (nd_map_hidden(map, page) != NULL) {
            return true;
        }
    }
    return nd_map_block(map, PROGRAM_PAGE) != ND_MAP_OFF;
}

bool nd_map_write_basic(const nd_map *map, nd_buffer *text, nd_report *report, nd_error *error)
{
    if (map->machine->enable == 0) {
        return ND_FAIL(error, ND_UNSUPPORTED,
                       "there is no BASIC loader for the %s, where each write would move BASIC's "
                       "own memory at once; write the register bytes instead",
                       map->machine->name);
    }
    nd_buffer_append_text(text, "10 REM Loads the MAP registers of the ABC 806\n20 DATA ");
    append_numbers(text, map->registers, ND_MAP_PAGES);
    nd_buffer_append_text(text, "\n30 C$=CHR$(");
    append_numbers(text, write_register, sizeof write_register);
    nd_buffer_printf(text,
                     ")\n"
                     "40 OUT %d,%d\n"
                     "50 FOR P%%=0 TO 15\n"
                     "60 READ V%%\n"
                     "70 Z%%=CALL(VARPTR(C$),P%%*256+V%%)\n"
                     "80 NEXT P%%\n",
                     LATCH_PORT, MAPPING_OFF);
    if (hides_basic(map)) {
        nd_buffer_append_text(text, "90 PRINT \"MAP loaded, but left off: it hides BASIC\"\n");
        nd_report_add(report, ND_NOTE, "left-off", NULL,
                      "BASIC could not run under this map, so the loader leaves it switched off; "
                      "machine code switches it on by writing %d to port %d",
                      MAPPING_ON, LATCH_PORT);
    } else {
        nd_buffer_printf(text, "90 PRINT \"MAP loaded\"\n100 OUT %d,%d\n", LATCH_PORT, MAPPING_ON);
    }
    return nd_buffer_check(text, error);
}
