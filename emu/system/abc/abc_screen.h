/*
 * The text screens of the ABC 80, 802 and 806: screen memory, block graphics, the ABC 806's
 * attribute memory, and the cursor of the 6845.
 *
 * Source: the ABC 806 service manual, chapter 16 and appendix B. Left out: flashing, the switch
 * that turns text off, the machines' own fonts, and the 6845's timing, start address and screen
 * size.
 */
#ifndef EMU_SYSTEM_ABC_ABC_SCREEN_H
#define EMU_SYSTEM_ABC_ABC_SCREEN_H

#include "chip/text_screen.h"
#include "system/abc/abc806_graphics.h"

enum {
    ABC_SCREEN_SIZE = 0x800,
    ABC_CODE_BITS = 0x7F,
    ABC_CRTC_CURSOR = 14,
    ABC_CRTC_REGISTERS = 32
};

typedef enum abc_screen_kind { ABC80_SCREEN, ABC802_SCREEN, ABC806_SCREEN } abc_screen_kind;

/* Starts as {0} but for its kind. */
typedef struct abc_screen {
    abc_screen_kind kind;
    bool wide;         /* 40 columns on an 80-column screen: each character takes two cells */
    uint8_t attribute; /* the latch: stored by every write, loaded by every read */
    uint8_t crtc_index;
    uint8_t crtc[ABC_CRTC_REGISTERS];
    uint8_t codes[ABC_SCREEN_SIZE];
    uint8_t attributes[ABC_SCREEN_SIZE];
} abc_screen;

typedef enum abc_half { ABC_WHOLE, ABC_FIRST_HALF, ABC_SECOND_HALF } abc_half;

/* A cell as it looks. */
typedef struct abc_cell {
    text_cell text;
    unsigned blocks; /* of block graphics: six bits, row by row from the top left */
    abc_half across; /* the part of a character of double width that it shows */
    abc_half down;   /* and of one of double height */
} abc_cell;

unsigned abc_screen_columns(const abc_screen *screen);
unsigned abc_screen_rows(const abc_screen *screen);

/* Where an offset in screen memory is shown; false if nowhere. */
bool abc_screen_place(const abc_screen *screen, size_t offset, unsigned *row, unsigned *column);

uint8_t abc_screen_read(abc_screen *screen, size_t offset);
void abc_screen_write(abc_screen *screen, size_t offset, uint8_t code);

void abc_screen_show_row(const abc_screen *screen, unsigned row,
                         abc_cell cells[TEXT_SCREEN_MOST_COLUMNS]);
void abc_screen_show(const abc_screen *screen, text_screen *shown);

/* Fills a picture of the machine's size with the screen, and with `graphics` unless that is NULL.
 */
void abc_screen_draw(const abc_screen *screen, const abc806_graphics *graphics,
                     nd_picture *picture);

#endif
