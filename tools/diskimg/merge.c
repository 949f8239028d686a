/* merge: the best disk from several reads of one. */
#include "ops/merge.h"
#include "cli/images.h"
#include "cli/output.h"
#include "diskimg/program.h"
#include "ops/convert.h"
#include "ops/yield.h"

#include <stdlib.h>

static void print_yield(const cli_call *call, const nd_image *image)
{
    nd_yield yield = nd_image_yield(image);
    if (cli_has(call, &cli_json_option)) {
        cli_json json = cli_json_begin(stdout);
        cli_json_text(&json, "image", image->source.path);
        cli_yield_json(&json, image);
        cli_json_end(&json);
    } else if (yield.total > 0) {
        nd_buffer line = {0};
        nd_buffer_printf(&line, "%s: ", image->source.path);
        nd_yield_describe(&yield, &line);
        cli_print_safely(stdout, nd_buffer_text(&line));
        putchar('\n');
        nd_buffer_free(&line);
    }
}

static cli_status write_merged(const cli_call *call, nd_image *reads, const char *path)
{
    nd_error error;
    nd_image merged;
    if (!nd_image_merge(reads, call->argument_count, path, &merged, &error)) {
        return cli_fail(call, &error);
    }
    nd_buffer bytes = {0};
    nd_report losses = {0};
    bool done =
        nd_image_convert(&merged, path, &(nd_conversion){0}, &bytes, &losses, &error) &&
        nd_image_report_yield(&merged, ND_DAMAGE, &losses, &error) &&
        nd_image_replace(path, nd_buffer_span(&bytes), cli_has(call, &cli_force_option), &error);
    for (size_t i = 0; done && i < call->argument_count; i++) {
        print_yield(call, &reads[i]);
    }
    if (done) {
        print_yield(call, &merged);
    }
    cli_status status = done ? cli_warn(call, path, &losses) : cli_fail(call, &error);
    nd_report_free(&losses);
    nd_buffer_free(&bytes);
    nd_image_close(&merged);
    return status;
}

static cli_status merge(const cli_call *call)
{
    nd_error error;
    const char *path = cli_value(call, &cli_output_option);
    if (path == NULL) {
        return cli_misuse(call, "name the merged image with -o");
    }
    nd_image *reads = calloc(call->argument_count, sizeof *reads);
    bool is_open = reads != NULL || ND_FAIL_MEMORY(&error);
    size_t opened = 0;
    while (is_open && opened < call->argument_count) {
        const char *name = call->arguments[opened];
        is_open = cli_spare_image(name, path, &error) &&
                  cli_open(call, name, ND_ACCESS_READ_SECTORS, &reads[opened], &error);
        opened += is_open;
    }
    cli_status status = is_open ? write_merged(call, reads, path) : cli_fail(call, &error);
    while (opened > 0) {
        nd_image_close(&reads[--opened]);
    }
    free(reads);
    return status;
}

const cli_verb diskimg_merge_verb = {
    .name = "merge",
    .arguments = "IN... -o OUT",
    .summary = "make the best disk from several reads of one",
    .details = "The reads may be in any containers, and may hold only some tracks. Each sector is "
               "taken from a read that has it good; where none has, the flux of all captures is "
               "decoded together. Reads of different disks are refused. A sector whose good copies "
               "disagree is a conflict, and is stored as bad with the bytes that most reads have. "
               "The exit status is 1 if any sector is in conflict or could not be read.",
    .examples = "merge disk.dsk disk.dsk -o best.imd\n",
    .options = (const cli_option *const[]){&cli_output_option, &cli_json_option, &cli_force_option,
                                           CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = ND_MERGE_MOST,
    .run = merge,
};
