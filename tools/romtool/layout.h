/* From a file's addresses to a chip's: the options that place, crop, fill and pad. */
#ifndef ROMTOOL_LAYOUT_H
#define ROMTOOL_LAYOUT_H

#include "rom/chip.h"
#include "romtool/rom_file.h"

extern const cli_option layout_base_option;
extern const cli_option layout_range_option;
extern const cli_option layout_fill_option;
extern const cli_option layout_chip_option;
extern const cli_option layout_repeat_option;

#define LAYOUT_OPTIONS &layout_base_option, &layout_range_option, &layout_fill_option

typedef struct rom_layout {
    bool has_base;
    uint32_t base;
    bool has_range;
    uint32_t first;
    uint32_t last;
    bool has_fill;
    uint8_t fill;
    const nd_chip *chip; /* may be NULL */
    bool repeat;
} rom_layout;

/* From those of the options that were given. */
bool layout_read(const cli_call *call, rom_layout *layout, nd_error *error);

/* Moves a binary to the base and crops to the range. Sets `start` to where an image of it starts.
 */
bool layout_place(const rom_layout *layout, rom_file *file, uint32_t *start, nd_error *error);

/* Appends a placed file as one run of bytes from `start`. */
bool layout_flatten(const rom_layout *layout, const rom_file *file, uint32_t start,
                    nd_buffer *bytes, nd_error *error);

/* Pads or repeats bytes that came from `start` in `path` up to the layout's chip, if it has one. */
bool layout_fit(const cli_call *call, const rom_layout *layout, const char *path, uint32_t start,
                nd_buffer *bytes, nd_error *error);

/* Reads, places and flattens. */
bool layout_load(const cli_call *call, const rom_layout *layout, const char *path, uint32_t *start,
                 nd_buffer *bytes, nd_error *error);

#endif
