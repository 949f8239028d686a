/*
 * The EPCUF, after its system description: the DC1 processor card with its clock and VIA, the DC2
 * screen and floppy card, the DC4 EPROM card and a megabyte on the DC6. Of the 6845 only the
 * cursor's place counts. Left out: the DC5 I/O card and programmer, the bell and the NMI button.
 */
#include "chip/m3000.h"
#include "chip/pia.h"
#include "chip/via.h"
#include "system/flex/board.h"
#include "system/flex/boot.h"
#include "system/flex/dc4.h"
#include "system/flex/promdisk_loader.h"
#include "system/flex/self_test.h"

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
    if (self->board.is_built_in && port <= VIA_PORT_A &&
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
    .type = &epcuf_machine,
    .size = sizeof(epcuf),
    .is_epcuf = true,
    .read_port = read_port,
    .write_port = write_port,
    .interrupt = interrupt,
};

/* An unknown monitor of 2K is more likely a version of S-BUG, since DC4BUG takes 4K. */
static machine_fit fit(const machine_setup *setup)
{
    rom_supply supply = rom_shelf_supply(setup->roms, epcuf_machine.name);
    if (supply == ROMS_UNKNOWN && !setup->has_promdisk &&
        setup->roms->unknown.size <= M6809_ADDRESSES - BOARD_SMALL_ROM) {
        return MACHINE_UNFIT;
    }
    return flex_board_fit(setup, supply != ROMS_NONE);
}

static machine *create(const machine_setup *setup, nd_error *error)
{
    epcuf *self = (epcuf *)flex_board_create(&model, setup, error);
    if (self == NULL) {
        return NULL;
    }
    self->via.printer = self->foreign_printer.printer = &self->board.machine.printer;
    self->via.port_b_pins =
        self->board.boots_from_floppy ? UINT8_MAX : UINT8_MAX & ~BOARD_BOOTS_FROM_FLOPPY;
    m3000_reset(&self->clock, setup->now);
    memcpy(self->card.chips, setup->eproms, sizeof self->card.chips);
    return &self->board.machine;
}

static void read_screen(machine *machine, text_screen *screen)
{
    epcuf *self = (epcuf *)machine;
    flex_board *board = &self->board;
    ct82_read(&board->terminal, flex_board_top(board, BOARD_SCREEN), SCREEN_ROWS, screen);
    if (!board->is_built_in) {
        int cursor = nd_get_be16(self->crtc + CRTC_CURSOR) % SCREEN_SIZE;
        text_screen_move(screen, cursor % CT82_COLUMNS, cursor / CT82_COLUMNS);
    }
}

static bool load_command(machine *machine, const char *name, nd_program *program, nd_error *error)
{
    m6809 *cpu = &((flex_board *)machine)->cpu;
    promdisk_entry entry;
    if (!promdisk_find(cpu, name, &entry)) {
        return ND_FAIL(error, ND_NOT_FOUND, "the machine does not find it in the catalogue");
    }
    return promdisk_load(cpu, entry.place, program, error);
}

const machine_type epcuf_machine = {
    .name = "epcuf",
    .description = "EPCUF with its DC4 EPROM card, for FLEX",
    .clock_rate = CLOCK_RATE,
    .charset = ND_CHARSET_SWEDISH,
    .disk_types = flex_board_disk_types,
    .takes_promdisk = true,
    .takes_map = true,
    .fit = fit,
    .create = create,
    .destroy = flex_board_destroy,
    .run = flex_board_run,
    .press = flex_board_press,
    .answer = flex_boot_answer,
    .read_screen = read_screen,
    .draw_screen = flex_board_draw_screen,
    .diagnose = flex_boot_diagnose,
    .read_file = flex_board_read_file,
    .load_command = load_command,
    .self_test = flex_self_test,
};
