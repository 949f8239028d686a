/* export: a disk's files as a zip or tar. */
#include "cli/extract.h"
#include "diskimg/program.h"
#include "host/archive_writer.h"
#include "host/clock.h"
#include "host/file.h"

typedef struct packer {
    nd_archive_writer *writer;
    nd_date today; /* for files that have no date */
} packer;

static bool pack(const char *path, const nd_entry *entry, nd_span bytes, void *context,
                 nd_error *error)
{
    const packer *packer = context;
    nd_date date = nd_date_is_valid(entry->date) ? entry->date : packer->today;
    return nd_archive_add(packer->writer, path, bytes, nd_date_to_time(date), error);
}

static cli_status export_files(const cli_call *call, nd_image *image)
{
    const char *path = call->arguments[1];
    nd_error error;
    nd_buffer archive = {0};
    packer packer = {0};
    if (!nd_date_now(&packer.today, &error)) {
        return cli_fail(call, &error);
    }
    packer.writer = nd_archive_create(path, &archive, &error);
    if (packer.writer == NULL) {
        nd_error_prefix(&error, "%s", path);
        return cli_fail(call, &error);
    }
    cli_status status = cli_extract(call, image, 2, pack, &packer);
    if (status != CLI_FAILED && !(nd_archive_finish(packer.writer, &error) &&
                                  nd_host_write(path, nd_buffer_span(&archive),
                                                cli_has(call, &cli_force_option), &error))) {
        status = cli_fail(call, &error);
    }
    nd_archive_writer_free(packer.writer);
    nd_buffer_free(&archive);
    return status;
}

static cli_status export(const cli_call *call)
{
    nd_error error;
    if (!cli_spare_image(call->arguments[0], call->arguments[1], &error)) {
        return cli_fail(call, &error);
    }
    return cli_with_image(call, ND_ACCESS_READ_FILES, export_files);
}

const cli_verb diskimg_export_verb = {
    .name = "export",
    .arguments = "IMAGE OUT.zip [PATTERN]...",
    .summary = "write a disk's files, with their dates, to an archive",
    .details =
        "The extension picks the format: .zip, .7z, .tar, .tar.gz, .tar.bz2 or .tar.xz. Names "
        "are as 'get' gives them, and 'put' takes the archive back.",
    .examples = "export disk.dsk files.zip\n",
    .options = (const cli_option *const[]){&cli_text_option, &cli_charset_option, &cli_user_option,
                                           &cli_force_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = CLI_ANY_NUMBER,
    .run = export,
};
