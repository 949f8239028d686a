#include "system/abc/abc806_graphics.h"

enum { DOTS_PER_BYTE = 4, LINE_SIZE = ABC806_GRAPHICS_WIDTH / DOTS_PER_BYTE };

uint8_t *abc806_graphics_window(abc806_graphics *graphics, unsigned address)
{
    uint8_t entry = graphics->map[address / ABC806_BLOCK_SIZE];
    if (graphics->map_enabled && entry & ABC806_MAP_ON) {
        /* The registers' outputs are inverted, so blocks count from the far end. */
        size_t block = ABC806_BLOCKS - 1 - entry % ABC806_BLOCKS;
        return graphics->memory + block * ABC806_BLOCK_SIZE + address % ABC806_BLOCK_SIZE;
    }
    if ((graphics->opens_32k && address < ABC806_BANK_SIZE) ||
        (graphics->opens_30k && address < ABC806_30K_WINDOW_SIZE)) {
        size_t bank = (graphics->banks >> ABC806_BANK_SHIFT) % ABC806_BANKS;
        return graphics->memory + bank * ABC806_BANK_SIZE + address;
    }
    return NULL;
}

static unsigned nibble(uint8_t pair, bool second)
{
    return second ? pair & 0x0FU : pair >> 4U;
}

unsigned abc806_graphics_dot(const abc806_graphics *graphics, unsigned x, unsigned y)
{
    /* A byte names two colour registers, and each of those holds two dots. */
    size_t bank = graphics->banks % ABC806_BANKS;
    size_t offset = (size_t)y * LINE_SIZE + x / DOTS_PER_BYTE;
    unsigned pen = nibble(graphics->memory[bank * ABC806_BANK_SIZE + offset], x / 2 % 2);
    return nibble(graphics->colours[pen], x % 2);
}
