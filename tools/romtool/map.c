/* romtool map build, show and verify. */
#include "rom/map.h"
#include "base/text.h"
#include "cli/output.h"
#include "host/file.h"
#include "host/source.h"
#include "romtool/rom_file.h"
#include "romtool/verbs.h"

enum { BLOCKS_IN_ROW = 32, BLOCKS_IN_GROUP = 8 };

static const cli_option machine_option = {
    .name = "machine",
    .value = "NAME",
    .help = "the machine: abc806, epcuf or swtpc; by default the table's, else abc806",
};
static const cli_option basic_option = {
    .name = "basic",
    .help = "write a BASIC loader, as an extension of .bas does",
};

static bool load(const cli_call *call, nd_map *map, nd_error *error)
{
    nd_source source;
    if (!nd_source_read(call->arguments[0], NULL, NULL, &source, error)) {
        return false;
    }
    bool done =
        nd_map_load(nd_buffer_span(&source.bytes), cli_value(call, &machine_option), map, error);
    nd_source_free(&source);
    return done || ND_FAIL_IN(error, "%s", call->arguments[0]);
}

static bool write_map(const cli_call *call, const nd_map *map, const char *path, nd_report *report,
                      nd_error *error)
{
    if (!cli_has(call, &basic_option) && !nd_text_has_word("bas", nd_path_extension(path))) {
        return rom_file_write(call, path, 0, (nd_span){map->registers, ND_MAP_PAGES}, error);
    }
    nd_buffer text = {0};
    bool done = nd_map_write_basic(map, &text, report, error) &&
                rom_file_save(call, path, nd_buffer_span(&text), error);
    nd_buffer_free(&text);
    return done;
}

static cli_status run_build(const cli_call *call)
{
    const char *output = cli_value(call, &cli_output_option);
    if (output == NULL) {
        return cli_misuse(call, "name the new file with -o FILE");
    }
    nd_error error;
    nd_map map;
    if (!load(call, &map, &error)) {
        return cli_fail(call, &error);
    }
    nd_report report = {0};
    nd_map_check(&map, &report);
    bool done = report.damage_count == 0 ? write_map(call, &map, output, &report, &error)
                                         : ND_FAIL(&error, ND_DAMAGED, "nothing was written");
    cli_warn(call, call->arguments[0], &report);
    nd_report_free(&report);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static void print_page(const nd_map *map, size_t page)
{
    int block = nd_map_block(map, page);
    size_t address = page * ND_MAP_PAGE_SIZE;
    if (block == ND_MAP_OFF) {
        printf("%6zu    off", page);
    } else {
        printf("%6zu %6d", page, block);
    }
    printf("  #  %02X        %04zX-%04zX", map->registers[page], address,
           address + ND_MAP_PAGE_SIZE - 1);
    if (page >= map->machine->pages) {
        printf(" is not mapped");
    } else if (block != ND_MAP_OFF) {
        printf(" --> %05X-%05X", (unsigned)block * ND_MAP_PAGE_SIZE,
               (unsigned)(block + 1) * ND_MAP_PAGE_SIZE - 1);
    }
    if (nd_map_hidden(map, page) != NULL) {
        printf(", hides %s", nd_map_hidden(map, page));
    }
    putchar('\n');
}

/* The hexadecimal digit of the page on a block; a star for several. */
static char mark_of_block(const nd_map *map, unsigned block)
{
    char mark = '.';
    for (size_t page = 0; page < map->machine->pages; page++) {
        if (nd_map_block(map, page) == (int)block) {
            mark = (char)(mark == '.' ? "0123456789ABCDEF"[page] : '*');
        }
    }
    return mark;
}

/* All but the table itself is in comments, so that `map build` reads it. */
static void print_map(const nd_map *map)
{
    printf("machine %s\n# page  block     register  addresses\n", map->machine->name);
    for (size_t page = 0; page < ND_MAP_PAGES; page++) {
        print_page(map, page);
    }
    printf("#\n# The page on each block of memory, * for several:");
    for (unsigned block = 0; block < map->machine->blocks; block++) {
        if (block % BLOCKS_IN_ROW == 0) {
            printf("\n# %4u", block);
        }
        printf("%s%c", block % BLOCKS_IN_GROUP == 0 ? "  " : "", mark_of_block(map, block));
    }
    putchar('\n');
}

static void print_json(const cli_call *call, const nd_map *map, const nd_report *report)
{
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "path", call->arguments[0]);
    cli_json_text(&json, "machine", map->machine->name);
    cli_json_open_array(&json, "pages");
    for (size_t page = 0; page < ND_MAP_PAGES; page++) {
        cli_json_open_object(&json, NULL);
        cli_json_number(&json, "page", page);
        cli_json_number(&json, "register", map->registers[page]);
        if (nd_map_block(map, page) == ND_MAP_OFF) {
            cli_json_text(&json, "block", NULL);
        } else {
            cli_json_number(&json, "block", (uint64_t)nd_map_block(map, page));
        }
        cli_json_close_object(&json);
    }
    cli_json_close_array(&json);
    cli_json_open_array(&json, "findings");
    for (size_t i = 0; i < report->count; i++) {
        cli_json_open_object(&json, NULL);
        cli_json_text(&json, "severity", nd_severity_name(report->findings[i].severity));
        cli_json_text(&json, "kind", report->findings[i].kind);
        cli_json_text(&json, "message", report->findings[i].message);
        cli_json_close_object(&json);
    }
    cli_json_close_array(&json);
    cli_json_end(&json);
}

static cli_status run_show(const cli_call *call)
{
    nd_error error;
    nd_map map;
    if (!load(call, &map, &error)) {
        return cli_fail(call, &error);
    }
    nd_report report = {0};
    nd_map_check(&map, &report);
    if (cli_has(call, &cli_json_option)) {
        print_json(call, &map, &report);
    } else {
        print_map(&map);
    }
    nd_report_free(&report);
    return CLI_DONE;
}

static void print_findings(const char *path, const nd_map *map, const nd_report *report)
{
    cli_print_safely(stdout, path);
    printf(": %s map for the %s\n", report->damage_count > 0 ? "an impossible" : "a valid",
           map->machine->name);
    for (size_t i = 0; i < report->count; i++) {
        const nd_finding *finding = &report->findings[i];
        printf("  %s: %s\n", finding->severity == ND_DAMAGE ? "error" : "warning",
               finding->message);
    }
}

static cli_status run_verify(const cli_call *call)
{
    nd_error error;
    nd_map map;
    if (!load(call, &map, &error)) {
        /* A table with a block that does not exist gets the same answer as such a dump. */
        cli_fail(call, &error);
        return error.status == ND_DAMAGED ? CLI_NO : CLI_FAILED;
    }
    nd_report report = {0};
    nd_map_check(&map, &report);
    if (cli_has(call, &cli_json_option)) {
        print_json(call, &map, &report);
    } else {
        print_findings(call->arguments[0], &map, &report);
    }
    cli_status status = report.damage_count > 0 ? CLI_NO : CLI_DONE;
    nd_report_free(&report);
    return status;
}

const cli_verb romtool_map_build_verb = {
    .name = "map build",
    .arguments = "TABLE -o FILE",
    .summary = "turn a table of pages into 16 register bytes or a BASIC loader",
    .details = "A line of the table has a 4K page of the processor's addresses, from 0 to 15, and "
               "the 4K block of memory to put there, or 'off'; # starts a comment. Pages that are "
               "left out stay as the machine's firmware sets them. The loader is for the ABC 806; "
               "'diskimg put --text' puts it on a disk.",
    .examples = "map build pages.txt -o dat.bin --machine swtpc\n"
                "map build pages.txt -o map.bas\n",
    .options = (const cli_option *const[]){&cli_output_option, &machine_option, &basic_option,
                                           ROM_OUTPUT_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_build,
};

const cli_verb romtool_map_show_verb = {
    .name = "map show",
    .arguments = "FILE",
    .summary = "draw which block is on which page",
    .details = "FILE holds the register bytes or a table. 'map build' reads the drawing back.",
    .examples = "map show pages.bin\n",
    .options = (const cli_option *const[]){&machine_option, &cli_json_option, NULL},
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_show,
};

const cli_verb romtool_map_verify_verb = {
    .name = "map verify",
    .arguments = "FILE",
    .summary = "check a map for missing blocks and hidden system pages",
    .details = "A block that does not exist gives exit status 1. Two pages on one block, and pages "
               "that hide the system's ROM, screen or stack, give warnings.",
    .examples = "map verify pages.bin\n",
    .options = (const cli_option *const[]){&machine_option, &cli_json_option, NULL},
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_verify,
};
