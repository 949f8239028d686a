/* guess: the definition of a disk, from its content. */
#include "cpmfs/program.h"

#include "cli/images.h"
#include "fs/cpm/cpm.h"

#include <stdio.h>

static bool explain(nd_image *image, const nd_hints *hints, nd_buffer *text, nd_error *error)
{
    const nd_filesystem *found = image->has_volume ? image->volume.type.filesystem : NULL;
    if (found != NULL && found != &nd_cpm_filesystem) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the disk is %s, not CP/M", found->title);
    }
    return nd_cpm_explain(&image->disk, hints, text, error);
}

static cli_status guess(const cli_call *call)
{
    nd_error error;
    nd_image image;
    nd_image_options options;
    if (!cli_image_options(call, ND_ACCESS_READ_SECTORS, &options, &error)) {
        return cli_fail(call, &error);
    }
    options.hints.filesystem = NULL;
    if (!cli_open_with(call, call->arguments[0], &options, &image, &error)) {
        return cli_fail(call, &error);
    }
    nd_buffer text = {0};
    cli_status status = CLI_DONE;
    if (explain(&image, &options.hints, &text, &error)) {
        fwrite(text.data, 1, text.size, stdout);
    } else {
        status = cli_fail_on(call, &image, &error);
    }
    nd_buffer_free(&text);
    nd_image_close(&image);
    return status;
}

const cli_verb cpmfs_guess_verb = {
    .name = "guess",
    .arguments = "IMAGE",
    .summary = "work out the layout of a disk from its content",
    .details =
        "Prints a definition named guess, in the syntax of cpmtools, with the evidence and any "
        "doubt as comments. The verbs that read do the same unasked when no known type fits, and "
        "say so. To write to such a disk, give --type guess; better, save the definition, "
        "correct it by what you know of the machine, and give it with --diskdefs as well.",
    .examples = "guess disk.dsk >diskdefs\n"
                "ls disk.dsk --diskdefs diskdefs --type guess\n",
    .options = (const cli_option *const[]){&cli_diskdefs_option, &cli_mend_option, NULL},
    .least_arguments = 1,
    .most_arguments = 1,
    .run = guess,
};
