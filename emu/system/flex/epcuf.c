/*
 * The EPCUF, after its system description: the DC1 processor card with its clock and VIA, the DC2
 * screen and floppy card, the DC4 EPROM card and a megabyte on the DC6. Of the 6845 only the
 * cursor's place counts. Left out: the DC5 I/O card and programmer, the bell and the NMI button.
 */
#include "chip/m3000.h"
#include "chip/pia.h"
#include "chip/via.h"
#include "system/flex/board.h"
#include "system/flex/dc4.h"

enum { CLOCK_RATE = 2000000 };
enum { CLOCK = 0xE002, CLOCK_PORTS = 2, CRTC = 0xE010, CRTC_PORTS = 4 };
enum { CRTC_CURSOR = 14, CRTC_REGISTERS = 32 };
enum { SCREEN_ROWS = 25, SCREEN_SIZE = 0x800 };

typedef struct epcuf {
    flex_board board;
    via via;
    pia foreign_printer;
    m3000 clock;
    dc4 card;
    uint8_t crtc_selected;
    uint8_t crtc[CRTC_REGISTERS];
} epcuf;

static bool is_among(uint16_t address, unsigned first, unsigned count)
{
    return address >= first && address < first + count;
}

static bool read_port(flex_board *board, uint16_t address, uint8_t *value)
{
    epcuf *self = (epcuf *)board;
    if (is_among(address, BOARD_DC4, DC4_PORTS)) {
        *value = dc4_read(&self->card, address - BOARD_DC4);
    } else if (is_among(address, BOARD_VIA, VIA_REGISTERS)) {
        *value = via_read(&self->via, address - BOARD_VIA, board->cpu.cycles);
    } else if (is_among(address, CLOCK, CLOCK_PORTS)) {
        *value = m3000_read(&self->clock);
    } else if (is_among(address, CRTC, CRTC_PORTS)) {
        *value = self->crtc[self->crtc_selected];
    } else {
        return false;
    }
    return true;
}

/* SWTPC's P command takes the VIA for a PIA. It is humoured until someone sets the VIA up. */
static void write_via(epcuf *self, unsigned port, uint8_t value)
{
    if (self->board.machine.is_built_in && port <= VIA_PORT_A &&
        self->via.registers[VIA_DIRECTION_A] == 0) {
        pia_write(&self->foreign_printer, port, value);
    }
    via_write(&self->via, port, value, self->board.cpu.cycles);
}

static bool write_port(flex_board *board, uint16_t address, uint8_t value)
{
    epcuf *self = (epcuf *)board;
    if (is_among(address, BOARD_DC4, DC4_PORTS)) {
        dc4_write(&self->card, address - BOARD_DC4, value);
    } else if (is_among(address, BOARD_VIA, VIA_REGISTERS)) {
        write_via(self, address - BOARD_VIA, value);
    } else if (is_among(address, CLOCK, CLOCK_PORTS)) {
        m3000_write(&self->clock, value, board->cpu.cycles / CLOCK_RATE);
    } else if (!is_among(address, CRTC, CRTC_PORTS)) {
        return false;
    } else if (address % 2 == 0) {
        self->crtc_selected = value % CRTC_REGISTERS;
    } else {
        self->crtc[self->crtc_selected] = value;
    }
    return true;
}

static bool interrupt(flex_board *board, uint64_t *next_event)
{
    via *chip = &((epcuf *)board)->via;
    bool is_raised = via_interrupt(chip, board->cpu.cycles);
    *next_event = via_next_event(chip);
    return is_raised;
}

static const flex_model model = {
    .is_epcuf = true,
    .read_port = read_port,
    .write_port = write_port,
    .interrupt = interrupt,
};

static bool start(machine *machine, nd_error *error)
{
    epcuf *self = (epcuf *)machine;
    m3000_reset(&self->clock, machine->setup.now);
    memcpy(self->card.chips, machine->setup.eproms, sizeof self->card.chips);
    return flex_board_start(&self->board, &model, error);
}

static void reset(machine *machine)
{
    epcuf *self = (epcuf *)machine;
    self->foreign_printer = (pia){.printer = &machine->printer};
    self->via = (via){
        .printer = &machine->printer,
        .port_b_pins =
            self->board.boots_from_floppy ? UINT8_MAX : UINT8_MAX & ~BOARD_BOOTS_FROM_FLOPPY,
    };
    flex_board_reset(machine);
}

static void read_screen(machine *machine, text_screen *screen)
{
    epcuf *self = (epcuf *)machine;
    flex_board *board = &self->board;
    ct82_read(&board->terminal, flex_board_top(board, BOARD_SCREEN), SCREEN_ROWS, screen);
    if (!machine->is_built_in) {
        int cursor = nd_get_be16(self->crtc + CRTC_CURSOR) % SCREEN_SIZE;
        text_screen_move(screen, cursor % CT82_COLUMNS, cursor / CT82_COLUMNS);
    }
}

const machine_type epcuf_machine = {
    .name = "epcuf",
    .description = "EPCUF with its DC4 EPROM card, for FLEX",
    .clock_rate = CLOCK_RATE,
    .screen = {CT82_COLUMNS * TEXT_CELL_WIDTH, SCREEN_ROWS *TEXT_CELL_HEIGHT, 2, 3},
    .charset = ND_CHARSET_SWEDISH,
    .keyboard = ND_CHARSET_SWEDISH,
    .special_keys = flex_board_keys,
    .drives = FLEX_FLOPPY_DRIVES,
    .takes_promdisk = true,
    .takes_map = true,
    .size = sizeof(epcuf),
    .start = start,
    .reset = reset,
    .run = flex_board_run,
    .move_key = flex_board_move_key,
    .read_screen = read_screen,
    .draw = flex_board_draw,
    .self_test = flex_self_test,
};
