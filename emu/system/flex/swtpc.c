/*
 * An SWTPC 6809 computer as most FLEX system disks expect it: a terminal on the serial port, a
 * floppy card, a printer card, and RAM from the I/O page up to the monitor. Left out: the timer
 * card, the DMA controller for 8-inch drives, and I/O that moves with the DAT.
 */
#include "chip/pia.h"
#include "system/flex/board.h"

/* Where printer drivers look: slot 7 if a slot has four addresses, or 2 or 7 if it has sixteen. */
enum { NARROW_SLOT_7 = 0xE01C, SLOT_2 = 0xE020, SLOT_7 = 0xE070 };

typedef struct swtpc {
    flex_board board;
    pia printer;
} swtpc;

static bool is_printer(uint16_t address)
{
    int first = address - address % PIA_REGISTERS;
    return first == NARROW_SLOT_7 || first == SLOT_2 || first == SLOT_7;
}

static bool read_port(flex_board *board, uint16_t address, uint8_t *value)
{
    if (is_printer(address)) {
        *value = pia_read(&((swtpc *)board)->printer, address);
    }
    return is_printer(address);
}

static bool write_port(flex_board *board, uint16_t address, uint8_t value)
{
    if (is_printer(address)) {
        pia_write(&((swtpc *)board)->printer, address, value);
    }
    return is_printer(address);
}

static const flex_model model = {
    .inverted = 0x0F,
    .read_port = read_port,
    .write_port = write_port,
};

static bool start(machine *machine, nd_error *error)
{
    swtpc *self = (swtpc *)machine;
    self->printer.printer = &machine->printer;
    return flex_board_start(&self->board, &model, error);
}

static void read_screen(machine *machine, text_screen *screen)
{
    const ct82 *terminal = &((flex_board *)machine)->terminal;
    ct82_read(terminal, terminal->cells, CT82_ROWS, screen);
}

const machine_type swtpc_machine = {
    .name = "swtpc",
    .description = "SWTPC 6809, for FLEX",
    .clock_rate = 2000000,
    .screen = {CT82_COLUMNS * TEXT_CELL_WIDTH, CT82_ROWS *TEXT_CELL_HEIGHT, 2, 3},
    .charset = ND_CHARSET_ASCII,
    .keyboard = ND_CHARSET_ASCII,
    .special_keys = flex_board_keys,
    .drives = FLEX_FLOPPY_DRIVES,
    .takes_map = true,
    .size = sizeof(swtpc),
    .start = start,
    .reset = flex_board_reset,
    .run = flex_board_run,
    .move_key = flex_board_move_key,
    .read_screen = read_screen,
    .draw = flex_board_draw,
    .self_test = flex_self_test,
};
