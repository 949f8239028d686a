/* show: any file, made readable. */
#include "cli/entries.h"
#include "cli/file_verbs.h"
#include "cli/system.h"
#include "content/content.h"
#include "ops/inner.h"
#include "ops/readable.h"

typedef struct showing {
    const cli_call *call;
    nd_image_options options;
    nd_charset charset;
    bool has_charset;
    nd_buffer text;
    nd_report notes;
    nd_error error;
} showing;

static cli_status print(showing *showing, const char *path, bool is_whole)
{
    cli_print_text(stdout, nd_buffer_span(&showing->text), cli_system_is_terminal(stdout));
    cli_status status = cli_warn(showing->call, path, &showing->notes);
    nd_buffer_free(&showing->text);
    nd_report_free(&showing->notes);
    if (is_whole) {
        return status;
    }
    nd_error_prefix(&showing->error, "%s", path);
    cli_fail(showing->call, &showing->error);
    return showing->error.status == ND_DAMAGED ? CLI_NO : CLI_FAILED;
}

/* Closes the image. */
static cli_status show_entry(showing *showing, nd_image *image, const nd_entry *entry)
{
    image->volume.charset = showing->has_charset ? showing->charset : image->volume.charset;
    bool is_whole =
        nd_file_show(&image->volume, entry, showing->has_charset ? ND_SHOW_CHOSEN_CHARSET : 0,
                     &showing->text, &showing->notes, &showing->error);
    cli_status status = print(showing, image->source.path, is_whole);
    if (is_whole) {
        cli_warn_if_damaged(showing->call, image);
    }
    nd_image_close(image);
    return status;
}

static cli_status show_from_image(showing *showing)
{
    const cli_call *call = showing->call;
    nd_image image;
    nd_entry entry;
    char path[CLI_PATH_SIZE];
    if (!cli_open(call, call->arguments[0], ND_ACCESS_READ_FILES, &image, &showing->error)) {
        return cli_fail(call, &showing->error);
    }
    if (!cli_user_path(call, &image.volume, call->arguments[1], path, &showing->error)) {
        nd_image_close(&image);
        return cli_fail(call, &showing->error);
    }
    if (!nd_image_follow(&image, path, &showing->options, &entry, &showing->error)) {
        return cli_fail(call, &showing->error);
    }
    return show_entry(showing, &image, &entry);
}

static cli_status show_source(showing *showing, const nd_source *source)
{
    nd_content file = {
        .bytes = nd_buffer_span(&source->bytes),
        .name = source->path,
        .charset = showing->charset,
        .is_charset_chosen = showing->has_charset,
    };
    if (nd_content_detect(&file)->read == NULL &&
        nd_image_is_likely(source, &showing->options.hints)) {
        nd_report_add(&showing->notes, ND_NOTE, "image", NULL,
                      "this is a disk image; put the name of one of its files after it");
    }
    bool is_whole = nd_content_show(&file, &showing->text, &showing->notes, &showing->error);
    return print(showing, source->path, is_whole);
}

static cli_status show_from_path(showing *showing)
{
    const char *path = showing->call->arguments[0];
    nd_source source;
    if (nd_source_read(path, NULL, NULL, &source, &showing->error)) {
        cli_status status = show_source(showing, &source);
        nd_source_free(&source);
        return status;
    }
    nd_image image;
    nd_entry entry;
    if (showing->error.status != ND_NOT_FOUND ||
        !nd_image_open_holder(&image, path, &showing->options, &entry, &showing->error)) {
        return cli_fail(showing->call, &showing->error);
    }
    return show_entry(showing, &image, &entry);
}

static cli_status show(const cli_call *call)
{
    const char *charset = cli_value(call, &cli_charset_option);
    showing showing = {.call = call, .has_charset = charset != NULL};
    if (!cli_image_options(call, ND_ACCESS_READ_FILES, &showing.options, &showing.error) ||
        (charset != NULL && !nd_charset_find(charset, &showing.charset, &showing.error))) {
        return cli_fail(call, &showing.error);
    }
    return call->argument_count == 1 ? show_from_path(&showing) : show_from_image(&showing);
}

const cli_verb cli_show_verb = {
    .name = "show",
    .arguments = "IMAGE NAME | FILE",
    .summary = "print any file as readable text",
    .details = "The content decides how: text and WordStar as UTF-8, BASIC listed, programs "
               "disassembled, packed files unpacked first, a library as its list of members, and "
               "anything else in hex. FILE is a file of the host, or a path such as "
               "disk.dsk/DOCS.LBR/READ.ME. A damaged file is shown as far as it goes, and the exit "
               "status is 1.",
    .examples = "show disk.dsk notes.txt\n"
                "show disk.dsk/notes.txt\n",
    .options =
        (const cli_option *const[]){&cli_charset_option, &cli_user_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 2,
    .run = show,
};
