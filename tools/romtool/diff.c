/* romtool diff. */
#include "romtool/comparison.h"
#include "romtool/layout.h"
#include "romtool/verbs.h"

enum { SIDES = 2 };

/* Where a binary is taken to start when it is compared with a hex file. */
static uint32_t lowest_hex_address(const rom_file files[SIDES])
{
    uint32_t lowest[SIDES];
    uint32_t highest = 0;
    for (size_t i = 0; i < SIDES; i++) {
        nd_program_range(&files[i].program, &lowest[i], &highest);
    }
    return files[0].is_binary ? lowest[1] : files[1].is_binary ? lowest[0] : 0;
}

static bool load_both(const cli_call *call, rom_file files[SIDES], uint32_t *start,
                      nd_buffer bytes[SIDES], nd_error *error)
{
    rom_layout layout;
    if (!layout_read(call, &layout, error) ||
        !rom_file_read(call, call->arguments[0], &files[0], error) ||
        !rom_file_read(call, call->arguments[1], &files[1], error)) {
        return false;
    }
    layout.base = layout.has_base ? layout.base : lowest_hex_address(files);
    uint32_t starts[SIDES];
    if (!layout_place(&layout, &files[0], &starts[0], error) ||
        !layout_place(&layout, &files[1], &starts[1], error)) {
        return false;
    }
    *start = starts[0] < starts[1] ? starts[0] : starts[1];
    return layout_flatten(&layout, &files[0], *start, &bytes[0], error) &&
           layout_flatten(&layout, &files[1], *start, &bytes[1], error);
}

static cli_status run_diff(const cli_call *call)
{
    nd_error error;
    rom_file files[SIDES] = {0};
    nd_buffer bytes[SIDES] = {0};
    comparison pair = {.first_name = call->arguments[0], .second_name = call->arguments[1]};
    bool loaded = load_both(call, files, &pair.start, bytes, &error);
    pair.first = nd_buffer_span(&bytes[0]);
    pair.second = nd_buffer_span(&bytes[1]);
    cli_status status = loaded ? comparison_print(call, &pair) : cli_fail(call, &error);
    for (size_t i = 0; i < SIDES; i++) {
        nd_program_free(&files[i].program);
        nd_buffer_free(&bytes[i]);
    }
    return status;
}

const cli_verb romtool_diff_verb = {
    .name = "diff",
    .arguments = "FILE FILE",
    .summary = "list the addresses at which two images differ",
    .details = "Each line has an address and the two bytes. A binary that is compared with a hex "
               "file starts at that file's lowest address, unless --base says otherwise. The exit "
               "status is 1 if they differ.",
    .examples = "diff hru2.bin hru2.hex\n",
    .options =
        (const cli_option *const[]){LAYOUT_OPTIONS, ROM_INPUT_OPTIONS, COMPARISON_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = 2,
    .run = run_diff,
};
