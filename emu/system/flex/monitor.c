/* The built-in monitor proper: its ROM, its console routines, and booting. */
#include "system/flex/monitor.h"

#include "chip/via.h"
#include "system/flex/flex.h"
#include "system/flex/loader.h"

#include <stdio.h>

enum { INTERRUPT_STUBS = 0xFB00, COMMAND_TABLE = 0xFC00 };
enum { FIRST_VECTOR = 0xFFF0, ILLEGAL_OPCODE = 0x01, PARITY = 0x80, ECHO_ON = 0xFF };
enum { SUPERVISOR_CALLS = 0xDFCC, NO_SUPERVISOR_CALLS = 0xFFFF };

void flex_monitor_set_flag(flex_board *board, unsigned flag, bool is_set)
{
    uint8_t *cc = &board->cpu.registers.cc;
    *cc = (uint8_t)(is_set ? *cc | flag : *cc & ~flag);
}

void flex_monitor_write_jump(flex_board *board, unsigned address, unsigned target)
{
    m6809_write(&board->cpu, (uint16_t)address, M6809_JMP);
    m6809_write_word(&board->cpu, (uint16_t)(address + 1), (uint16_t)target);
}

void flex_monitor_print(flex_board *board, const char *text)
{
    for (; *text; text++) {
        flex_board_put(board, (uint8_t)*text);
    }
}

static bool get(flex_board *board)
{
    return flex_board_take_key(board, &board->cpu.registers.a);
}

static bool get_7_bits(flex_board *board)
{
    if (!get(board)) {
        return false;
    }
    board->cpu.registers.a &= (uint8_t)~PARITY;
    return true;
}

bool flex_monitor_get_and_echo(flex_board *board)
{
    return get_7_bits(board) &&
           (m6809_peek(&board->cpu, MONITOR_ECHO) == 0 || flex_monitor_put(board));
}

bool flex_monitor_has_key(flex_board *board)
{
    flex_monitor_set_flag(board, M6809_ZERO, !flex_board_poll_key(board));
    return true;
}

bool flex_monitor_put(flex_board *board)
{
    flex_board_put(board, board->cpu.registers.a);
    return true;
}

/* A text with no end mark is printed once round the memory. Each byte takes its time. */
static bool put_text(flex_board *board)
{
    enum { CYCLES_PER_BYTE = 50 };
    m6809 *cpu = &board->cpu;
    for (unsigned count = 0; count < M6809_ADDRESSES; count++) {
        uint8_t byte = m6809_peek(cpu, cpu->registers.x++);
        if (byte == FLEX_END_OF_TEXT) {
            break;
        }
        flex_board_put(board, byte);
        cpu->cycles += CYCLES_PER_BYTE;
    }
    return true;
}

bool flex_monitor_new_line(flex_board *board)
{
    flex_monitor_print(board, "\r\n");
    return true;
}

bool flex_monitor_put_line(flex_board *board)
{
    return flex_monitor_new_line(board) && put_text(board);
}

/* Turns the address in X into a physical one in A and X. */
static bool find_real_address(flex_board *board)
{
    m6809_registers *registers = &board->cpu.registers;
    unsigned block = m6809_peek(&board->cpu, MONITOR_DAT_COPY + registers->x / DAT_BLOCK_SIZE) ^
                     board->dat.inverted;
    unsigned address = block * DAT_BLOCK_SIZE + registers->x % DAT_BLOCK_SIZE;
    registers->a = (uint8_t)(address >> 16);
    registers->x = (uint16_t)address;
    return true;
}

static bool do_nothing(flex_board *board)
{
    (void)board;
    return true;
}

void flex_monitor_start(flex_board *board, const nd_program *program)
{
    enum { CYCLES_PER_BYTE = 40 };
    m6809 *cpu = &board->cpu;
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        m6809_write_bytes(cpu, (uint16_t)segment->address, nd_buffer_span(&segment->bytes));
        cpu->cycles += CYCLES_PER_BYTE * segment->bytes.size;
    }
    cpu->registers.pc = (uint16_t)program->entry;
}

bool flex_monitor_start_program(flex_board *board, const promdisk_entry *entry)
{
    nd_program program = {0};
    nd_error error;
    bool ok = promdisk_load(&board->cpu, entry->place, &program, &error);
    if (ok) {
        flex_monitor_start(board, &program);
    } else {
        machine_stop(&board->machine, MACHINE_ASTRAY, "%s in socket %u at $%04X: %s", entry->name,
                     entry->place.socket, entry->place.offset, error.message);
    }
    nd_program_free(&program);
    return ok;
}

static bool find_typed_command(flex_board *board, promdisk_entry *entry)
{
    char name[PROMDISK_NAME_LENGTH + 1] = "";
    m6809_peek_bytes(&board->cpu, FLEX_SYSTEM_FCB + FCB_NAME, (uint8_t *)name,
                     PROMDISK_NAME_LENGTH);
    return promdisk_find(&board->cpu, name, entry);
}

static bool run_typed_command(flex_board *board)
{
    promdisk_entry entry;
    if (!find_typed_command(board, &entry)) {
        return true;
    }
    board->firmware.lends_search = true;
    flex_monitor_start_program(board, &entry);
    return false;
}

/*
 * FLEX looks in a table of user commands before it looks on the disk. No table of a whole
 * catalogue would fit, so when FLEX starts to read this one it is made to hold the command that was
 * typed, if the card has it.
 */
uint8_t flex_monitor_read(flex_board *board, uint16_t address)
{
    uint8_t *table = board->firmware.command_table;
    if (address == COMMAND_TABLE) {
        promdisk_entry entry;
        const char *name = find_typed_command(board, &entry) ? entry.name : "?";
        memset(table, 0, BOARD_COMMAND_TABLE_SIZE);
        memcpy(table, name, strlen(name) + 1);
        nd_put_be16(table + strlen(name) + 1, MONITOR_ROUTINES + MONITOR_RUN_COMMAND);
    }
    return table[address % BOARD_COMMAND_TABLE_SIZE];
}

/* At FLEX's cold and warm start. */
static void attach_to_flex(flex_board *board)
{
    m6809 *cpu = &board->cpu;
    if (!flex_board_has_flex(board)) {
        return;
    }
    if (board->firmware.has_promdisk && m6809_read_word(cpu, FLEX_USER_COMMANDS) == 0) {
        m6809_write_word(cpu, FLEX_USER_COMMANDS, COMMAND_TABLE);
    }
    if (cpu->registers.pc != FLEX_COLD_START) {
        return;
    }
    if (m6809_peek(cpu, FLEX_DISK_TABLE) == 0) {
        flex_drivers_install(board);
    }
    if (!board->model->is_epcuf) {
        return;
    }
    flex_drivers_install_printer(board);
    unsigned driver = m6809_read_word(cpu, FLEX_DISK_TABLE + 1);
    if (m6809_peek(cpu, FLEX_DISK_TABLE) == M6809_JMP && driver >= BOARD_SCREEN &&
        driver < BOARD_SMALL_ROM) {
        machine_stop(&board->machine, MACHINE_ASTRAY,
                     "FLEX has its disk driver at $%04X, where the EPCUF has no RAM for it",
                     driver);
    }
}

static void set_up_memory(flex_board *board)
{
    m6809 *cpu = &board->cpu;
    nd_span map = {board->firmware.map, DAT_REGISTERS};
    m6809_write_bytes(cpu, DAT_ADDRESS, map);
    m6809_write_bytes(cpu, MONITOR_DAT_COPY, map);
    for (unsigned vector = MONITOR_SOFT_VECTORS; vector < MONITOR_DAT_COPY; vector += 2) {
        m6809_write_word(cpu, (uint16_t)vector,
                         vector < SUPERVISOR_CALLS ? MONITOR_INTERRUPT_RETURN
                                                   : NO_SUPERVISOR_CALLS);
    }
    m6809_write_word(cpu, MONITOR_CONSOLE_PORT,
                     board->model->is_epcuf ? BOARD_SERIAL_2 : BOARD_SERIAL_1);
    m6809_write(cpu, MONITOR_ECHO, ECHO_ON);
    cpu->registers = (m6809_registers){.cc = M6809_ENTIRE | M6809_FIRQ_MASK | M6809_IRQ_MASK,
                                       .pc = cpu->registers.pc};
    cpu->registers.s = MONITOR_STACK;
}

static void boot_from_card(flex_board *board)
{
    static const promdisk_entry flex = {.name = "FLEX", .place.socket = PROMDISK_FLEX_SOCKET};
    if (flex_monitor_start_program(board, &flex) && flex_board_has_flex(board)) {
        flex_drivers_install(board);
        board->cpu.registers.s = FLEX_STACK;
        board->cpu.registers.pc = FLEX_COLD_START;
    }
}

static void boot_from_floppy(flex_board *board, flex_boot_state state)
{
    machine *machine = &board->machine;
    drive *first = &machine->drives[0];
    if (state == BOOT_NO_DISK) {
        machine_stop(machine, MACHINE_NO_SYSTEM, "%s",
                     machine->setup.has_promdisk
                         ? "drive 0 is empty, and socket 12 does not start with $11"
                         : "drive 0 is empty");
        return;
    }
    first->cylinder = 0;
    flex_floppy_reset(&board->floppy, machine->drives, machine->type->clock_rate);
    const nd_sector *sector = flex_floppy_reach(first, 1, false);
    if (sector == NULL || state == BOOT_BLANK || state == BOOT_UNREADABLE) {
        machine_stop(machine, MACHINE_NO_SYSTEM, "track 0, sector 1 holds no loader");
        return;
    }
    m6809_write_bytes(&board->cpu, FLEX_BOOT_SECTOR, (nd_span){sector->data, sector->size});
    m6809_write(&board->cpu, BOARD_FLOPPY + FLEX_FLOPPY_CONTROLLER + WD179X_SECTOR, 1);
    board->cpu.registers.pc = FLEX_BOOT_SECTOR;
}

/* Like the EPCUF's own monitor it has no commands, and boots whenever it is entered. */
static bool restart(flex_board *board)
{
    enum { BOOT_CYCLES = 100000 };
    m6809 *cpu = &board->cpu;
    cpu->cycles += BOOT_CYCLES;
    board->firmware.has_own_prompt = false;
    set_up_memory(board);
    board->firmware.has_promdisk = board->model->is_epcuf && promdisk_is_present(cpu);
    flex_boot_state state = flex_boot_inspect(&board->machine.drives[0]);
    if (board->model->is_epcuf &&
        !(m6809_read(cpu, BOARD_VIA + VIA_PORT_B) & BOARD_BOOTS_FROM_FLOPPY)) {
        boot_from_card(board);
    } else if (board->firmware.has_promdisk && state != BOOT_LINKED && state != BOOT_UNREADABLE) {
        flex_prompt_start(board);
    } else {
        boot_from_floppy(board, state);
    }
    return false;
}

static flex_routine *const routines[] = {
    [MONITOR_RESTART] = restart,
    [MONITOR_COMMAND] = restart,
    [MONITOR_GET] = get,
    [MONITOR_GET_AND_ECHO] = flex_monitor_get_and_echo,
    [MONITOR_HAS_KEY] = flex_monitor_has_key,
    [MONITOR_PUT] = flex_monitor_put,
    [MONITOR_PUT_TEXT] = put_text,
    [MONITOR_NEW_LINE] = flex_monitor_new_line,
    [MONITOR_PUT_LINE] = flex_monitor_put_line,
    [MONITOR_REAL_ADDRESS] = find_real_address,
    [MONITOR_GET_7_BITS] = get_7_bits,
    [MONITOR_NOTHING] = do_nothing,
    [MONITOR_RUN_COMMAND] = run_typed_command,
    [MONITOR_RESET] = restart,
};

static flex_routine *routine_at(size_t address)
{
    if (address >= PROMPT_ROUTINES) {
        return flex_prompt_routine(address - PROMPT_ROUTINES);
    }
    if (address >= DRIVER_ROUTINES) {
        return flex_drivers_routine(address - DRIVER_ROUTINES);
    }
    return address - MONITOR_ROUTINES < ND_COUNT(routines) ? routines[address - MONITOR_ROUTINES]
                                                           : NULL;
}

bool flex_monitor_serve(flex_board *board)
{
    uint16_t address = board->cpu.registers.pc;
    if (address == FLEX_COLD_START || address == FLEX_WARM_START) {
        attach_to_flex(board);
    }
    flex_routine *routine = routine_at(address);
    return routine == NULL || routine(board);
}

/* Those that section 2.1.1 of the EPCUF's manual gives, and S-BUG's start, where MON may go. */
static void install_entry_points(flex_board *board)
{
    static const struct {
        uint16_t address;
        monitor_routine routine;
    } entry_points[] = {
        {0xF022, MONITOR_PUT},      {0xF6F0, MONITOR_PUT_LINE},     {0xF6F4, MONITOR_NEW_LINE},
        {0xF6FD, MONITOR_PUT_TEXT}, {0xF884, MONITOR_RESTART},      {0xF96A, MONITOR_GET},
        {0xF991, MONITOR_HAS_KEY},  {0xF9A1, MONITOR_GET_AND_ECHO}, {0xF814, MONITOR_RESTART},
    };
    for (size_t i = 0; i < ND_COUNT(entry_points); i++) {
        if (entry_points[i].address >= board->rom_address) {
            uint8_t *code = flex_board_top(board, entry_points[i].address);
            code[0] = M6809_JMP;
            nd_put_be16(code + 1, MONITOR_ROUTINES + entry_points[i].routine);
        }
    }
}

/* An interrupt goes on through its vector in RAM. */
static void install_interrupts(flex_board *board)
{
    for (unsigned offset = 0; FIRST_VECTOR + offset < M6809_NMI_VECTOR; offset += 2) {
        uint8_t jump_indirect[] = {0x6E, 0x9F, 0, 0};
        unsigned stub = INTERRUPT_STUBS + offset / 2 * (unsigned)sizeof jump_indirect;
        nd_put_be16(jump_indirect + 2, MONITOR_SOFT_VECTORS + offset);
        memcpy(flex_board_top(board, stub), jump_indirect, sizeof jump_indirect);
        nd_put_be16(flex_board_top(board, FIRST_VECTOR + offset), stub);
    }
    *flex_board_top(board, MONITOR_INTERRUPT_RETURN) = M6809_RTI;
    nd_put_be16(flex_board_top(board, M6809_NMI_VECTOR), MONITOR_INTERRUPT_RETURN);
    nd_put_be16(flex_board_top(board, M6809_RESET_VECTOR), MONITOR_ROUTINES + MONITOR_RESET);
}

void flex_monitor_install(flex_board *board)
{
    m6809 *cpu = &board->cpu;
    nd_span map = board->machine.setup.map;
    snprintf(board->machine.firmware, sizeof board->machine.firmware, "built-in monitor");
    for (unsigned page = 0; page < DAT_REGISTERS; page++) {
        board->firmware.map[page] =
            map.size == DAT_REGISTERS ? map.data[page] : (uint8_t)(page ^ board->dat.inverted);
    }
    memset(flex_board_top(board, board->rom_address), ILLEGAL_OPCODE,
           M6809_ADDRESSES - board->rom_address);
    for (unsigned address = MONITOR_ROUTINES; address < ROUTINES_END; address++) {
        if (routine_at(address) != NULL) {
            *flex_board_top(board, address) = M6809_RTS;
            m6809_set_trap(cpu, (uint16_t)address, true);
        }
    }
    for (unsigned routine = 0; routine <= MONITOR_REAL_ADDRESS; routine++) {
        nd_put_be16(flex_board_top(board, MONITOR_VECTORS + 2 * routine),
                    MONITOR_ROUTINES + routine);
    }
    install_entry_points(board);
    install_interrupts(board);
    m6809_map(cpu, COMMAND_TABLE, M6809_PAGE_SIZE, NULL, NULL);
    m6809_set_trap(cpu, FLEX_COLD_START, true);
    m6809_set_trap(cpu, FLEX_WARM_START, true);
}
