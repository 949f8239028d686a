#include "cli/images.h"

#include "cli/output.h"
#include "cli/system.h"
#include "host/clock.h"
#include "host/code_page.h"
#include "host/diskdefs.h"
#include "host/file.h"

#include <stdlib.h>

const cli_option cli_type_option = {
    .name = "type",
    .letter = 'f',
    .value = "NAME",
    .help = "the type of disk, where its content does not tell; 'diskimg types' lists them",
};
const cli_option cli_diskdefs_option = {
    .name = "diskdefs",
    .value = "FILE",
    .help = "more CP/M formats, in the syntax of cpmtools",
    .only_for = "cpm",
};
const cli_option cli_slice_option = {
    .name = "slice",
    .value = "N",
    .help = "which disk of a card image, from 0; 'info' lists them",
    .only_for = "cpm",
};
const cli_option cli_mend_option = {
    .name = "mend",
    .help = "in a flux capture, try doubtful bits both ways to mend bad sectors",
};
const cli_option cli_code_page_option = {
    .name = "code-page",
    .value = "N",
    .help = "of names in archives that are not UTF-8: 437 (the default), 850, 861, 865 or 1252",
};
const cli_option cli_charset_option = {
    .name = "charset",
    .value = "SET",
    .help = "the national letters of names and text: se, no, de or ascii",
};

static nd_diskdefs *diskdefs;

static void free_diskdefs(void)
{
    nd_diskdefs_free(diskdefs);
}

/* It holds for every archive that the program opens, in whatever way. */
static bool set_code_page(const cli_call *call, nd_error *error)
{
    const char *named = cli_value(call, &cli_code_page_option);
    if (named != NULL && !cli_system_set_variable(ND_CODE_PAGE_VARIABLE, named)) {
        return ND_FAIL_MEMORY(error);
    }
    return nd_code_page_check(error);
}

/* Only the entry that is asked for must be usable; with none, any might have been the one. */
static bool check_diskdefs(const cli_call *call, nd_error *error)
{
    const char *path = cli_value(call, &cli_diskdefs_option);
    const char *type = cli_value(call, &cli_type_option);
    if (nd_diskdefs_check(diskdefs, type, error)) {
        return true;
    }
    if (type != NULL) {
        return ND_FAIL_IN(error, "%s", path);
    }
    cli_say(call, "warning: %s: %s", path, error->message);
    return true;
}

bool cli_hints(const cli_call *call, nd_hints *hints, nd_error *error)
{
    if (diskdefs == NULL) {
        if (!set_code_page(call, error)) {
            return false;
        }
        diskdefs = nd_diskdefs_load(cli_value(call, &cli_diskdefs_option), error);
        if (diskdefs == NULL) {
            return false;
        }
        atexit(free_diskdefs);
        if (!check_diskdefs(call, error)) {
            return false;
        }
    }
    uint32_t slice = 0;
    if (!cli_number(call, &cli_slice_option, ND_CPM_MOST_SLICES - 1, &slice, error)) {
        return false;
    }
    *hints = (nd_hints){
        .type = cli_value(call, &cli_type_option),
        .filesystem = nd_filesystem_find(call->program->filesystem),
        .diskdefs = diskdefs,
        .slice = slice,
        .has_slice = cli_has(call, &cli_slice_option),
    };
    nd_type type;
    return hints->type == NULL || nd_type_find(hints->type, hints, &type, error);
}

static nd_read_options reading_of(const cli_call *call)
{
    return (nd_read_options){.workers = &cli_workers, .mend = cli_has(call, &cli_mend_option)};
}

bool cli_image_options(const cli_call *call, nd_access access, nd_image_options *options,
                       nd_error *error)
{
    *options = (nd_image_options){
        .access = access,
        .reading = reading_of(call),
        .clock = nd_date_now,
    };
    return cli_hints(call, &options->hints, error);
}

/* A lone disk passes for its own slice 0. Of a verb's two images, either may be the card. */
static bool check_slice(const cli_call *call, const char *path, const nd_image *image,
                        nd_error *error)
{
    const nd_hints *hints = &image->options.hints;
    const char *image_word = strstr(call->verb->arguments, "IMAGE");
    bool is_one_of_two = path != call->arguments[0] ||
                         (image_word != NULL && strstr(image_word + 1, "IMAGE") != NULL);
    return !hints->has_slice || hints->slice == 0 || is_one_of_two ||
           ND_FAIL(error, ND_INVALID, "%s: one disk, and not a card image with slices", path);
}

bool cli_open_with(const cli_call *call, const char *path, const nd_image_options *options,
                   nd_image *image, nd_error *error)
{
    const char *charset_name = cli_value(call, &cli_charset_option);
    nd_charset charset = ND_CHARSET_ASCII;
    nd_image_options mapping = *options;
    mapping.may_map = true;
    mapping.reading = reading_of(call);
    if ((charset_name != NULL && !nd_charset_find(charset_name, &charset, error)) ||
        !nd_image_open(image, path, &mapping, error)) {
        return false;
    }
    if (!check_slice(call, path, image, error)) {
        nd_image_close(image);
        return false;
    }
    if (charset_name != NULL) {
        image->volume.charset = charset;
    }
    cli_warn(call, image->source.path, &image->report);
    return true;
}

bool cli_open(const cli_call *call, const char *path, nd_access access, nd_image *image,
              nd_error *error)
{
    nd_image_options options;
    return cli_image_options(call, access, &options, error) &&
           cli_open_with(call, path, &options, image, error);
}

cli_status cli_fail_on(const cli_call *call, const nd_image *image, nd_error *error)
{
    nd_error_prefix(error, "%s", image->source.path);
    return cli_fail(call, error);
}

bool cli_spare_image(const char *image, const char *output, nd_error *error)
{
    return !nd_host_same_file(image, output) ||
           ND_FAIL(error, ND_INVALID, "%s: that would replace the image; choose another place",
                   output);
}

cli_status cli_with_image(const cli_call *call, nd_access access, cli_image_work *work)
{
    nd_error error;
    nd_image image;
    if (!cli_open(call, call->arguments[0], access, &image, &error)) {
        return cli_fail(call, &error);
    }
    cli_status status = cli_worst(work(call, &image), cli_status_of_opening(&image));
    if (nd_access_writes(access) && status != CLI_FAILED && !nd_image_save(&image, true, &error)) {
        status = cli_fail(call, &error);
    }
    nd_image_close(&image);
    return status;
}
