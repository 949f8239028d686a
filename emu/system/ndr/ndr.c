/*
 * The NDR-Klein-Computer: a Z80 at 4 MHz with the KEY, bank/boot, FLO2 and GDP64HS cards and a
 * printer port. Left out: the 68000 processor cards, and the serial, cassette, sound, colour and
 * hard disk cards, whose ports read FF.
 */
#include "system/bdos.h"
#include "system/ndr/disk.h"
#include "system/ndr/monitor.h"
#include "system/ndr/roms.h"
#include "system/z80_machine.h"

#include <stdlib.h>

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
    RESTART_38 = 0x0038,
    OPCODE_RESTART_38 = 0xFF,
    /* The ROMs' key loops look 380 times a frame or more; a running BASIC program, about 40. */
    POLLS_WHEN_WAITING = 80,
    CYCLES_A_STEP = 2, /* the EF9366 runs at 1.75 MHz */
    MOST_UNPAID_STEPS = 1000,
};

typedef struct ndr {
    ndr_cards cards;
    ndr_firmware firmware;
    ndr_monitor monitor;
    uint64_t paid_steps;
    uint64_t frame;   /* the one in which the guest is being watched */
    size_t work_done; /* when that began */
    bool polls_idly;  /* in the frame before, the guest did nothing but look for a key */
    bool got_floppy_key;
    size_t menu_end; /* in the transcript, from the floppy key until the next key; else 0 */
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
        return key_card_read_key(&cards->keyboard);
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
    z80 *cpu = &ndr->cards.cpu;
    if (address != RESTART_38) {
        bool goes_on = ndr_monitor_trap(&ndr->monitor, address);
        follow_floppy_card(&ndr->cards);
        stop_after_long_drawing(ndr);
        return goes_on;
    }
    if (z80_peek(cpu, RESTART_38) != OPCODE_RESTART_38) {
        return true;
    }
    machine_stop(&ndr->cards.machine, VERDICT_CRASH, "the program ran into empty memory");
    z80_stop(cpu);
    return false;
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

static machine_fit fit(const machine_setup *setup)
{
    const machine_disk *first = &setup->disks[0];
    bool has_flomon = ndr_roms_have_flomon(setup->roms);
    if (first->disk == NULL) {
        bool has_roms = has_flomon || ndr_roms_choose(setup) == NDR_GRUNDPROGRAMM;
        return has_roms ? MACHINE_FITS_ROMS : MACHINE_UNFIT;
    }
    if (has_flomon) {
        return MACHINE_FITS_ROMS;
    }
    bool is_ours = strcmp(first->type, "nkc-800k") == 0 || ndr_disk_is_for_68000(first->disk);
    return is_ours ? MACHINE_FITS_BUILT_IN : MACHINE_UNFIT;
}

static machine *create(const machine_setup *setup, nd_error *error)
{
    static const z80_bus bus = {.in = read_port, .out = write_port, .trap = trap};
    ndr *ndr = calloc(1, sizeof *ndr);
    if (ndr == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    ndr_cards *cards = &ndr->cards;
    machine *machine = &cards->machine;
    machine_start(machine, &ndr_machine, setup);
    ndr->firmware = ndr_roms_choose(setup);
    if (!ndr_roms_load(cards, setup->roms, ndr->firmware, error)) {
        machine_free(machine);
        return NULL;
    }
    z80_start(&cards->cpu, &bus, ndr);
    z80_set_trap(&cards->cpu, RESTART_38, true);
    bank_boot_select(&cards->memory, &cards->cpu, 0);
    gdp64hs_start(&cards->graphics, NDR_CLOCK_RATE, print_drawn, machine);
    flo2_start(&cards->floppy, machine->drives, NDR_CLOCK_RATE);
    cards->printer.paper = &machine->printer;
    if (ndr->firmware == NDR_BUILT_IN) {
        ndr_monitor_start(&ndr->monitor, cards);
    }
    return machine;
}

static void destroy(machine *machine)
{
    free(machine);
}

/* Running */

static size_t work_done(const ndr_cards *cards)
{
    const machine *machine = &cards->machine;
    return cards->graphics.text.letter_count + machine->transcript.size + machine->printer.size +
           machine->log.count;
}

static bool is_waiting(const ndr *ndr)
{
    return ndr->monitor.awaits_key || ndr->polls_idly;
}

static void stop_waiting(ndr *ndr)
{
    ndr->monitor.awaits_key = false;
    ndr->polls_idly = false;
    ndr->cards.keyboard.idle_polls = 0;
}

static void end_frames(ndr *ndr, uint64_t count)
{
    ndr_cards *cards = &ndr->cards;
    bool was_quiet = work_done(cards) == ndr->work_done;
    if (was_quiet) {
        drawn_text_flush(&cards->graphics.text);
    }
    ndr->polls_idly = was_quiet && !cards->keyboard.has_key &&
                      cards->keyboard.idle_polls >= POLLS_WHEN_WAITING * count;
    cards->keyboard.idle_polls = 0;
    ndr->work_done = work_done(cards);
    ndr->frame += count;
    ndr_drawing_pass_frames(&ndr->monitor.console.drawing, &cards->graphics, count);
}

/* Only the floppy card interrupts. */
static bool is_halted_for_good(ndr_cards *cards)
{
    const z80 *cpu = &cards->cpu;
    return cpu->halted &&
           (!cpu->registers.iff1 || (!flo2_interrupt(&cards->floppy, cpu->cycles) &&
                                     flo2_next_event(&cards->floppy, cpu->cycles) == UINT64_MAX));
}

static uint64_t earlier(uint64_t one, uint64_t other)
{
    return one < other ? one : other;
}

static void run_processor(ndr *ndr, uint64_t deadline)
{
    ndr_cards *cards = &ndr->cards;
    z80 *cpu = &cards->cpu;
    z80_set_interrupt(cpu, flo2_interrupt(&cards->floppy, cpu->cycles));
    deadline = earlier(deadline, flo2_next_event(&cards->floppy, cpu->cycles));
    z80_machine_run(&cards->machine, cpu, earlier(deadline, (ndr->frame + 1) * NDR_FRAME));

    /* The EF9366 is never busy. In its place the processor stands still. */
    cpu->cycles += (cards->graphics.chip.steps - ndr->paid_steps) * CYCLES_A_STEP;
    ndr->paid_steps = cards->graphics.chip.steps;
    if (is_halted_for_good(cards)) {
        machine_stop(&cards->machine, VERDICT_CRASH, "HALT at %04X, with no interrupt to come",
                     (uint16_t)(cpu->registers.pc - 1));
    }
}

static bool run(machine *machine, uint64_t deadline)
{
    ndr *ndr = (struct ndr *)machine;
    z80 *cpu = &ndr->cards.cpu;
    bool was_waiting = is_waiting(ndr);
    while (cpu->cycles < deadline && machine->verdict == VERDICT_NONE &&
           (was_waiting || !is_waiting(ndr))) {
        if (ndr->monitor.awaits_key) {
            cpu->cycles = deadline;
        } else {
            run_processor(ndr, deadline);
        }
        if (cpu->cycles / NDR_FRAME > ndr->frame) {
            end_frames(ndr, cpu->cycles / NDR_FRAME - ndr->frame);
        }
    }
    if (ndr->monitor.awaits_key || machine->verdict != VERDICT_NONE) {
        drawn_text_flush(&ndr->cards.graphics.text);
    }
    machine->cycles = cpu->cycles;
    return machine->verdict == VERDICT_NONE && is_waiting(ndr);
}

/* Keys */

static bool press(machine *machine, uint32_t key)
{
    /* WordStar's keys, which the NDR's editors have too. */
    static const uint8_t special_codes[] = {
        [0] = 'E' - '@',
        [KEY_DOWN - KEY_UP] = 'X' - '@',
        [KEY_LEFT - KEY_UP] = 'S' - '@',
        [KEY_RIGHT - KEY_UP] = 'D' - '@',
        [KEY_HOME - KEY_UP] = '^' - '@',
        [KEY_RUB_OUT - KEY_UP] = 'H' - '@',
    };
    ndr *ndr = (struct ndr *)machine;
    uint8_t code;
    if (key >= KEY_UP && key - KEY_UP < ND_COUNT(special_codes)) {
        code = special_codes[key - KEY_UP];
    } else if (!nd_charset_encode(ND_CHARSET_GERMAN, key, &code) || code & KEY_CARD_NO_KEY) {
        return false;
    }
    key_card_press(&ndr->cards.keyboard, code);
    stop_waiting(ndr);
    return true;
}

static bool offers_floppy(machine *machine, size_t from)
{
    const char *text = nd_buffer_text(&machine->transcript) + from;
    return strcasestr(text, "1 = Floppy") != NULL || strcasestr(text, "1=Floppy") != NULL;
}

/* The first wait after the floppy key tells whether the disk has started. */
static const char *answer_menu(ndr *ndr)
{
    machine *machine = &ndr->cards.machine;
    if (!ndr->got_floppy_key && offers_floppy(machine, 0)) {
        ndr->got_floppy_key = true;
        ndr->menu_end = machine->transcript.size;
        return ndr_disk_check_boot_code(&ndr->cards) ? "1" : NULL;
    }
    if (ndr->menu_end > 0 && offers_floppy(machine, ndr->menu_end) &&
        !machine_blame_disk(machine)) {
        machine_stop(machine, VERDICT_CRASH, "the program fell back into the monitor");
    }
    ndr->menu_end = 0;
    return NULL;
}

static const char *answer(machine *machine)
{
    ndr *ndr = (struct ndr *)machine;
    if (machine_last_printed(machine, "Bad Sector") && machine_blame_disk(machine)) {
        return NULL;
    }
    return ndr->firmware == NDR_BOOT_CARD && machine->drives[0].disk != NULL ? answer_menu(ndr)
                                                                             : NULL;
}

/* What the user is shown */

static void read_screen(machine *machine, text_screen *screen)
{
    const ndr *ndr = (struct ndr *)machine;
    const gdp64hs *graphics = &ndr->cards.graphics;
    drawn_text_read_page(&graphics->text, graphics->page_shown, graphics->scroll, screen);
    if (ndr->firmware == NDR_BUILT_IN) {
        screen->cursor_column = ndr->monitor.console.screen.cursor_column;
        screen->cursor_row = ndr->monitor.console.screen.cursor_row;
    }
}

static bool draw_screen(machine *machine, nd_picture *picture, nd_error *error)
{
    return gdp64hs_draw(&((ndr *)machine)->cards.graphics, picture, error);
}

static void diagnose(machine *machine)
{
    ndr *ndr = (struct ndr *)machine;
    drawn_text_flush(&ndr->cards.graphics.text);
    machine_blame_disk(machine);
    if (machine->advice != NULL || machine->transcript.size > 0) {
        return;
    }
    if (machine->verdict == VERDICT_DISK_ERROR) {
        machine->advice = "an NDR system disk has sectors 1 to 5 of 1024 bytes on both sides; "
                          "'diskimg map' shows what this one has";
    } else if (machine->log.count > 0) {
        machine->advice = "the boot sector runs at FC00, and the usual loader reads the system "
                          "from side 0 alone; 'cpmfs sysgen' copies it in that order";
    } else if (ndr->firmware == NDR_BOOT_CARD) {
        machine->advice = "a file that is no known dump is run from address 0000; "
                          "'romtool join' puts several EPROMs in one file";
    }
}

static bool read_file(machine *machine, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                      nd_error *error)
{
    ndr *ndr = (struct ndr *)machine;
    stop_waiting(ndr);
    return bdos_read_file(machine, &ndr->cards.cpu, unit, entry, bytes, error);
}

const machine_type ndr_machine = {
    .name = "ndr",
    .description = "NDR-Klein-Computer with a Z80 and the GDP64HS graphics card",
    .clock_rate = NDR_CLOCK_RATE,
    .charset = ND_CHARSET_ASCII,
    .disk_types = (const char *const[]){"nkc-800k", "ibm-3740", NULL},
    .fit = fit,
    .create = create,
    .destroy = destroy,
    .run = run,
    .press = press,
    .answer = answer,
    .read_screen = read_screen,
    .draw_screen = draw_screen,
    .diagnose = diagnose,
    .read_file = read_file,
};
