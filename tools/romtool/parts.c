/* romtool split and join: one image and the chips that share it. */
#include "cli/output.h"
#include "host/file.h"
#include "host/source.h"
#include "rom/lanes.h"
#include "romtool/layout.h"
#include "romtool/verbs.h"

#include <inttypes.h>

enum { MOST_PARTS = 256 };

static const cli_option even_odd_option = {
    .name = "even-odd",
    .help = "two parts: the bytes at even addresses, and those at odd",
};
static const cli_option nibbles_option = {
    .name = "nibbles",
    .help = "two parts: the low nibbles, and the high",
};

typedef struct part {
    nd_buffer path;
    nd_buffer bytes;
} part;

typedef struct splitting {
    const cli_call *call;
    rom_layout layout;
    part parts[MOST_PARTS];
    size_t count;
} splitting;

static bool has_lanes(const cli_call *call)
{
    return cli_has(call, &even_odd_option) || cli_has(call, &nibbles_option);
}

static bool lanes_of(const cli_call *call, nd_lanes *lanes, nd_error *error)
{
    *lanes = cli_has(call, &nibbles_option) ? ND_LOW_AND_HIGH : ND_EVEN_AND_ODD;
    return *lanes == ND_EVEN_AND_ODD || !cli_has(call, &even_odd_option) ||
           ND_FAIL(error, ND_INVALID, "give --even-odd or --nibbles, not both");
}

/* -o rom.hex gives rom-even.hex, rom-0.hex or rom-even-0.hex. Without it, the input's name does. */
static void name_part(const cli_call *call, const char *lane, size_t piece, size_t pieces,
                      nd_buffer *path)
{
    const char *output = cli_value(call, &cli_output_option);
    const char *model = output != NULL ? output : nd_path_name(call->arguments[0]);
    const char *extension = nd_path_extension(model);
    nd_buffer_append(path, model, strlen(model) - strlen(extension) - (extension[0] != '\0'));
    if (lane != NULL) {
        nd_buffer_printf(path, "-%s", lane);
    }
    if (lane == NULL || pieces > 1) {
        nd_buffer_printf(path, "-%0*zu", snprintf(NULL, 0, "%zu", pieces - 1), piece);
    }
    const char *format = cli_value(call, &rom_to_option);
    if (output == NULL || extension[0] == '\0') {
        extension = format != NULL ? format : "bin";
    }
    nd_buffer_printf(path, ".%s", extension);
}

/* Cuts bytes into as many chips as they need. */
static bool add_parts(splitting *work, const char *lane, nd_span bytes, nd_error *error)
{
    const char *input = work->call->arguments[0];
    if (bytes.size == 0) {
        return ND_FAIL(error, ND_INVALID, "%s: one byte cannot be split", input);
    }
    size_t size = work->layout.chip != NULL ? work->layout.chip->size : bytes.size;
    size_t pieces = nd_divide_up(bytes.size, size);
    if (work->count + pieces > MOST_PARTS) {
        return ND_FAIL(error, ND_TOO_LARGE, "%s: that would be more than %d parts", input,
                       MOST_PARTS);
    }
    for (size_t piece = 0; piece < pieces; piece++) {
        part *added = &work->parts[work->count++];
        name_part(work->call, lane, piece, pieces, &added->path);
        nd_span rest = nd_span_from(bytes, piece * size);
        nd_buffer_append(&added->bytes, rest.data, nd_min(rest.size, size));
        if (!nd_buffer_check(&added->path, error) || !nd_buffer_check(&added->bytes, error) ||
            !layout_fit(work->call, &work->layout, input, 0, &added->bytes, error) ||
            !rom_file_check_output(work->call, nd_buffer_text(&added->path), error)) {
            return false;
        }
    }
    return true;
}

static bool add_lanes(splitting *work, nd_span whole, nd_error *error)
{
    static const char *const names[][ND_LANES] = {
        [ND_EVEN_AND_ODD] = {"even", "odd"},
        [ND_LOW_AND_HIGH] = {"low", "high"},
    };
    nd_lanes lanes;
    nd_buffer dealt[ND_LANES] = {0};
    bool done = lanes_of(work->call, &lanes, error) && nd_lanes_split(whole, lanes, dealt, error);
    for (size_t i = 0; i < ND_LANES; i++) {
        done = done && add_parts(work, names[lanes][i], nd_buffer_span(&dealt[i]), error);
        nd_buffer_free(&dealt[i]);
    }
    return done;
}

static bool split(splitting *work, nd_error *error)
{
    const cli_call *call = work->call;
    rom_layout whole_layout = work->layout;
    whole_layout.chip = has_lanes(call) ? NULL : whole_layout.chip;
    nd_buffer whole = {0};
    uint32_t start = 0;
    bool done = layout_load(call, &whole_layout, call->arguments[0], &start, &whole, error) &&
                (has_lanes(call) ? add_lanes(work, nd_buffer_span(&whole), error)
                                 : add_parts(work, NULL, nd_buffer_span(&whole), error));
    nd_buffer_free(&whole);
    for (part *next = work->parts; done && next < work->parts + work->count; next++) {
        const char *path = nd_buffer_text(&next->path);
        done = rom_file_write(call, path, 0, nd_buffer_span(&next->bytes), error);
        if (done) {
            cli_print_safely(stdout, path);
            putchar('\n');
        }
    }
    return done;
}

static cli_status run_split(const cli_call *call)
{
    if (!has_lanes(call) && !cli_has(call, &layout_chip_option)) {
        return cli_misuse(call, "say how to split: --chip TYPE, --even-odd or --nibbles");
    }
    nd_error error;
    splitting work = {.call = call};
    bool done = layout_read(call, &work.layout, &error) && split(&work, &error);
    for (size_t i = 0; i < work.count; i++) {
        nd_buffer_free(&work.parts[i].path);
        nd_buffer_free(&work.parts[i].bytes);
    }
    return done ? CLI_DONE : cli_fail(call, &error);
}

static bool join_lanes(const cli_call *call, nd_buffer *whole, nd_error *error)
{
    nd_lanes lanes;
    nd_buffer parts[ND_LANES] = {0};
    bool done = lanes_of(call, &lanes, error);
    for (size_t i = 0; done && i < ND_LANES; i++) {
        uint32_t start = 0;
        done = layout_load(call, &(rom_layout){0}, call->arguments[i], &start, &parts[i], error);
    }
    done = done && (nd_lanes_join(nd_buffer_span(&parts[0]), nd_buffer_span(&parts[1]), lanes,
                                  whole, error) ||
                    ND_FAIL_IN(error, "%s and %s", call->arguments[0], call->arguments[1]));
    nd_buffer_free(&parts[0]);
    nd_buffer_free(&parts[1]);
    return done;
}

/* A hex file keeps its addresses if they lie above all that came before it. */
static bool append_part(const cli_call *call, const rom_layout *layout, rom_file *file,
                        uint32_t *start, nd_buffer *whole, nd_error *error)
{
    uint32_t lowest = 0;
    uint32_t highest = 0;
    nd_program_range(&file->program, &lowest, &highest);
    if (whole->size == 0 && !layout->has_base) {
        *start = lowest;
    }
    uint64_t end = (uint64_t)*start + whole->size;
    if (!file->is_binary && lowest < end && lowest != 0) {
        cli_say(call, "%s: its data is moved from %04" PRIX32 " to %04" PRIX64, file->path, lowest,
                end);
    }
    if (!layout_flatten(layout, file, lowest < end ? lowest : (uint32_t)end, whole, error)) {
        return false;
    }
    return whole->size <= ND_MOST_BYTES ||
           ND_FAIL(error, ND_TOO_LARGE, "%s: the whole would be larger than %d MiB", file->path,
                   ND_MOST_BYTES >> 20);
}

static bool join_in_order(const cli_call *call, const rom_layout *layout, uint32_t *start,
                          nd_buffer *whole, nd_error *error)
{
    bool done = true;
    for (size_t i = 0; done && i < call->argument_count; i++) {
        rom_file file;
        done = rom_file_read(call, call->arguments[i], &file, error) &&
               append_part(call, layout, &file, start, whole, error);
        nd_program_free(&file.program);
    }
    return done;
}

static cli_status run_join(const cli_call *call)
{
    const char *output = cli_value(call, &cli_output_option);
    if (output == NULL) {
        return cli_misuse(call, "name the new file with -o FILE");
    }
    if (has_lanes(call) && call->argument_count != ND_LANES) {
        return cli_misuse(call, "give two parts, with the even or the low one first");
    }
    nd_error error;
    rom_layout layout;
    if (!layout_read(call, &layout, &error)) {
        return cli_fail(call, &error);
    }
    uint32_t start = layout.base;
    nd_buffer whole = {0};
    bool done = (has_lanes(call) ? join_lanes(call, &whole, &error)
                                 : join_in_order(call, &layout, &start, &whole, &error)) &&
                layout_fit(call, &layout, output, start, &whole, &error) &&
                rom_file_write(call, output, start, nd_buffer_span(&whole), &error);
    nd_buffer_free(&whole);
    return done ? CLI_DONE : cli_fail(call, &error);
}

const cli_verb romtool_split_verb = {
    .name = "split",
    .arguments = "FILE",
    .summary = "split an image into chips, even and odd bytes, or nibbles",
    .details =
        "The parts are named after FILE, or after -o: rom.bin gives rom-0.bin and rom-1.bin, "
        "rom-even.bin and rom-odd.bin, or rom-low.bin and rom-high.bin. Each starts at "
        "address 0, and with --chip each is padded to the chip.",
    .examples = "split hello.hex --even-odd -o bus.bin\n"
                "split hello.hex --chip 2716 -o chip.hex\n",
    .options = (const cli_option *const[]){&cli_output_option, &layout_chip_option,
                                           &even_odd_option, &nibbles_option, LAYOUT_OPTIONS,
                                           ROM_INPUT_OPTIONS, ROM_OUTPUT_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_split,
};

const cli_verb romtool_join_verb = {
    .name = "join",
    .arguments = "PART... -o FILE",
    .summary = "join chips, even and odd bytes, or nibbles into one image",
    .details = "The parts follow each other in the order given. A hex file keeps its addresses if "
               "they lie above the parts before it.",
    .examples = "join hru2.bin hru2.bin -o twice.bin\n"
                "join --nibbles hru2.bin hru2.bin -o wide.bin\n",
    .options = (const cli_option *const[]){&cli_output_option, &even_odd_option, &nibbles_option,
                                           &layout_base_option, &layout_fill_option,
                                           &layout_chip_option, &layout_repeat_option,
                                           ROM_INPUT_OPTIONS, ROM_OUTPUT_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = CLI_ANY_NUMBER,
    .run = run_join,
};
