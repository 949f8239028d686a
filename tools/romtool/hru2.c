/* romtool hru2 build, show and verify. */
#include "rom/hru2.h"
#include "cli/output.h"
#include "host/source.h"
#include "rom/inspect.h"
#include "romtool/rom_file.h"
#include "romtool/verbs.h"

enum { PEN_WIDTH = 9 };

/* With no path, the factory's contents. */
static bool load(const char *path, uint8_t prom[ND_HRU2_SIZE], nd_error *error)
{
    if (path == NULL) {
        nd_hru2_factory(prom);
        return true;
    }
    nd_source source;
    if (!nd_source_read(path, NULL, NULL, &source, error)) {
        return false;
    }
    bool done = nd_hru2_load(nd_buffer_span(&source.bytes), prom, error);
    nd_source_free(&source);
    return done || ND_FAIL_IN(error, "%s", path);
}

static const char *argument_or_null(const cli_call *call, size_t position)
{
    return position < call->argument_count ? call->arguments[position] : NULL;
}

static cli_status run_build(const cli_call *call)
{
    const char *output = cli_value(call, &cli_output_option);
    if (output == NULL) {
        return cli_misuse(call, "name the new file with -o FILE");
    }
    nd_error error;
    uint8_t prom[ND_HRU2_SIZE];
    bool done = load(argument_or_null(call, 0), prom, &error) &&
                rom_file_write(call, output, 0, (nd_span){prom, sizeof prom}, &error);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static void print_row(const uint8_t *prom, size_t row, bool in_colour)
{
    printf("%5zu", row);
    for (size_t pen = 0; pen < ND_HRU2_PENS; pen++) {
        char text[ND_HRU2_PEN_TEXT_SIZE];
        /* A terminal numbers its colours as the PROM does; the swatch is blanks, which still read.
         */
        if (in_colour) {
            printf("  \033[4%dm  \033[m", prom[row * ND_HRU2_PENS + pen] & ND_HRU2_COLOUR);
        }
        printf(" %-*s", pen + 1 < ND_HRU2_PENS ? PEN_WIDTH : 0,
               nd_hru2_pen_text(prom, row, pen, text));
    }
    putchar('\n');
}

static void print_row_as_json(const uint8_t *prom, size_t row)
{
    cli_json json = cli_json_begin(stdout);
    cli_json_number(&json, "row", row);
    cli_json_open_array(&json, "pens");
    for (size_t pen = 0; pen < ND_HRU2_PENS; pen++) {
        char text[ND_HRU2_PEN_TEXT_SIZE];
        cli_json_text(&json, NULL, nd_hru2_pen_text(prom, row, pen, text));
    }
    cli_json_close_array(&json);
    cli_json_end(&json);
}

static cli_status draw(const cli_call *call, const uint8_t *prom, const char *path)
{
    nd_error error;
    nd_buffer png = {0};
    bool done =
        nd_hru2_draw(prom, &png, &error) && rom_file_save(call, path, nd_buffer_span(&png), &error);
    nd_buffer_free(&png);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static cli_status run_show(const cli_call *call)
{
    nd_error error;
    uint8_t prom[ND_HRU2_SIZE];
    if (!load(call->arguments[0], prom, &error)) {
        return cli_fail(call, &error);
    }
    if (cli_has(call, &cli_output_option)) {
        return draw(call, prom, cli_value(call, &cli_output_option));
    }
    bool as_json = cli_has(call, &cli_json_option);
    bool in_colour = cli_wants_colour(stdout);
    if (!as_json) {
        puts("# FGCTL row, and the colours of pens 0 to 3");
    }
    for (size_t row = 0; row < ND_HRU2_ROWS; row++) {
        if (as_json) {
            print_row_as_json(prom, row);
        } else {
            print_row(prom, row, in_colour);
        }
    }
    return CLI_DONE;
}

typedef struct verdict {
    const char *path;
    const char *table; /* NULL for the factory's contents */
    uint8_t found[ND_HRU2_SIZE];
    uint8_t expected[ND_HRU2_SIZE];
} verdict;

static uint64_t sum_of(const uint8_t *prom)
{
    return nd_rom_sum((nd_span){prom, ND_HRU2_SIZE});
}

static const char *pen_at(const uint8_t *prom, size_t address, char text[ND_HRU2_PEN_TEXT_SIZE])
{
    return nd_hru2_pen_text(prom, address / ND_HRU2_PENS, address % ND_HRU2_PENS, text);
}

static void print_verdict_as_json(const verdict *pair, size_t differing)
{
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "path", pair->path);
    cli_json_boolean(&json, "same", differing == 0);
    cli_json_number(&json, "sum", sum_of(pair->found));
    cli_json_number(&json, "expected_sum", sum_of(pair->expected));
    cli_json_open_array(&json, "differences");
    for (size_t address = 0; address < ND_HRU2_SIZE; address++) {
        if (pair->found[address] != pair->expected[address]) {
            char text[ND_HRU2_PEN_TEXT_SIZE];
            cli_json_open_object(&json, NULL);
            cli_json_number(&json, "row", address / ND_HRU2_PENS);
            cli_json_number(&json, "pen", address % ND_HRU2_PENS);
            cli_json_text(&json, "found", pen_at(pair->found, address, text));
            cli_json_text(&json, "expected", pen_at(pair->expected, address, text));
            cli_json_close_object(&json);
        }
    }
    cli_json_close_array(&json);
    cli_json_end(&json);
}

static void print_verdict(const verdict *pair, size_t differing)
{
    unsigned sum = (unsigned)sum_of(pair->found);
    cli_print_safely(stdout, pair->path);
    printf(": checksum %u, ", sum);
    if (sum == ND_HRU2_FACTORY_SUM) {
        printf("as the service manual expects; ");
    } else {
        printf("where the service manual expects %d; ", ND_HRU2_FACTORY_SUM);
    }
    if (differing == 0) {
        printf("the same as ");
    } else {
        printf("%zu %s from ", differing, differing == 1 ? "value differs" : "values differ");
    }
    cli_print_safely(stdout, pair->table != NULL ? pair->table : "the factory's contents");
    putchar('\n');
    for (size_t address = 0; address < ND_HRU2_SIZE; address++) {
        if (pair->found[address] != pair->expected[address]) {
            char found[ND_HRU2_PEN_TEXT_SIZE];
            char expected[ND_HRU2_PEN_TEXT_SIZE];
            printf("  row %zu, pen %zu: %s (%X), not %s (%X)\n", address / ND_HRU2_PENS,
                   address % ND_HRU2_PENS, pen_at(pair->found, address, found),
                   pair->found[address], pen_at(pair->expected, address, expected),
                   pair->expected[address]);
        }
    }
}

static cli_status run_verify(const cli_call *call)
{
    nd_error error;
    verdict pair = {.path = call->arguments[0], .table = argument_or_null(call, 1)};
    if (!load(pair.path, pair.found, &error) || !load(pair.table, pair.expected, &error)) {
        return cli_fail(call, &error);
    }
    size_t differing = 0;
    for (size_t address = 0; address < ND_HRU2_SIZE; address++) {
        differing += pair.found[address] != pair.expected[address];
    }
    if (cli_has(call, &cli_json_option)) {
        print_verdict_as_json(&pair, differing);
    } else {
        print_verdict(&pair, differing);
    }
    return differing == 0 ? CLI_DONE : CLI_NO;
}

const cli_verb romtool_hru2_build_verb = {
    .name = "hru2 build",
    .arguments = "[TABLE] -o FILE",
    .summary = "make the contents of the ABC 806's colour PROM",
    .details = "A line of the table has an FGCTL number from 0 to 127 and the colours of its four "
               "pens, as in '2 black red green yellow'; # starts a comment. Rows that are left "
               "out, or all rows if there is no table, get the factory's colours.",
    .examples = "hru2 build -o factory.hex\n",
    .options = (const cli_option *const[]){&cli_output_option, ROM_OUTPUT_OPTIONS, NULL},
    .most_arguments = 1,
    .run = run_build,
};

const cli_verb romtool_hru2_show_verb = {
    .name = "hru2 show",
    .arguments = "FILE",
    .summary = "print a colour PROM as a table, or draw it",
    .details = "'hru2 build' reads the table back. With -o, the result is a PNG picture.",
    .examples = "hru2 show hru2.bin >colours.txt\n"
                "hru2 show hru2.bin -o colours.png\n",
    .options =
        (const cli_option *const[]){&cli_output_option, &cli_force_option, &cli_json_option, NULL},
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_show,
};

const cli_verb romtool_hru2_verify_verb = {
    .name = "hru2 verify",
    .arguments = "FILE [TABLE]",
    .summary = "check a colour PROM against the factory's contents or a table",
    .details = "Gives the service manual's checksum and names each row and pen that differs. The "
               "dump may have any high nibbles, or two values to a byte.",
    .examples = "hru2 verify hru2.bin\n",
    .options = (const cli_option *const[]){&cli_json_option, NULL},
    .least_arguments = 1,
    .most_arguments = 2,
    .run = run_verify,
};
