/* flexfs segments: where a binary file loads. */
#include "flexfs/program.h"

#include "cli/entries.h"
#include "fs/flex/flex.h"
#include "program/flex_binary.h"

static uint32_t last_address(const nd_segment *segment)
{
    return segment->address + (uint32_t)segment->bytes.size - 1;
}

static void print_json(const char *name, const nd_program *program)
{
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "name", name);
    cli_json_open_array(&json, "segments");
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        cli_json_open_object(&json, NULL);
        cli_json_number(&json, "begin", segment->address);
        cli_json_number(&json, "end", last_address(segment));
        cli_json_number(&json, "size", segment->bytes.size);
        cli_json_close_object(&json);
    }
    cli_json_close_array(&json);
    if (program->has_entry) {
        cli_json_number(&json, "start", program->entry);
    } else {
        cli_json_text(&json, "start", NULL);
    }
    cli_json_end(&json);
}

static void print_program(const cli_call *call, const char *name, const nd_program *program)
{
    if (cli_has(call, &cli_json_option)) {
        print_json(name, program);
        return;
    }
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        printf("%04X-%04X  %5zu bytes\n", segment->address, last_address(segment),
               segment->bytes.size);
    }
    if (program->has_entry) {
        printf("start %04X\n", program->entry);
    } else {
        puts("no start address");
    }
}

static cli_status show_from_disk(const cli_call *call, nd_image *image)
{
    const nd_volume *volume = &image->volume;
    nd_error error;
    nd_entry entry;
    nd_program program = {0};
    nd_report report = {0};
    bool done = cli_find(call, volume, call->arguments[1], &entry, &error) &&
                (nd_flex_read_program(volume, &entry, &program, &report, &error) ||
                 nd_file_blame(volume, &entry, &error));
    if (done) {
        char shown[ND_SHOWN_PATH_SIZE];
        cli_warn(call, image->source.path, &report);
        print_program(call, nd_entry_show(&entry, volume->charset, shown), &program);
    }
    nd_report_free(&report);
    nd_program_free(&program);
    return done ? CLI_DONE : cli_fail_on(call, image, &error);
}

static cli_status show_from_host(const cli_call *call)
{
    const char *path = call->arguments[0];
    nd_error error;
    nd_source source = {0};
    nd_program program = {0};
    nd_report report = {0};
    bool done = nd_source_read(path, NULL, NULL, &source, &error) &&
                (nd_flex_binary_read(nd_buffer_span(&source.bytes), &program, &report, &error) ||
                 ND_FAIL(&error, error.status, "%s: %s; for a file on a disk, add its name", path,
                         error.message));
    if (done) {
        cli_warn(call, path, &report);
        print_program(call, path, &program);
    }
    nd_report_free(&report);
    nd_program_free(&program);
    nd_source_free(&source);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static cli_status run(const cli_call *call)
{
    return call->argument_count > 1 ? cli_with_image(call, ND_ACCESS_READ, show_from_disk)
                                    : show_from_host(call);
}

const cli_verb flexfs_segments_verb = {
    .name = "segments",
    .arguments = "IMAGE NAME | FILE",
    .summary = "show where a binary file loads and starts",
    .details = "The file is on a disk or on the host. Segments are shown in loading order, with "
               "addresses in hexadecimal; where they overlap, the later one wins.",
    .examples = "put disk.dsk hello.hex --program\n"
                "segments disk.dsk HELLO.CMD\n",
    .options = (const cli_option *const[]){&cli_json_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 2,
    .run = run,
};
