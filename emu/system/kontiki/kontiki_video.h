/*
 * The Kontiki-100's display: 256 lines of 128 bytes in 2, 4 or 16 colours, with a palette and a
 * vertical scroll. Left out: the beam, and so palette changes in the middle of a picture.
 */
#ifndef EMU_SYSTEM_KONTIKI_KONTIKI_VIDEO_H
#define EMU_SYSTEM_KONTIKI_KONTIKI_VIDEO_H

#include "base/picture.h"

enum {
    KONTIKI_VIDEO_WIDTH = 1024, /* in the finest mode; the others have wider pixels */
    KONTIKI_VIDEO_LINES = 256,
    KONTIKI_VIDEO_LINE_SIZE = 128,
    KONTIKI_VIDEO_SIZE = KONTIKI_VIDEO_LINES * KONTIKI_VIDEO_LINE_SIZE,
    KONTIKI_PALETTE_SIZE = 16,
};

/* The mode register. Its low four bits name a palette entry. */
enum {
    KONTIKI_TWO_COLOURS = 0x10,
    KONTIKI_FOUR_COLOURS = 0x20,
    KONTIKI_SIXTEEN_COLOURS = 0x30,
    KONTIKI_LOAD_PALETTE = 0x80,
};

/* Starts as {0}. */
typedef struct kontiki_video {
    /* From the top of the screen. The processor's addresses scroll too, so it sees the same. */
    uint8_t memory[KONTIKI_VIDEO_SIZE];
    uint8_t palette[KONTIKI_PALETTE_SIZE]; /* RRRGGGBB */
    uint8_t colour;                        /* on its way to the palette */
    uint8_t mode;
    uint8_t scroll;
} kontiki_video;

void kontiki_video_set_mode(kontiki_video *video, uint8_t mode);
void kontiki_video_set_colour(kontiki_video *video, uint8_t inverted);
void kontiki_video_set_scroll(kontiki_video *video, uint8_t lines);

/* On a black picture of KONTIKI_VIDEO_WIDTH x KONTIKI_VIDEO_LINES. */
void kontiki_video_draw(const kontiki_video *video, nd_picture *picture);

#endif
