/*
 * What the built-in monitor offers when there is a promdisk but no FLEX: a prompt, EPCAT, and those
 * of FLEX's calls that need no disk. Left out: redirection, paging and the other TTYSET settings.
 */
#include "rom/promdisk.h"
#include "system/flex/flex.h"
#include "system/flex/monitor.h"

#include <ctype.h>
#include <stdio.h>

enum { CANCEL = 0x18, JUMP_SIZE = 3, TEXT_SIZE = 96 };

/* Places in `routines`, which starts with FLEX's jump table at $CD00. */
enum {
    WARM_START = 1,
    RUN_LINE = 2,
    FLEX_CALLS = 27,
    READ_COMMAND = FLEX_CALLS,
    FILE_CALL,
    NO_CALL
};

static bool jump_to(flex_board *board, unsigned routine)
{
    enum { CYCLES = 20 };
    board->cpu.registers.pc = (uint16_t)(PROMPT_ROUTINES + routine);
    board->cpu.cycles += CYCLES;
    return false;
}

static uint8_t peek_line(m6809 *cpu)
{
    return m6809_peek(cpu, m6809_read_word(cpu, FLEX_LINE_POINTER));
}

static void step_line(m6809 *cpu, int distance)
{
    m6809_write_word(cpu, FLEX_LINE_POINTER,
                     (uint16_t)(m6809_read_word(cpu, FLEX_LINE_POINTER) + distance));
}

static void skip_spaces(m6809 *cpu)
{
    for (unsigned count = 0; count < FLEX_LINE_SIZE && peek_line(cpu) == ' '; count++) {
        step_line(cpu, 1);
    }
}

static bool ends_command(const m6809 *cpu, uint8_t character)
{
    return character == '\r' || character == m6809_peek(cpu, FLEX_COMMAND_SEPARATOR);
}

/* The line pointer shows how far the typing has got, and is put back when Return comes. */
static bool read_line(flex_board *board)
{
    m6809 *cpu = &board->cpu;
    if (!board->firmware.is_reading_line) {
        m6809_write_word(cpu, FLEX_LINE_POINTER, FLEX_LINE_BUFFER);
    }
    board->firmware.is_reading_line = true;
    for (uint8_t key; flex_board_take_key(board, &key);) {
        uint16_t end = m6809_read_word(cpu, FLEX_LINE_POINTER);
        if (key == '\r') {
            m6809_write(cpu, end, key);
            m6809_write_word(cpu, FLEX_LINE_POINTER, FLEX_LINE_BUFFER);
            board->firmware.is_reading_line = false;
            return true;
        }
        for (; end > FLEX_LINE_BUFFER && (key == '\b' || key == CANCEL); end--) {
            flex_board_put(board, '\b');
            step_line(cpu, -1);
            key = key == CANCEL ? key : 0;
        }
        if (key >= ' ' && end < FLEX_LINE_BUFFER + FLEX_LINE_SIZE - 1) {
            flex_board_put(board, key);
            m6809_write(cpu, end, key);
            step_line(cpu, 1);
        }
    }
    return false;
}

/* Sets carry unless A is a letter or a digit. */
static bool classify(flex_board *board)
{
    uint8_t character = board->cpu.registers.a;
    if (!isalnum(character)) {
        m6809_write(&board->cpu, FLEX_LAST_SEPARATOR, character);
    }
    flex_monitor_set_flag(board, M6809_CARRY, !isalnum(character));
    return true;
}

/* A row of spaces counts as one, and the end of the command is never passed. */
static bool next_character(flex_board *board)
{
    m6809 *cpu = &board->cpu;
    uint8_t character = peek_line(cpu);
    m6809_write(cpu, FLEX_PREVIOUS_CHARACTER, m6809_peek(cpu, FLEX_CURRENT_CHARACTER));
    m6809_write(cpu, FLEX_CURRENT_CHARACTER, character);
    if (character == ' ') {
        skip_spaces(cpu);
    } else if (!ends_command(cpu, character)) {
        step_line(cpu, 1);
    }
    cpu->registers.a = character;
    return classify(board);
}

/* Reads up to and including the next separator. */
static void read_word(flex_board *board, char word[FLEX_LINE_SIZE])
{
    size_t length = 0;
    while (length < FLEX_LINE_SIZE - 1 && next_character(board)) {
        uint8_t character = board->cpu.registers.a;
        if (!isalnum(character) && character != '-' && character != '_') {
            break;
        }
        word[length++] = (char)toupper(character);
    }
    word[length] = '\0';
}

/* The number goes to X. B is 0 if there was none, and carry is set if it is no number. */
static bool read_number(flex_board *board, unsigned base)
{
    static const char digits[] = "0123456789ABCDEF";
    char word[FLEX_LINE_SIZE];
    unsigned value = 0;
    bool is_number = true;
    read_word(board, word);
    for (const char *next = word; *next; next++) {
        const char *digit = memchr(digits, *next, base);
        is_number = is_number && digit != NULL;
        value = digit != NULL ? value * base + (unsigned)(digit - digits) : value;
    }
    board->cpu.registers.x = (uint16_t)value;
    board->cpu.registers.b = (uint8_t)strlen(word);
    flex_monitor_set_flag(board, M6809_CARRY, !is_number);
    return true;
}

static bool read_hex(flex_board *board)
{
    return read_number(board, 16);
}

static bool read_decimal(flex_board *board)
{
    return read_number(board, 10);
}

ND_PRINTF(2) static bool print(flex_board *board, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    flex_monitor_print(board, text);
    return true;
}

static bool put_decimal(flex_board *board)
{
    m6809 *cpu = &board->cpu;
    return print(board, "%*u", cpu->registers.b ? 5 : 0, m6809_read_word(cpu, cpu->registers.x));
}

static bool put_hex_byte(flex_board *board)
{
    return print(board, "%02X", m6809_read(&board->cpu, board->cpu.registers.x));
}

static bool put_hex_word(flex_board *board)
{
    return print(board, "%04X", m6809_read_word(&board->cpu, board->cpu.registers.x));
}

static bool add_b_to_x(flex_board *board)
{
    board->cpu.registers.x += board->cpu.registers.b;
    return true;
}

static bool succeed(flex_board *board)
{
    flex_monitor_set_flag(board, M6809_ZERO, true);
    return true;
}

static bool need_flex(flex_board *board)
{
    machine_stop(&board->machine, MACHINE_LACKS_DOS, "a call before $%04X needs FLEX's file system",
                 m6809_read_word(&board->cpu, board->cpu.registers.s));
    return false;
}

static bool lend_epcat(flex_board *board)
{
    nd_program program;
    nd_error error;
    if (nd_promdisk_make_epcat(&program, &error)) {
        board->firmware.lends_epcat = true;
        flex_monitor_start(board, &program);
    } else {
        machine_stop(&board->machine, MACHINE_ASTRAY, "%s", error.message);
    }
    nd_program_free(&program);
    return false;
}

/* As on the real machine, a drive and an extension may be typed, and do not count. */
static void read_command_name(flex_board *board, char name[FLEX_LINE_SIZE])
{
    char word[FLEX_LINE_SIZE];
    name[0] = '\0';
    skip_spaces(&board->cpu);
    for (unsigned part = 0; part < 3 && (part == 0 || board->cpu.registers.a == '.'); part++) {
        read_word(board, word);
        if (name[0] == '\0' && !isdigit((unsigned char)word[0])) {
            memcpy(name, word, FLEX_LINE_SIZE);
        }
    }
}

static bool run_line(flex_board *board)
{
    char name[FLEX_LINE_SIZE];
    promdisk_entry entry;
    read_command_name(board, name);
    if (promdisk_find(&board->cpu, name, &entry)) {
        flex_monitor_start_program(board, &entry);
        return false;
    }
    if (strcmp(name, "EPCAT") == 0) {
        return lend_epcat(board);
    }
    if (name[0] != '\0' || !ends_command(&board->cpu, board->cpu.registers.a)) {
        print(board, "\r\nNOT FOUND");
        m6809_write(&board->cpu, FLEX_LAST_SEPARATOR, '\r');
    }
    return jump_to(board, WARM_START);
}

static bool read_command(flex_board *board)
{
    return read_line(board) && jump_to(board, RUN_LINE);
}

static bool warm_start(flex_board *board)
{
    m6809 *cpu = &board->cpu;
    uint8_t separator = m6809_peek(cpu, FLEX_LAST_SEPARATOR);
    cpu->registers.s = FLEX_STACK;
    if (separator != '\r' && ends_command(cpu, separator) && peek_line(cpu) == separator) {
        step_line(cpu, 1);
        return jump_to(board, RUN_LINE);
    }
    print(board, "\r\n>>>");
    return jump_to(board, READ_COMMAND);
}

/* clang-format off */
static flex_routine *const routines[] = {
    warm_start,                /* COLDS */
    warm_start,                /* WARMS */
    run_line,                  /* RENTER */
    flex_monitor_get_and_echo, /* INCH */
    flex_monitor_get_and_echo, /* INCH2 */
    flex_monitor_put,          /* OUTCH */
    flex_monitor_put,          /* OUTCH2 */
    flex_monitor_get_and_echo, /* GETCHR */
    flex_monitor_put,          /* PUTCHR */
    read_line,                 /* INBUFF */
    flex_monitor_put_line,     /* PSTRNG */
    classify,                  /* CLASS */
    flex_monitor_new_line,     /* PCRLF */
    next_character,            /* NXTCH */
    succeed,                   /* RSTRIO */
    need_flex,                 /* GETFIL */
    need_flex,                 /* LOAD */
    need_flex,                 /* SETEXT */
    add_b_to_x,                /* ADDBX */
    put_decimal,               /* OUTDEC */
    put_hex_byte,              /* OUTHEX */
    need_flex,                 /* RPTERR */
    read_hex,                  /* GETHEX */
    put_hex_word,              /* OUTADR */
    read_decimal,              /* INDEC */
    need_flex,                 /* DOCMND */
    flex_monitor_has_key,      /* STAT */
    [READ_COMMAND] = read_command,
    [FILE_CALL] = need_flex,
    [NO_CALL] = succeed,
};
/* clang-format on */

flex_routine *flex_prompt_routine(size_t number)
{
    return number < ND_COUNT(routines) ? routines[number] : NULL;
}

void flex_prompt_start(flex_board *board)
{
    m6809 *cpu = &board->cpu;
    nd_date now = board->machine.setup.now;
    const uint8_t keys[] = {'\b', CANCEL, ':'};
    const uint8_t date[] = {(uint8_t)now.month, (uint8_t)now.day, (uint8_t)(now.year % 100)};
    m6809_write_bytes(cpu, FLEX_BACKSPACE_KEY, (nd_span){keys, sizeof keys});
    m6809_write_bytes(cpu, FLEX_DATE, (nd_span){date, sizeof date});
    m6809_write(cpu, FLEX_LAST_SEPARATOR, '\r');
    m6809_write_word(cpu, FLEX_MEMORY_END, FLEX_MEMORY_TOP);
    for (unsigned call = 0; call < FLEX_CALLS; call++) {
        flex_monitor_write_jump(board, FLEX_COLD_START + JUMP_SIZE * call, PROMPT_ROUTINES + call);
    }
    flex_monitor_write_jump(board, FLEX_FMS_SET_UP, PROMPT_ROUTINES + NO_CALL);
    flex_monitor_write_jump(board, FLEX_FMS_CLOSE_ALL, PROMPT_ROUTINES + NO_CALL);
    flex_monitor_write_jump(board, FLEX_FMS_CALL, PROMPT_ROUTINES + FILE_CALL);
    board->firmware.has_own_prompt = true;
    flex_monitor_print(board, "No FLEX to boot. EPCAT lists the promdisk's commands.");
    jump_to(board, WARM_START);
}
