/*
 * The NDR-Klein-Computer: a Z80 at 4 MHz with the KEY, bank/boot, FLO2 and GDP64HS cards and a
 * printer port. Left out: the 68000 processor cards, and the serial, cassette, sound, colour and
 * hard disk cards, whose ports read FF.
 */
#include "system/ndr/monitor.h"
#include "system/ndr/roms.h"

enum port {
    PRINTER_DATA = 0x48,
    PRINTER_CONTROL = 0x49,
    GRAPHICS_PAGES = 0x60,
    GRAPHICS_SCROLL = 0x61,
    KEY = 0x68,
    SWITCHES = 0x69,
    GRAPHICS_CHIP = 0x70,
    FLOPPY = 0xC0,
    BANK = 0xC8,
};

enum {
    CYCLES_A_STEP = 2, /* the EF9366 runs at 1.75 MHz */
    MOST_UNPAID_STEPS = 1000,
};

typedef struct ndr {
    ndr_cards cards;
    ndr_firmware firmware;
    ndr_monitor monitor;
    uint64_t paid_steps;
    uint64_t frame;
    size_t letters_told;     /* how many of those drawn have counted as the machine's work */
    size_t letters_at_frame; /* how many had been drawn when the frame began */
} ndr;

/* The bus */

static bool is_within(unsigned port, unsigned first, unsigned count)
{
    return port >= first && port < first + count;
}

static void follow_floppy_card(ndr_cards *cards)
{
    z80 *cpu = &cards->cpu;
    z80_set_interrupt(cpu, flo2_interrupt(&cards->floppy, cpu->cycles));
    z80_stop_at(cpu, flo2_next_event(&cards->floppy, cpu->cycles));
}

static void stop_after_long_drawing(ndr *ndr)
{
    if (ndr->cards.graphics.chip.steps - ndr->paid_steps > MOST_UNPAID_STEPS) {
        z80_stop(&ndr->cards.cpu);
    }
}

static uint8_t read_key(ndr *ndr)
{
    ndr_cards *cards = &ndr->cards;
    cards->machine.work += cards->graphics.text.letter_count - ndr->letters_told;
    ndr->letters_told = cards->graphics.text.letter_count;
    if (!cards->keyboard.has_key) {
        machine_tell(&cards->machine, MACHINE_LOOKS_FOR_KEY);
    }
    return key_card_read_key(&cards->keyboard);
}

static uint8_t read_port(void *context, uint16_t address)
{
    ndr_cards *cards = context;
    unsigned port = z80_low(address);
    if (is_within(port, GRAPHICS_CHIP, EF9366_REGISTERS)) {
        return ef9366_read(&cards->graphics.chip, port, cards->cpu.cycles);
    }
    if (is_within(port, FLOPPY, FLO2_ADDRESSES)) {
        uint8_t value = flo2_read(&cards->floppy, port, cards->cpu.cycles);
        follow_floppy_card(cards);
        return value;
    }
    switch (port) {
    case PRINTER_CONTROL:
        return CENTRONICS_NOT_BUSY;
    case GRAPHICS_PAGES:
        return cards->graphics.read_back;
    case KEY:
        return read_key(context);
    case SWITCHES:
        return key_card_read_switches(&cards->keyboard);
    default:
        return Z80_OPEN_BUS;
    }
}

static void write_port(void *context, uint16_t address, uint8_t value)
{
    ndr *ndr = context;
    ndr_cards *cards = &ndr->cards;
    unsigned port = z80_low(address);
    if (is_within(port, GRAPHICS_CHIP, EF9366_REGISTERS)) {
        ef9366_write(&cards->graphics.chip, port, value, cards->cpu.cycles);
        stop_after_long_drawing(ndr);
    } else if (is_within(port, FLOPPY, FLO2_ADDRESSES)) {
        flo2_write(&cards->floppy, port, value, cards->cpu.cycles);
        follow_floppy_card(cards);
    } else if (port == PRINTER_DATA) {
        cards->printer.data = value;
    } else if (port == PRINTER_CONTROL) {
        centronics_write_strobe(&cards->printer, value);
    } else if (port == GRAPHICS_PAGES) {
        gdp64hs_write_pages(&cards->graphics, value);
    } else if (port == GRAPHICS_SCROLL) {
        gdp64hs_write_scroll(&cards->graphics, value);
    } else if (port == BANK && ndr->firmware != NDR_GRUNDPROGRAMM) {
        bank_boot_select(&cards->memory, &cards->cpu, value);
    }
}

static bool trap(void *context, uint16_t address)
{
    ndr *ndr = context;
    machine *machine = &ndr->cards.machine;
    bool goes_on = machine_offer_trap(machine, address) &&
                   (!machine->is_built_in || ndr_monitor_trap(&ndr->monitor, address));
    follow_floppy_card(&ndr->cards);
    stop_after_long_drawing(ndr);
    return goes_on;
}

static void print_drawn(uint32_t character, void *context)
{
    if (character == '\n') {
        machine_start_line(context);
    } else {
        machine_print(context, character);
    }
}

/* Switching on */

static bool start(machine *machine, nd_error *error)
{
    static const z80_bus bus = {.in = read_port, .out = write_port, .trap = trap};
    ndr *ndr = (struct ndr *)machine;
    ndr_cards *cards = &ndr->cards;
    ndr->firmware = ndr_roms_choose(&machine->setup);
    machine->is_built_in = ndr->firmware == NDR_BUILT_IN;
    machine->z80 = &cards->cpu;
    z80_start(&cards->cpu, &bus, ndr);
    gdp64hs_start(&cards->graphics, NDR_CLOCK_RATE, print_drawn, machine);
    cards->printer.paper = &machine->printer;
    return ndr_roms_load(cards, machine->setup.roms, ndr->firmware, error);
}

static void reset(machine *machine)
{
    ndr *ndr = (struct ndr *)machine;
    ndr_cards *cards = &ndr->cards;
    z80_reset(&cards->cpu);
    bank_boot_select(&cards->memory, &cards->cpu, 0);
    flo2_start(&cards->floppy, machine->drives, NDR_CLOCK_RATE);
    if (machine->is_built_in) {
        ndr_monitor_start(&ndr->monitor, cards);
    }
}

/* Running */

static void settle(machine *machine)
{
    drawn_text_flush(&((ndr_cards *)machine)->graphics.text);
}

static void end_frames(ndr *ndr, uint64_t count)
{
    gdp64hs *graphics = &ndr->cards.graphics;
    if (graphics->text.letter_count == ndr->letters_at_frame) {
        drawn_text_flush(&graphics->text);
    }
    ndr->letters_at_frame = graphics->text.letter_count;
    ndr->frame += count;
    ndr_drawing_pass_frames(&ndr->monitor.console.drawing, graphics, count);
}

static void run(machine *machine, uint64_t deadline)
{
    ndr *ndr = (struct ndr *)machine;
    ndr_cards *cards = &ndr->cards;
    z80 *cpu = &cards->cpu;
    z80_set_interrupt(cpu, flo2_interrupt(&cards->floppy, cpu->cycles));
    deadline = machine_earlier(deadline, flo2_next_event(&cards->floppy, cpu->cycles));
    machine_run_z80(machine, machine_earlier(deadline, (ndr->frame + 1) * NDR_FRAME));

    /* The EF9366 is never busy. In its place the processor stands still. */
    cpu->cycles += (cards->graphics.chip.steps - ndr->paid_steps) * CYCLES_A_STEP;
    ndr->paid_steps = cards->graphics.chip.steps;
    if (cpu->cycles / NDR_FRAME > ndr->frame) {
        end_frames(ndr, cpu->cycles / NDR_FRAME - ndr->frame);
    }
}

static void move_key(machine *machine, uint8_t code, bool is_down)
{
    if (is_down) {
        key_card_press(&((ndr_cards *)machine)->keyboard, code);
    }
}

/* What the user is shown */

static void read_screen(machine *machine, text_screen *screen)
{
    const ndr *ndr = (struct ndr *)machine;
    const gdp64hs *graphics = &ndr->cards.graphics;
    drawn_text_read_page(&graphics->text, graphics->page_shown, graphics->scroll, screen);
    if (machine->is_built_in) {
        screen->cursor_column = ndr->monitor.console.screen.cursor_column;
        screen->cursor_row = ndr->monitor.console.screen.cursor_row;
    }
}

static void draw(machine *machine, nd_picture *picture)
{
    gdp64hs_draw(&((ndr_cards *)machine)->graphics, picture);
}

/* WordStar's keys, which the NDR's editors have too. */
static const uint8_t special_keys[MACHINE_SPECIAL_KEYS] = {'E' - '@', 'X' - '@', 'S' - '@',
                                                           'D' - '@', '^' - '@', 'H' - '@'};

const machine_type ndr_machine = {
    .name = "ndr",
    .description = "NDR-Klein-Computer with a Z80 and the GDP64HS graphics card",
    .clock_rate = NDR_CLOCK_RATE,
    .screen = {EF9366_WIDTH, EF9366_HEIGHT, 2, 3},
    .charset = ND_CHARSET_ASCII,
    .keyboard = ND_CHARSET_GERMAN,
    .special_keys = special_keys,
    .drives = MACHINE_MOST_DRIVES,
    .size = sizeof(ndr),
    .start = start,
    .reset = reset,
    .run = run,
    .move_key = move_key,
    .read_screen = read_screen,
    .draw = draw,
    .settle = settle,
};
