/* How much is taken in. What is larger is refused at once, with ND_TOO_LARGE. */
#ifndef ND_BASE_LIMITS_H
#define ND_BASE_LIMITS_H

enum {
    ND_MOST_BYTES = 64 << 20,      /* in one image or ROM that is held in memory, unpacked */
    ND_MOST_INPUT_BYTES = 1 << 30, /* in a card image or flux capture, which is read in parts */
    ND_MOST_SET_BYTES = 256 << 20, /* in the files of a flux capture that lies in an archive */
    ND_MOST_NESTING = 3,           /* archives within archives */
    ND_MOST_MEMBERS = 100000,      /* in one archive */
};

#endif
