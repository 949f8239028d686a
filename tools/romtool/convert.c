/* romtool convert. */
#include "romtool/layout.h"
#include "romtool/verbs.h"

/* Replaces the segments with one that has no gaps, and keeps the entry point. */
static bool replace_segments(nd_program *program, uint32_t start, nd_span bytes, nd_error *error)
{
    nd_program filled = {.has_entry = program->has_entry, .entry = program->entry};
    nd_program_free(program);
    *program = filled;
    return nd_program_add(program, start, bytes, error);
}

/* Moves what lies at `from` to `to`, and an entry point among the data with it. */
static bool move(rom_file *file, uint32_t from, uint32_t to, nd_error *error)
{
    nd_program *program = &file->program;
    uint32_t lowest = 0;
    uint32_t highest = 0;
    nd_program_range(program, &lowest, &highest);
    if (highest - from > UINT32_MAX - to) {
        return ND_FAIL(error, ND_INVALID, "%s: from that base it would run past FFFFFFFF",
                       file->path);
    }
    for (size_t i = 0; i < program->count; i++) {
        program->segments[i].address += to - from;
    }
    if (program->entry >= lowest && program->entry <= highest) {
        program->entry += to - from;
    }
    return true;
}

/* From hex to hex there is no first byte for a base to name, so it says where the data goes. */
static bool rewrite_hex(const cli_call *call, const rom_layout *layout, rom_file *file,
                        nd_error *error)
{
    if (layout->has_base && !file->is_binary) {
        uint32_t lowest = 0;
        uint32_t highest = 0;
        nd_program_range(&file->program, &lowest, &highest);
        if (!move(file, layout->has_range ? layout->first : lowest, layout->base, error)) {
            return false;
        }
    }
    return rom_file_write_hex(call, call->arguments[1], &file->program, error);
}

static bool convert(const cli_call *call, const rom_layout *layout, rom_file *file, nd_error *error)
{
    const char *output = call->arguments[1];
    bool to_hex = rom_file_is_hex(call, output);
    uint32_t start = 0;
    if (!layout_place(layout, file, &start, error)) {
        return false;
    }
    if (to_hex && layout->chip == NULL && !layout->has_fill && !layout->repeat) {
        return rewrite_hex(call, layout, file, error);
    }
    nd_buffer bytes = {0};
    bool done = layout_flatten(layout, file, start, &bytes, error) &&
                layout_fit(call, layout, file->path, start, &bytes, error);
    if (to_hex) {
        done = done && replace_segments(&file->program, start, nd_buffer_span(&bytes), error) &&
               rom_file_write_hex(call, output, &file->program, error);
    } else {
        done = done && rom_file_write(call, output, start, nd_buffer_span(&bytes), error);
    }
    nd_buffer_free(&bytes);
    return done;
}

static cli_status run_convert(const cli_call *call)
{
    nd_error error;
    rom_layout layout;
    rom_file file = {0};
    bool done = layout_read(call, &layout, &error) &&
                rom_file_read(call, call->arguments[0], &file, &error) &&
                convert(call, &layout, &file, &error);
    nd_program_free(&file.program);
    return done ? CLI_DONE : cli_fail(call, &error);
}

const cli_verb romtool_convert_verb = {
    .name = "convert",
    .arguments = "IN OUT",
    .summary = "convert between binary, Intel HEX and S-records, or pad to a chip",
    .details = "A binary starts at the lowest address unless --base or --range says otherwise, and "
               "its gaps are FF. A hex file keeps its gaps unless --fill or --chip is given, "
               "and without those --base moves it. Data that does not fit the chip is an error. An "
               "OUT of - is standard output.",
    .examples = "convert hello.hex hello.bin\n"
                "convert hello.bin hello.s19 --base 0xC100\n"
                "convert hello.bin hello-2764.bin --chip 2764 --repeat\n",
    .options =
        (const cli_option *const[]){LAYOUT_OPTIONS, &layout_chip_option, &layout_repeat_option,
                                    ROM_INPUT_OPTIONS, ROM_OUTPUT_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = 2,
    .run = run_convert,
};
