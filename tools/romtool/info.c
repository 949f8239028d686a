/* romtool info: checksums, known dumps and signs of a bad read. */
#include "base/digest.h"
#include "cli/output.h"
#include "host/source.h"
#include "rom/dumps.h"
#include "rom/inspect.h"
#include "romtool/layout.h"
#include "romtool/verbs.h"

#include <inttypes.h>

enum { MOST_MATCHES = 128, LOW_NIBBLE = 0x0F };

typedef struct match {
    const nd_dump *dump;
    size_t offset;
} match;

typedef struct description {
    const rom_file *file;
    uint32_t start;
    size_t size;
    char crc32[sizeof "01234567"];
    char sha1[ND_SHA1_TEXT_SIZE];
    uint64_t sum;
    const nd_chip *chip;
    match matches[MOST_MATCHES];
    size_t match_count;
    bool is_known; /* as a whole */
    nd_report signs;
} description;

typedef struct survey {
    const cli_call *call;
    size_t described;
    cli_status status;
} survey;

static void note_match(const nd_dump *dump, size_t offset, void *context)
{
    description *rom = context;
    if (rom->match_count < MOST_MATCHES) {
        rom->matches[rom->match_count++] = (match){dump, offset};
    }
    rom->is_known = rom->is_known || dump->size == rom->size;
}

/* May clear the high nibbles, in which programmers differ for a four-bit PROM. */
static void examine(nd_buffer *bytes, description *rom)
{
    nd_span image = nd_buffer_span(bytes);
    rom->size = image.size;
    snprintf(rom->crc32, sizeof rom->crc32, "%08" PRIx32, nd_crc32(image));
    nd_sha1(image, rom->sha1);
    rom->sum = nd_rom_sum(image);
    rom->chip = nd_chip_of_size(image.size);
    if (nd_dump_identify(image, note_match, rom) == 0 && nd_rom_is_four_bits_wide(image)) {
        for (size_t i = 0; i < bytes->size; i++) {
            bytes->data[i] &= LOW_NIBBLE;
        }
        nd_dump_identify(image, note_match, rom);
    }
    if (!rom->is_known) {
        nd_rom_inspect(image, &rom->signs);
    }
}

static void print_json(const description *rom)
{
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "path", rom->file->path);
    cli_json_text(&json, "format", rom->file->is_binary ? "binary" : "hex");
    cli_json_number(&json, "address", rom->start);
    if (rom->file->program.has_entry) {
        cli_json_number(&json, "entry", rom->file->program.entry);
    }
    cli_json_number(&json, "size", rom->size);
    cli_json_text(&json, "chip", rom->chip != NULL ? rom->chip->name : NULL);
    cli_json_text(&json, "crc32", rom->crc32);
    cli_json_text(&json, "sha1", rom->sha1);
    cli_json_number(&json, "sum", rom->sum);
    cli_json_open_array(&json, "known");
    for (const match *found = rom->matches; found < rom->matches + rom->match_count; found++) {
        cli_json_open_object(&json, NULL);
        cli_json_text(&json, "name", found->dump->name);
        cli_json_text(&json, "machine", found->dump->machine);
        cli_json_text(&json, "socket", found->dump->socket);
        cli_json_number(&json, "offset", found->offset);
        cli_json_number(&json, "size", found->dump->size);
        cli_json_close_object(&json);
    }
    cli_json_close_array(&json);
    cli_json_open_array(&json, "warnings");
    for (size_t i = 0; i < rom->signs.count; i++) {
        cli_json_open_object(&json, NULL);
        cli_json_text(&json, "kind", rom->signs.findings[i].kind);
        cli_json_text(&json, "message", rom->signs.findings[i].message);
        cli_json_close_object(&json);
    }
    cli_json_close_array(&json);
    cli_json_end(&json);
}

static void add_matches(cli_table *table, const description *rom)
{
    for (const match *found = rom->matches; found < rom->matches + rom->match_count; found++) {
        const nd_dump *dump = found->dump;
        if (dump->size == rom->size) {
            cli_table_row(table, "known as\t%s: %s, socket %s", dump->name, dump->machine,
                          dump->socket);
        } else {
            size_t first = rom->start + found->offset;
            cli_table_row(table, "at %04zX-%04zX\t%s: %s, socket %s", first, first + dump->size - 1,
                          dump->name, dump->machine, dump->socket);
        }
    }
    if (rom->match_count == 0) {
        cli_table_row(table, "known as\tnothing in the table of dumps");
    }
}

static void print_text(const description *rom)
{
    cli_print_safely(stdout, rom->file->path);
    putchar('\n');
    cli_table table = {.columns = "ll", .indent = "  "};
    if (!rom->file->is_binary) {
        cli_table_row(&table, "addresses\t%04" PRIX32 "-%04zX", rom->start,
                      rom->start + rom->size - 1);
    }
    if (rom->file->program.has_entry) {
        cli_table_row(&table, "entry point\t%04" PRIX32, rom->file->program.entry);
    }
    cli_table_row(&table, "size\t%zu bytes%s%s", rom->size, rom->chip != NULL ? ", as a " : "",
                  rom->chip != NULL ? rom->chip->name : "");
    cli_table_row(&table, "CRC-32\t%s", rom->crc32);
    cli_table_row(&table, "SHA-1\t%s", rom->sha1);
    cli_table_row(&table, "sum\t%" PRIu64 " (16 bits: %04X, 8 bits: %02X)", rom->sum,
                  (uint16_t)rom->sum, (uint8_t)rom->sum);
    add_matches(&table, rom);
    for (size_t i = 0; i < rom->signs.count; i++) {
        cli_table_row(&table, "warning\t%s", rom->signs.findings[i].message);
    }
    cli_table_print(&table, stdout);
}

static bool describe(survey *work, const nd_source *source, nd_error *error)
{
    const rom_layout plain = {0};
    rom_file file;
    description rom = {.file = &file};
    nd_buffer bytes = {0};
    bool done =
        rom_file_parse(work->call, source->path, nd_buffer_span(&source->bytes), &file, error) &&
        layout_place(&plain, &file, &rom.start, error) &&
        layout_flatten(&plain, &file, rom.start, &bytes, error);
    if (done) {
        examine(&bytes, &rom);
        if (cli_has(work->call, &cli_json_option)) {
            print_json(&rom);
        } else {
            fputs(work->described > 0 ? "\n" : "", stdout);
            print_text(&rom);
        }
        work->described++;
    }
    nd_report_free(&rom.signs);
    nd_buffer_free(&bytes);
    nd_program_free(&file.program);
    return done;
}

static bool visit(nd_source *source, const nd_error *failure, void *context)
{
    survey *work = context;
    nd_error error;
    if (failure != NULL || !describe(work, source, &error)) {
        work->status = cli_fail(work->call, failure != NULL ? failure : &error);
    }
    return true;
}

static cli_status run_info(const cli_call *call)
{
    survey work = {.call = call};
    for (size_t i = 0; i < call->argument_count; i++) {
        nd_source_walk(call->arguments[i], visit, &work);
    }
    if (work.described == 0 && work.status == CLI_DONE) {
        cli_say(call, "found no files");
        return CLI_FAILED;
    }
    return work.status == CLI_FAILED && work.described > 0 ? CLI_NO : work.status;
}

const cli_verb romtool_info_verb = {
    .name = "info",
    .arguments = "FILE...",
    .summary = "show checksums, the name of a known dump and signs of a bad read",
    .details = "Folders and archives are gone through. A known dump is also found inside a file "
               "that holds several chips. The signs are a blank chip, repeated halves, and data or "
               "address lines that are stuck; they are no proof, and leave the exit status 0.",
    .examples = "info hru2.bin hello.hex\n",
    .options = (const cli_option *const[]){ROM_INPUT_OPTIONS, &cli_json_option, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = run_info,
};
