/* The built-in monitor's drivers for FLEX, as TSC's adaptation guide specifies them. */
#include "system/flex/flex.h"
#include "system/flex/monitor.h"

/* What a WD179x would say. */
enum {
    STATUS_OK = 0x00,
    STATUS_CRC_ERROR = 0x08,
    STATUS_NO_SUCH_DRIVE = 0x0F,
    STATUS_NOT_FOUND = 0x10,
    STATUS_WRITE_PROTECTED = 0x40,
    STATUS_NOT_READY = 0x80,
};

enum { CYCLES_PER_SECTOR = 4000, JUMP_SIZE = 3, SPOOLER_TABLE_SIZE = 18 };

static drive *selected_drive(flex_board *board)
{
    return &board->machine.drives[board->firmware.drive];
}

static bool finish(flex_board *board, uint8_t status)
{
    board->cpu.registers.b = status;
    flex_monitor_set_flag(board, M6809_ZERO, status == STATUS_OK);
    flex_monitor_set_flag(board, M6809_CARRY, status != STATUS_OK);
    return true;
}

static bool succeed(flex_board *board)
{
    return finish(board, STATUS_OK);
}

static bool seek(flex_board *board)
{
    selected_drive(board)->cylinder = board->cpu.registers.a;
    return succeed(board);
}

/* Track A, sector B, to or from the buffer at X. */
static uint8_t transfer(flex_board *board, bool is_write)
{
    m6809 *cpu = &board->cpu;
    drive *drive = selected_drive(board);
    cpu->cycles += CYCLES_PER_SECTOR;
    if (drive->disk == NULL) {
        return STATUS_NOT_READY;
    }
    if (is_write && drive->disk->write_protected) {
        return STATUS_WRITE_PROTECTED;
    }
    drive->cylinder = cpu->registers.a;
    const nd_sector *sector = flex_floppy_reach(drive, cpu->registers.b, is_write);
    if (sector == NULL || sector->status == ND_SECTOR_NO_DATA) {
        return STATUS_NOT_FOUND;
    }
    for (size_t i = 0; i < nd_min(sector->size, FLEX_SECTOR_SIZE); i++) {
        if (is_write) {
            sector->data[i] = m6809_read(cpu, cpu->registers.x++);
        } else {
            m6809_write(cpu, cpu->registers.x++, sector->data[i]);
        }
    }
    return sector->status == ND_SECTOR_GOOD ? STATUS_OK : STATUS_CRC_ERROR;
}

static bool read_sector(flex_board *board)
{
    return finish(board, transfer(board, false));
}

static bool write_sector(flex_board *board)
{
    return finish(board, transfer(board, true));
}

static unsigned drive_of_fcb(const flex_board *board)
{
    return m6809_peek(&board->cpu, (uint16_t)(board->cpu.registers.x + FCB_DRIVE));
}

static bool select_drive(flex_board *board)
{
    if (drive_of_fcb(board) >= MACHINE_MOST_DRIVES) {
        return finish(board, STATUS_NO_SUCH_DRIVE);
    }
    board->firmware.drive = drive_of_fcb(board);
    return succeed(board);
}

static bool check_ready(flex_board *board)
{
    unsigned unit = drive_of_fcb(board);
    bool is_ready = unit < MACHINE_MOST_DRIVES && board->machine.drives[unit].disk != NULL;
    return finish(board, is_ready ? STATUS_OK : STATUS_NOT_READY);
}

/* In the order of FLEX's jump table. */
static flex_routine *const routines[] = {
    read_sector, write_sector, succeed /* verify */,     select_drive /* restore */, select_drive,
    check_ready, check_ready,  succeed /* cold start */, succeed /* warm start */,   seek,
};

flex_routine *flex_drivers_routine(size_t number)
{
    return number < ND_COUNT(routines) ? routines[number] : NULL;
}

static void install_console(flex_board *board)
{
    enum { GET = MONITOR_ROUTINES + MONITOR_GET_AND_ECHO, PUT = MONITOR_ROUTINES + MONITOR_PUT };
    enum { HAS_KEY = MONITOR_ROUTINES + MONITOR_HAS_KEY };
    enum { NOTHING = MONITOR_ROUTINES + MONITOR_NOTHING };
    static const uint16_t table[] = {
        MONITOR_ROUTINES + MONITOR_GET_7_BITS,
        MONITOR_INTERRUPT_RETURN,
        MONITOR_SWI3_VECTOR,
        MONITOR_IRQ_VECTOR,
        NOTHING, /* timer off */
        NOTHING, /* timer on */
        NOTHING, /* set up the timer */
        MONITOR_ROUTINES + MONITOR_RESTART,
        NOTHING, /* set up the terminal */
        HAS_KEY,
        PUT,
        GET,
    };
    for (size_t i = 0; i < ND_COUNT(table); i++) {
        m6809_write_word(&board->cpu, (uint16_t)(FLEX_CONSOLE_TABLE + 2 * i), table[i]);
    }
    flex_monitor_write_jump(board, FLEX_INPUT, GET);
    flex_monitor_write_jump(board, FLEX_FIXED_INPUT, GET);
    flex_monitor_write_jump(board, FLEX_OUTPUT, PUT);
    flex_monitor_write_jump(board, FLEX_FIXED_OUTPUT, PUT);
    flex_monitor_write_jump(board, FLEX_KEY_STATUS, HAS_KEY);
}

/* SWTPC's cores leave the start-up code and the spooler to the drivers. */
static void fill_gaps(m6809 *cpu)
{
    bool has_start_up = m6809_peek(cpu, FLEX_START_UP) == M6809_JMP &&
                        m6809_peek(cpu, m6809_read_word(cpu, FLEX_START_UP + 1)) != 0;
    if (!has_start_up) {
        m6809_write(cpu, FLEX_START_UP, M6809_RTS);
    }
    for (unsigned address = FLEX_SPOOLER; address < FLEX_SPOOLER + SPOOLER_TABLE_SIZE;
         address += JUMP_SIZE) {
        if (m6809_peek(cpu, (uint16_t)address) == 0) {
            m6809_write(cpu, (uint16_t)address, M6809_RTS);
        }
    }
    if (m6809_read_word(cpu, FLEX_MEMORY_END) == 0) {
        m6809_write_word(cpu, FLEX_MEMORY_END, FLEX_MEMORY_TOP);
    }
}

void flex_drivers_install(flex_board *board)
{
    install_console(board);
    for (unsigned i = 0; i < ND_COUNT(routines); i++) {
        flex_monitor_write_jump(board, FLEX_DISK_TABLE + JUMP_SIZE * i, DRIVER_ROUTINES + i);
    }
    fill_gaps(&board->cpu);
    board->firmware.lends_drivers = true;
}

/* Takes the place of PRINT.SYS, which the P command loads only if it finds an RTS here. */
void flex_drivers_install_printer(flex_board *board)
{
    /* clang-format off */
    static const uint8_t set_up[] = {
        0x86, 0x0B,       /* LDA #$0B    handshake on port A */
        0xB7, 0xE0, 0x7C, /* STA VIA+12 */
        0x86, 0xFF,       /* LDA #$FF */
        0xB7, 0xE0, 0x73, /* STA VIA+3 */
        0x39,             /* RTS */
    };
    static const uint8_t ready[] = {
        0x1A, 0x08,       /* ORCC #N     the printer is never busy */
        0x39,             /* RTS */
    };
    static const uint8_t put[] = {
        0xB7, 0xE0, 0x71, /* STA VIA+1 */
        0x39,             /* RTS */
    };
    /* clang-format on */
    m6809 *cpu = &board->cpu;
    if (m6809_peek(cpu, FLEX_PRINTER_PUT) == M6809_RTS) {
        m6809_write_bytes(cpu, FLEX_PRINTER_SET_UP, (nd_span){set_up, sizeof set_up});
        m6809_write_bytes(cpu, FLEX_PRINTER_READY, (nd_span){ready, sizeof ready});
        m6809_write_bytes(cpu, FLEX_PRINTER_PUT, (nd_span){put, sizeof put});
    }
}
