/* Hardware tests, as 6809 code: the DAT, the memory behind it and the DC4 card's sockets. */
#include "system/flex/board.h"
#include "system/flex/dc4.h"
#include "system/flex/promdisk_loader.h"

/* The tests run in the RAM that the DAT does not reach. */
enum { CODE = BOARD_STATIC_RAM, TABLE = 0xE200, STACK = 0xE300 };
enum { TRAILER = 0xFFFC, TRAILER_SIZE = 4, SMALLEST_CHIP = 0x2000, ERASED = 0xFF };

/* clang-format off */

/* Starts each block with the register value that selects it. */
static const uint8_t label_blocks[] = {
    0x5F,                   /*        CLRB */
    0xF7, 0xFF, 0xF0,       /* next:  STB  DAT */
    0xF7, 0x00, 0x00,       /*        STB  $0000 */
    0x5C,                   /*        INCB */
    0x26, 0xF7,             /*        BNE  next */
    0x39,                   /*        RTS */
};

/* Tries every value in the register at X, whose page is at Y. Z is set if all gave their block. */
static const uint8_t try_register[] = {
    0x5F,                   /*        CLRB */
    0xE7, 0x84,             /* next:  STB  ,X */
    0xE1, 0xA4,             /*        CMPB ,Y */
    0x26, 0x03,             /*        BNE  done */
    0x5C,                   /*        INCB */
    0x26, 0xF7,             /*        BNE  next */
    0x39,                   /* done:  RTS */
};

/* Loads the DAT from the table at X, and gets the label of the page at Y into B. */
static const uint8_t try_table[] = {
    0xCE, 0xFF, 0xF0,       /*        LDU  #DAT */
    0xA6, 0x80,             /* next:  LDA  ,X+ */
    0xA7, 0xC0,             /*        STA  ,U+ */
    0x11, 0x83, 0x00, 0x00, /*        CMPU #0 */
    0x26, 0xF6,             /*        BNE  next */
    0xE6, 0xA4,             /*        LDB  ,Y */
    0x39,                   /*        RTS */
};

/* Fills block B with U, U+Y, U+2Y and so on. Z is set if it reads back; else X is past the word. */
static const uint8_t try_block[] = {
    0xF7, 0xFF, 0xF0,       /*        STB  DAT */
    0x1F, 0x20,             /*        TFR  Y,D */
    0x1F, 0x32,             /*        TFR  U,Y */
    0x8E, 0x00, 0x00,       /*        LDX  #0 */
    0xEF, 0x81,             /* fill:  STU  ,X++ */
    0x33, 0xCB,             /*        LEAU D,U */
    0x8C, 0x10, 0x00,       /*        CMPX #$1000 */
    0x26, 0xF7,             /*        BNE  fill */
    0x8E, 0x00, 0x00,       /*        LDX  #0 */
    0x10, 0xAC, 0x81,       /* check: CMPY ,X++ */
    0x26, 0x07,             /*        BNE  done */
    0x31, 0xAB,             /*        LEAY D,Y */
    0x8C, 0x10, 0x00,       /*        CMPX #$1000 */
    0x26, 0xF4,             /*        BNE  check */
    0x39,                   /* done:  RTS */
};

/* Adds up, in X, Y bytes from address U of socket B. */
static const uint8_t sum_socket[] = {
    0xF7, 0xE0, 0x22,       /*        STB  DC4+2 */
    0x8E, 0x00, 0x00,       /*        LDX  #0 */
    0xFF, 0xE0, 0x20,       /* next:  STU  DC4 */
    0xF6, 0xE0, 0x23,       /*        LDB  DC4+3 */
    0x3A,                   /*        ABX */
    0x33, 0x41,             /*        LEAU 1,U */
    0x31, 0x3F,             /*        LEAY -1,Y */
    0x26, 0xF3,             /*        BNE  next */
    0x39,                   /*        RTS */
};

/* clang-format on */

typedef struct arguments {
    unsigned b, x, y, u;
} arguments;

#define ROUTINE(code) ((nd_span){code, sizeof(code)})

/* Says whether the routine returned with Z set. */
static bool run(flex_board *board, nd_span routine, arguments given)
{
    m6809 *cpu = &board->cpu;
    m6809_write_bytes(cpu, CODE, routine);
    cpu->registers.b = (uint8_t)given.b;
    cpu->registers.x = (uint16_t)given.x;
    cpu->registers.y = (uint16_t)given.y;
    cpu->registers.u = (uint16_t)given.u;
    cpu->registers.s = STACK;
    return flex_board_call(board, CODE) && (cpu->registers.cc & M6809_ZERO);
}

static bool test_dat(flex_board *board)
{
    run(board, ROUTINE(label_blocks), (arguments){0});
    for (unsigned page = 0; page < DAT_RAM_PAGES; page++) {
        if (!run(board, ROUTINE(try_register),
                 (arguments){.x = DAT_ADDRESS + page, .y = page * DAT_BLOCK_SIZE})) {
            machine_printf(&board->machine,
                           "DAT: FAILED, $%02X in register %u gives another block\n",
                           board->cpu.registers.b, page);
            return false;
        }
    }
    machine_printf(&board->machine, "DAT: ok, %u registers reach all %u blocks\n", DAT_RAM_PAGES,
                   DAT_BLOCKS);
    return true;
}

/* Goes by the labels that test_dat left. */
static bool test_map(flex_board *board, nd_span map)
{
    bool all_ok = true;
    m6809_write_bytes(&board->cpu, TABLE, map);
    for (unsigned page = 0; page < nd_min(map.size, DAT_RAM_PAGES); page++) {
        run(board, ROUTINE(try_table), (arguments){.x = TABLE, .y = page * DAT_BLOCK_SIZE});
        uint8_t label = board->cpu.registers.b;
        machine_printf(&board->machine, "Map page %u ($%04X): %s, block $%02X\n", page,
                       page * DAT_BLOCK_SIZE, label == map.data[page] ? "ok" : "FAILED",
                       label ^ board->dat.inverted);
        all_ok = all_ok && label == map.data[page];
    }
    return all_ok;
}

/* The second pattern is the first one's complement, so that each bit is tried both ways. */
static bool test_memory(flex_board *board)
{
    static const arguments patterns[] = {{.u = 0x55AA, .y = 0x9E37}, {.u = 0xAA55, .y = 0x61C9}};
    for (unsigned block = 0; block < DAT_BLOCKS; block++) {
        for (size_t i = 0; i < ND_COUNT(patterns); i++) {
            arguments given = patterns[i];
            given.b = block ^ board->dat.inverted;
            if (!run(board, ROUTINE(try_block), given)) {
                machine_printf(&board->machine, "Memory: FAILED at $%05X\n",
                               block * DAT_BLOCK_SIZE + board->cpu.registers.x - 2);
                return false;
            }
        }
    }
    machine_printf(&board->machine, "Memory: ok, %uK\n", DAT_BLOCKS * DAT_BLOCK_SIZE / 1024);
    return true;
}

static unsigned sum(flex_board *board, unsigned socket, unsigned address, unsigned count)
{
    run(board, ROUTINE(sum_socket), (arguments){.b = socket, .u = address, .y = count});
    return board->cpu.registers.x;
}

static unsigned read_word(flex_board *board, unsigned socket, unsigned address)
{
    unsigned high = sum(board, socket, address, 1);
    return high << 8 | sum(board, socket, address + 1, 1);
}

/* A chip's trailer must tell its size, and be found both there and at the top of the 64K. */
static bool test_socket(flex_board *board, unsigned socket)
{
    machine *machine = &board->machine;
    unsigned size = read_word(board, socket, TRAILER) + TRAILER_SIZE;
    unsigned mask = sum(board, socket, TRAILER + 2, 1);
    machine_printf(machine, "Socket %u: ", socket);
    if (mask == ERASED &&
        sum(board, socket, 0, SMALLEST_CHIP) == (uint16_t)(SMALLEST_CHIP * ERASED)) {
        machine_printf(machine, "empty\n");
        return true;
    }
    if (size < SMALLEST_CHIP || (size & (size - 1)) != 0 || (mask << 8) + size != M6809_ADDRESSES ||
        read_word(board, socket, size - TRAILER_SIZE) != size - TRAILER_SIZE) {
        machine_printf(machine, "FAILED, the last four bytes do not give the chip's size\n");
        return false;
    }
    if (socket == PROMDISK_CATALOGUE_SOCKET && sum(board, socket, 0, 1) != PROMDISK_MARK) {
        machine_printf(machine, "FAILED, the first byte is not $%02X\n", PROMDISK_MARK);
        return false;
    }
    machine_printf(machine, "ok, 27%u, sum $%04X\n", size / 128, sum(board, socket, 0, size));
    return true;
}

bool flex_self_test(machine *machine)
{
    flex_board *board = (flex_board *)machine;
    bool ok = test_dat(board);
    ok = test_map(board, machine->setup.map) && ok;
    ok = test_memory(board) && ok;
    for (unsigned socket = 0; board->model->is_epcuf && socket < DC4_SOCKETS; socket++) {
        ok = test_socket(board, socket) && ok;
    }
    return ok;
}
