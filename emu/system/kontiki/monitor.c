#include "system/kontiki/monitor.h"

#include "base/font.h"
#include "chip/ay8912.h"
#include "system/kontiki/map.h"

/* The entries of the screen driver, to which some of the jump table's lead. */
enum {
    DRIVER_RESET = KONTIKI_SCREEN_DRIVER,
    DRIVER_GET = 0xE003,
    DRIVER_PUT = 0xE006,
    DRIVER_FILL = 0xE009,
    DRIVER_SCROLL = 0xE012,
    DRIVER_STATUS = 0xE023,
    DRIVER_IN = 0xE026,
    DRIVER_OUT = 0xE029,
    DRIVER_BLINK = 0xE02C,
    DRIVER_PRINT = 0xE02F,
};

/* Where the manual puts things. */
enum {
    BOOTER_COPY = 0x0080,
    FONT_POINTER = 0xF04B,
    VIDEO_MODE_COPY = 0xF04D,
    LINE_WIDTH = 0xF04E,
    LEFT_MARGIN = 0xF050,
    END_OF_JUMPS = 0xF05D,
    VECTOR_PAGE = 0xFF,
    CTC_VECTORS = 0x10,
    TIMER_VECTOR = 0xFF16,
    TICK_COUNT = 0xFF8C,
    SECOND_COUNT = 0xFF92,
    KEY_BUFFER = 0xFF95,
    KEY_IN_PLACE = 0xFFA6,
    KEY_OUT_PLACE = 0xFFA7,
    STACK_TOP = 0xFFFC,
};

/* Our own choices. NYPLATE looks for settings just past a routine's start, where FF means none. */
enum { FONT = 0xE100, ROUTINES = 0xF200, ROUTINE_SIZE = 4, TIMER_ROUTINE = 0xF300 };

enum { KEY_BUFFER_SIZE = 16, TICKS_PER_SECOND = 125, CYCLES_PER_CHARACTER = 1000 };
enum { OPCODE_JUMP = 0xC3, OPCODE_RETURN = 0xC9 };

static void set_result(kontiki_monitor *monitor, unsigned value)
{
    monitor->cpu->registers.a = (uint8_t)value;
    monitor->cpu->registers.f = value == 0 ? Z80_ZERO : 0;
}

static uint8_t increment(z80 *cpu, uint16_t address, int step)
{
    uint8_t value = (uint8_t)(z80_peek(cpu, address) + step);
    z80_poke(cpu, address, value);
    return value;
}

static uint16_t next_key_place(z80 *cpu, uint16_t place)
{
    return KEY_BUFFER + increment(cpu, place, 1) % KEY_BUFFER_SIZE;
}

static void buffer_key(z80 *cpu, uint8_t code)
{
    if (z80_peek(cpu, KONTIKI_KEY_COUNT) < KEY_BUFFER_SIZE) {
        increment(cpu, KONTIKI_KEY_COUNT, 1);
        z80_poke(cpu, next_key_place(cpu, KEY_IN_PLACE), code);
    }
}

static void tick(kontiki_monitor *monitor)
{
    z80 *cpu = monitor->cpu;
    uint16_t ticks = (uint16_t)(z80_peek_word(cpu, TICK_COUNT) + 1);
    z80_poke_word(cpu, TICK_COUNT, ticks);
    increment(cpu, SECOND_COUNT, ticks % TICKS_PER_SECOND == 0);
    if (monitor->key != 0) {
        buffer_key(cpu, monitor->key);
        monitor->key = 0;
    }
}

static void report_key(kontiki_monitor *monitor)
{
    set_result(monitor, z80_peek(monitor->cpu, KONTIKI_KEY_COUNT) > 0 ? 0xFF : 0);
}

static void read_key(kontiki_monitor *monitor)
{
    z80 *cpu = monitor->cpu;
    if (z80_peek(cpu, KONTIKI_KEY_COUNT) == 0) {
        cpu->registers.pc = KONTIKI_KEYBOARD_IN;
        machine_idle_z80(monitor->console->machine);
        return;
    }
    increment(cpu, KONTIKI_KEY_COUNT, -1);
    set_result(monitor, z80_peek(cpu, next_key_place(cpu, KEY_OUT_PLACE)));
}

static void clear_video(kontiki_monitor *monitor)
{
    memset(monitor->video->memory, 0, sizeof monitor->video->memory);
}

static void set_sound(z80 *cpu, uint8_t address, uint8_t value)
{
    z80_out(cpu, KONTIKI_PORT_SOUND_ADDRESS, address);
    z80_out(cpu, KONTIKI_PORT_SOUND_DATA, value);
}

/* As a ROM's: 1250 Hz on channel C, which dies away in a quarter of a second. */
static void ring_bell(z80 *cpu)
{
    enum { PERIOD = 100, DECAY = 0x800, ONLY_TONE_C = 0xFB };
    set_sound(cpu, AY_TONE_C, z80_low(PERIOD));
    set_sound(cpu, AY_TONE_C + 1, z80_high(PERIOD));
    set_sound(cpu, AY_VOLUME_C, AY_FOLLOWS_ENVELOPE);
    set_sound(cpu, AY_MIXER, ONLY_TONE_C);
    set_sound(cpu, AY_ENVELOPE, z80_low(DECAY));
    set_sound(cpu, AY_ENVELOPE + 1, z80_high(DECAY));
    set_sound(cpu, AY_SHAPE, AY_CONTINUE | AY_HOLD);
}

/* The console has had the character already. */
static void finish_printing(kontiki_monitor *monitor)
{
    enum { SIZE_FOLLOWS = 0x1E };
    monitor->cpu->cycles += CYCLES_PER_CHARACTER;
    if (monitor->console->command == KONTIKI_CLEAR_SCREEN) {
        clear_video(monitor);
    } else if (monitor->console->command == KONTIKI_BELL) {
        ring_bell(monitor->cpu);
    } else if (monitor->console->command == KONTIKI_ASK_SIZE) {
        buffer_key(monitor->cpu, SIZE_FOLLOWS);
        buffer_key(monitor->cpu, ' ' + KONTIKI_ROWS);
        buffer_key(monitor->cpu, ' ' + KONTIKI_COLUMNS);
    }
}

static void reset_graphics(kontiki_monitor *monitor)
{
    static const uint8_t black_blue_yellow_white[] = {0x00, 0x73, 0xFD, 0xFF};
    for (unsigned entry = 0; entry < KONTIKI_PALETTE_SIZE; entry++) {
        monitor->video->palette[entry] = black_blue_yellow_white[entry % 4];
    }
    kontiki_video_set_mode(monitor->video, KONTIKI_FOUR_COLOURS);
    z80_poke(monitor->cpu, VIDEO_MODE_COPY, KONTIKI_FOUR_COLOURS);
    clear_video(monitor);
}

static void get_video_byte(kontiki_monitor *monitor)
{
    z80_registers *registers = &monitor->cpu->registers;
    registers->a = monitor->video->memory[registers->hl % KONTIKI_VIDEO_SIZE];
}

static void put_video_byte(kontiki_monitor *monitor)
{
    const z80_registers *registers = &monitor->cpu->registers;
    if (registers->hl < KONTIKI_VIDEO_SIZE) {
        monitor->video->memory[registers->hl] = registers->a;
    }
}

/* B bytes, or to the end of the line; HL is left after them. */
static void fill_video_bytes(kontiki_monitor *monitor)
{
    z80_registers *registers = &monitor->cpu->registers;
    size_t room = KONTIKI_VIDEO_LINE_SIZE - registers->hl % KONTIKI_VIDEO_LINE_SIZE;
    for (size_t count = nd_min(z80_high(registers->bc), room); count > 0; count--) {
        put_video_byte(monitor);
        registers->hl++;
    }
}

static void scroll(kontiki_monitor *monitor)
{
    enum { LINES_IN_CONTROL_BLOCK = 10 };
    z80 *cpu = monitor->cpu;
    uint8_t lines = z80_peek(cpu, (uint16_t)(cpu->registers.ix + LINES_IN_CONTROL_BLOCK));
    set_sound(cpu, AY_PORT, (uint8_t)(monitor->video->scroll + lines));
}

static void send_serial_a(kontiki_monitor *monitor)
{
    z80_out(monitor->cpu, KONTIKI_PORT_SERIAL_A_DATA, monitor->cpu->registers.a);
}

static void answer_no(kontiki_monitor *monitor)
{
    set_result(monitor, 0);
}

static void wait_for_serial_input(kontiki_monitor *monitor)
{
    monitor->cpu->registers.pc = KONTIKI_SERIAL_B_IN;
    monitor->cpu->cycles += CYCLES_PER_CHARACTER;
}

static uint8_t register_c(const kontiki_monitor *monitor)
{
    return z80_low(monitor->cpu->registers.bc);
}

static uint8_t size_code(const kontiki_monitor *monitor)
{
    return monitor->disks.disks[monitor->disks.selected].size_code;
}

/* The manual mentions neither B and C here nor B and the flags below, but TIKO needs them. */
static void select_drive(kontiki_monitor *monitor)
{
    set_result(monitor, kontiki_disk_select(&monitor->disks, monitor->cpu, register_c(monitor)));
    monitor->cpu->registers.bc = z80_pair(size_code(monitor), (uint8_t)(1 << size_code(monitor)));
}

static void sense_disk(kontiki_monitor *monitor)
{
    enum { RECORD_SIZE = 128 };
    z80_registers *registers = &monitor->cpu->registers;
    if (kontiki_disk_sense(&monitor->disks, monitor->cpu, register_c(monitor)) != 0) {
        set_result(monitor, 0);
        registers->f |= Z80_CARRY;
        return;
    }
    set_result(monitor, 1U << size_code(monitor));
    registers->bc = z80_pair(size_code(monitor), register_c(monitor));
    registers->hl = (uint16_t)(RECORD_SIZE << size_code(monitor));
}

static void home(kontiki_monitor *monitor)
{
    set_result(monitor, kontiki_disk_seek(monitor->cpu, 0));
}

static void seek(kontiki_monitor *monitor)
{
    set_result(monitor, kontiki_disk_seek(monitor->cpu, register_c(monitor)));
}

static void read_sector(kontiki_monitor *monitor)
{
    z80 *cpu = monitor->cpu;
    set_result(monitor, kontiki_disk_read(cpu, register_c(monitor), cpu->registers.hl));
}

static void write_sector(kontiki_monitor *monitor)
{
    z80 *cpu = monitor->cpu;
    set_result(monitor, kontiki_disk_write(cpu, register_c(monitor), cpu->registers.hl));
}

/* The booter runs where it was read, but calls its subroutines in the copy. */
static void boot(kontiki_monitor *monitor)
{
    z80 *cpu = monitor->cpu;
    if (kontiki_disk_sense(&monitor->disks, cpu, 0) != 0 ||
        kontiki_disk_read(cpu, 1, KONTIKI_BOOT_SECTOR) != 0) {
        machine_stop(monitor->console->machine, MACHINE_NO_SYSTEM, "no boot sector in drive A");
        return;
    }
    for (unsigned i = 0; i < KONTIKI_BOOTER_SIZE; i++) {
        uint8_t byte = z80_peek(cpu, (uint16_t)(KONTIKI_BOOT_SECTOR + i));
        z80_poke(cpu, (uint16_t)(BOOTER_COPY + i), byte);
    }
    cpu->registers.sp = STACK_TOP;
    cpu->registers.pc = KONTIKI_BOOT_SECTOR;
    cpu->registers.iff1 = cpu->registers.iff2 = true;
}

static const struct routine {
    uint16_t entry;
    uint16_t driver_entry; /* 0 if the entry leads straight to the routine */
    void (*work)(kontiki_monitor *monitor);
} routines[] = {
    {.entry = KONTIKI_CONSOLE_OUT, .driver_entry = DRIVER_OUT, .work = finish_printing},
    {.entry = KONTIKI_COLD_START, .work = kontiki_monitor_start},
    {.entry = KONTIKI_WARM_START, .work = boot},
    {.entry = KONTIKI_SERIAL_B_STATUS, .work = answer_no},
    {.entry = KONTIKI_SERIAL_B_IN, .work = wait_for_serial_input},
    {.entry = KONTIKI_SERIAL_B_OUT},
    {.entry = KONTIKI_SELECT_DRIVE, .work = select_drive},
    {.entry = KONTIKI_HOME, .work = home},
    {.entry = KONTIKI_SEEK, .work = seek},
    {.entry = KONTIKI_READ_SECTOR, .work = read_sector},
    {.entry = KONTIKI_WRITE_SECTOR, .work = write_sector},
    {.entry = KONTIKI_IS_KEY_DOWN, .work = answer_no},
    {.entry = KONTIKI_SENSE_DISK, .work = sense_disk},
    {.entry = KONTIKI_SERIAL_A_STATUS, .work = answer_no},
    {.entry = KONTIKI_SERIAL_A_IN, .work = wait_for_serial_input},
    {.entry = KONTIKI_SERIAL_A_OUT, .work = send_serial_a},
    {.entry = KONTIKI_RESET_GRAPHICS, .driver_entry = DRIVER_RESET, .work = reset_graphics},
    {.entry = KONTIKI_GET_VIDEO_BYTE, .driver_entry = DRIVER_GET, .work = get_video_byte},
    {.entry = KONTIKI_PUT_VIDEO_BYTE, .driver_entry = DRIVER_PUT, .work = put_video_byte},
    {.entry = KONTIKI_FILL_VIDEO_BYTES, .driver_entry = DRIVER_FILL, .work = fill_video_bytes},
    {.entry = KONTIKI_SCROLL, .driver_entry = DRIVER_SCROLL, .work = scroll},
    {.entry = KONTIKI_KEYBOARD_STATUS, .work = report_key},
    {.entry = KONTIKI_KEYBOARD_IN, .work = read_key},
    {.entry = KONTIKI_BLINK_CURSOR, .driver_entry = DRIVER_BLINK},
    {.entry = KONTIKI_PRINT_SCREEN, .driver_entry = DRIVER_PRINT},
};

static void lay_jump(z80 *cpu, uint16_t address, uint16_t target)
{
    z80_poke(cpu, address, OPCODE_JUMP);
    z80_poke_word(cpu, (uint16_t)(address + 1), target);
}

static void lay_routines(z80 *cpu)
{
    static const uint8_t body[ROUTINE_SIZE] = {OPCODE_RETURN, 0xFF, 0xFF, 0xFF};
    /* Entries that we lack return at once. A RET also ends the table for those who search it. */
    for (unsigned address = KONTIKI_COLD_START; address <= END_OF_JUMPS; address++) {
        z80_poke(cpu, (uint16_t)address, OPCODE_RETURN);
    }
    for (size_t i = 0; i < ND_COUNT(routines); i++) {
        uint16_t address = (uint16_t)(ROUTINES + i * ROUTINE_SIZE);
        uint16_t driver_entry = routines[i].driver_entry;
        z80_poke_bytes(cpu, address, body, sizeof body);
        z80_set_trap(cpu, address, routines[i].work != NULL);
        lay_jump(cpu, routines[i].entry, driver_entry ? driver_entry : address);
        if (driver_entry) {
            lay_jump(cpu, driver_entry, address);
        }
    }
    lay_jump(cpu, KONTIKI_CONSOLE_STATUS, DRIVER_STATUS);
    lay_jump(cpu, DRIVER_STATUS, KONTIKI_KEYBOARD_STATUS);
    lay_jump(cpu, KONTIKI_CONSOLE_IN, DRIVER_IN);
    lay_jump(cpu, DRIVER_IN, KONTIKI_KEYBOARD_IN);
    lay_jump(cpu, KONTIKI_BREAK_ROUTINE, KONTIKI_WARM_START);
}

/* For programs that draw their own text: a header, a table of offsets, and the glyphs. */
static void lay_font(z80 *cpu)
{
    enum { GLYPHS = 0x5F, HEADER_SIZE = 6, GLYPH_HEADER_SIZE = 2, LINE_HEIGHT = 10 };
    static const uint8_t header[HEADER_SIZE] = {0, 0, ' ', GLYPHS, 0, LINE_HEIGHT};
    z80_poke_bytes(cpu, FONT, header, sizeof header);
    for (unsigned i = 0; i < GLYPHS; i++) {
        uint8_t glyph[GLYPH_HEADER_SIZE + ND_FONT_HEIGHT] = {ND_FONT_ADVANCE, ND_FONT_HEIGHT};
        uint32_t character = nd_charset_decode(ND_CHARSET_NORWEGIAN, (uint8_t)(' ' + i));
        for (unsigned dot = 0; dot < ND_FONT_HEIGHT * ND_FONT_WIDTH; dot++) {
            unsigned row = dot / ND_FONT_WIDTH;
            unsigned column = dot % ND_FONT_WIDTH;
            glyph[GLYPH_HEADER_SIZE + row] |=
                (uint8_t)(nd_font_dot(character, column, row) ? 0x80 >> column : 0);
        }
        size_t offset = HEADER_SIZE + 2 * GLYPHS + i * sizeof glyph;
        z80_poke_word(cpu, (uint16_t)(FONT + HEADER_SIZE + 2 * i), (uint16_t)offset);
        z80_poke_bytes(cpu, (uint16_t)(FONT + offset), glyph, sizeof glyph);
    }
    z80_poke_word(cpu, FONT_POINTER, FONT);
}

static void start_timer(z80 *cpu)
{
    enum {
        TIMER_PORT = KONTIKI_PORT_CTC + 3,
        INTERRUPT_AFTER_256_CYCLES_TIMES = 0xA7,
        EVERY_8_MS = 125
    };
    /* clang-format off */
    static const uint8_t timer_routine[] = {
        0xFB,       /* EI   */
        0xED, 0x4D, /* RETI */
    };
    /* clang-format on */
    z80_poke_bytes(cpu, TIMER_ROUTINE, timer_routine, sizeof timer_routine);
    z80_set_trap(cpu, TIMER_ROUTINE, true);
    z80_poke_word(cpu, TIMER_VECTOR, TIMER_ROUTINE);
    cpu->registers.i = VECTOR_PAGE;
    cpu->registers.interrupt_mode = 2;
    z80_out(cpu, KONTIKI_PORT_CTC, CTC_VECTORS);
    z80_out(cpu, TIMER_PORT, INTERRUPT_AFTER_256_CYCLES_TIMES);
    z80_out(cpu, TIMER_PORT, EVERY_8_MS);
}

void kontiki_monitor_start(kontiki_monitor *monitor)
{
    /* In pixels of the coarsest mode. */
    enum { TEXT_WIDTH = 240, TEXT_MARGIN = 10 };
    z80 *cpu = monitor->cpu;
    z80_out(cpu, KONTIKI_PORT_SYSTEM, KONTIKI_ROM_OFF | KONTIKI_LAMPS_OFF);
    z80_poke(cpu, KONTIKI_SYSTEM_COPY, KONTIKI_ROM_OFF | KONTIKI_LAMPS_OFF);
    z80_poke(cpu, KONTIKI_KEY_COUNT, 0);
    z80_poke(cpu, KEY_IN_PLACE, 0);
    z80_poke(cpu, KEY_OUT_PLACE, 0);
    lay_routines(cpu);
    lay_font(cpu);
    z80_poke_word(cpu, LINE_WIDTH, TEXT_WIDTH);
    z80_poke(cpu, LEFT_MARGIN, TEXT_MARGIN);
    reset_graphics(monitor);
    start_timer(cpu);
    cpu->registers.sp = STACK_TOP;
    cpu->registers.pc = KONTIKI_WARM_START;
}

bool kontiki_monitor_trap(kontiki_monitor *monitor, uint16_t address)
{
    size_t position = (uint16_t)(address - ROUTINES) / ROUTINE_SIZE;
    if (address == TIMER_ROUTINE) {
        tick(monitor);
    } else if (position < ND_COUNT(routines) && routines[position].work != NULL) {
        routines[position].work(monitor);
    }
    return monitor->cpu->registers.pc == address && monitor->console->machine->stop == MACHINE_RUNS;
}

bool kontiki_monitor_drives_screen(const kontiki_monitor *monitor)
{
    uint16_t printer = z80_peek_word(monitor->cpu, DRIVER_OUT + 1);
    return printer >= ROUTINES && printer < TIMER_ROUTINE;
}
