#include "system/kontiki/kontiki_video.h"

static void load_palette(kontiki_video *video)
{
    if (video->mode & KONTIKI_LOAD_PALETTE) {
        video->palette[video->mode % KONTIKI_PALETTE_SIZE] = video->colour;
    }
}

void kontiki_video_set_mode(kontiki_video *video, uint8_t mode)
{
    video->mode = mode;
    load_palette(video);
}

void kontiki_video_set_colour(kontiki_video *video, uint8_t inverted)
{
    video->colour = (uint8_t)~inverted;
    load_palette(video);
}

/* Turning the memory round now spares every access of the processor an addition. */
void kontiki_video_set_scroll(kontiki_video *video, uint8_t lines)
{
    uint8_t top[KONTIKI_VIDEO_SIZE];
    size_t shift = (size_t)(uint8_t)(lines - video->scroll) * KONTIKI_VIDEO_LINE_SIZE;
    size_t rest = KONTIKI_VIDEO_SIZE - shift;
    memcpy(top, video->memory, shift);
    memmove(video->memory, video->memory + shift, rest);
    memcpy(video->memory + rest, top, shift);
    video->scroll = lines;
}

static uint32_t true_colour(uint8_t colour)
{
    uint32_t red = (colour >> 5) * 0xFFU / 7;
    uint32_t green = (colour >> 2 & 7U) * 0xFF / 7;
    uint32_t blue = (colour & 3U) * 0xFF / 3;
    return red << 16 | green << 8 | blue;
}

static unsigned bits_per_pixel(uint8_t mode)
{
    switch (mode & KONTIKI_SIXTEEN_COLOURS) {
    case KONTIKI_TWO_COLOURS:
        return 1;
    case KONTIKI_FOUR_COLOURS:
        return 2;
    case KONTIKI_SIXTEEN_COLOURS:
        return 4;
    default:
        return 0;
    }
}

/* A pixel is as wide as it has bits, and the leftmost of a byte is in the lowest. */
void kontiki_video_draw(const kontiki_video *video, nd_picture *picture)
{
    uint32_t colours[KONTIKI_PALETTE_SIZE];
    for (unsigned entry = 0; entry < KONTIKI_PALETTE_SIZE; entry++) {
        colours[entry] = true_colour(video->palette[entry]);
    }
    unsigned bits = bits_per_pixel(video->mode);
    for (unsigned dot = 0; bits > 0 && dot < KONTIKI_VIDEO_WIDTH * KONTIKI_VIDEO_LINES; dot++) {
        unsigned shift = dot % 8 & ~(bits - 1);
        unsigned entry = (unsigned)video->memory[dot / 8] >> shift & ((1U << bits) - 1);
        picture->pixels[dot] = colours[entry];
    }
}
