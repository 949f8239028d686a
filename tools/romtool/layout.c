/* Laying a ROM image out as the options say. */
#include "romtool/layout.h"

#include "base/text.h"

#include <inttypes.h>

const cli_option layout_base_option = {
    .name = "base",
    .value = "ADDRESS",
    .help = "the address of a binary's or a chip's first byte",
};
const cli_option layout_range_option = {
    .name = "range",
    .value = "FIRST-LAST",
    .help = "take only these addresses",
};
const cli_option layout_fill_option = {
    .name = "fill",
    .value = "BYTE",
    .help = "what gaps and padding hold; 0xFF by default",
};
const cli_option layout_chip_option = {
    .name = "chip",
    .value = "TYPE",
    .help = "the chip: 2708, 2716, 2732, 2764, 27128, 27256, 27512, 82S131 or 7621",
};
const cli_option layout_repeat_option = {
    .name = "repeat",
    .help = "fill the chip with copies instead of padding",
};

static bool read_range(const char *text, rom_layout *layout, nd_error *error)
{
    nd_span first = {(const uint8_t *)text, strcspn(text, "-:")};
    layout->has_range = true;
    if (text[first.size] == '\0' || !nd_text_number(first, &layout->first) ||
        !nd_text_number(nd_span_of_text(text + first.size + 1), &layout->last) ||
        layout->last < layout->first) {
        return ND_FAIL(error, ND_INVALID,
                       "--range: '%s' is not a first and a last address, such as 0x1000-0x1FFF",
                       text);
    }
    return true;
}

bool layout_read(const cli_call *call, rom_layout *layout, nd_error *error)
{
    *layout = (rom_layout){
        .has_base = cli_has(call, &layout_base_option),
        .has_fill = cli_has(call, &layout_fill_option),
        .repeat = cli_has(call, &layout_repeat_option),
    };
    const char *chip = cli_value(call, &layout_chip_option);
    if (chip != NULL) {
        layout->chip = nd_chip_find(chip, error);
        if (layout->chip == NULL) {
            return false;
        }
    }
    const char *range = cli_value(call, &layout_range_option);
    uint32_t fill = 0;
    bool done = cli_number(call, &layout_base_option, UINT32_MAX, &layout->base, error) &&
                cli_number(call, &layout_fill_option, UINT8_MAX, &fill, error) &&
                (range == NULL || read_range(range, layout, error));
    layout->fill = (uint8_t)fill;
    return done;
}

/* Unless told otherwise, gaps hold what leaves the chip unprogrammed. */
static uint8_t fill_of(const rom_layout *layout)
{
    if (layout->chip == NULL) {
        return layout->has_fill ? layout->fill : UINT8_MAX;
    }
    return layout->has_fill ? layout->fill & layout->chip->mask : layout->chip->blank;
}

static bool crop(const rom_layout *layout, nd_program *program, nd_error *error)
{
    uint32_t lowest = 0;
    uint32_t highest = 0;
    nd_program_range(program, &lowest, &highest);
    nd_program cropped = {0};
    bool done = nd_program_crop(program, layout->first, layout->last, &cropped, error);
    nd_program_free(program);
    *program = cropped;
    if (done && cropped.count == 0) {
        return ND_FAIL(error, ND_NOT_FOUND,
                       "nothing lies in %04" PRIX32 "-%04" PRIX32 "; the data spans %04" PRIX32
                       "-%04" PRIX32,
                       layout->first, layout->last, lowest, highest);
    }
    return done;
}

bool layout_place(const rom_layout *layout, rom_file *file, uint32_t *start, nd_error *error)
{
    if (file->is_binary) {
        nd_segment *whole = &file->program.segments[0];
        if (whole->bytes.size - 1 > UINT32_MAX - layout->base) {
            return ND_FAIL(error, ND_INVALID, "%s: from that base it would run past FFFFFFFF",
                           file->path);
        }
        whole->address = layout->base;
    }
    if (layout->has_range && !crop(layout, &file->program, error)) {
        return ND_FAIL_IN(error, "%s", file->path);
    }
    uint32_t highest = 0;
    nd_program_range(&file->program, start, &highest);
    if (!file->is_binary && (layout->has_base || layout->has_range)) {
        *start = layout->has_base ? layout->base : layout->first;
    }
    return true;
}

bool layout_flatten(const rom_layout *layout, const rom_file *file, uint32_t start,
                    nd_buffer *bytes, nd_error *error)
{
    return nd_program_flatten(&file->program, start, fill_of(layout), bytes, error) ||
           ND_FAIL_IN(error, "%s", file->path);
}

bool layout_fit(const cli_call *call, const rom_layout *layout, const char *path, uint32_t start,
                nd_buffer *bytes, nd_error *error)
{
    const nd_chip *chip = layout->chip;
    if (chip == NULL) {
        return !layout->repeat || ND_FAIL(error, ND_INVALID, "--repeat needs --chip TYPE");
    }
    nd_report report = {0};
    size_t offset = start % chip->size;
    if (offset != 0 && offset + bytes->size <= chip->size && !layout->has_base &&
        !layout->has_range && !layout->repeat) {
        nd_report_add(&report, ND_ODDITY, "unaligned", NULL,
                      "the data starts at %04" PRIX32 ", which becomes the chip's first byte; if "
                      "the chip starts at %04zX, give --base 0x%04zX",
                      start, start - offset, start - offset);
    }
    bool done = nd_chip_fit(chip, fill_of(layout), layout->repeat, bytes, &report, error);
    cli_warn(call, path, &report);
    nd_report_free(&report);
    return done || ND_FAIL_IN(error, "%s", path);
}

bool layout_load(const cli_call *call, const rom_layout *layout, const char *path, uint32_t *start,
                 nd_buffer *bytes, nd_error *error)
{
    rom_file file;
    bool done = rom_file_read(call, path, &file, error) &&
                layout_place(layout, &file, start, error) &&
                layout_flatten(layout, &file, *start, bytes, error);
    nd_program_free(&file.program);
    return done;
}
