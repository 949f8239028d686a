/* get and cat: from a disk to the host. */
#include "cli/extract.h"
#include "cli/file_verbs.h"
#include "host/file.h"

#include <unistd.h>

static const cli_option directory_option = {
    .name = "directory",
    .letter = 'C',
    .value = "DIR",
    .help = "put the files in DIR, which is made if need be",
};

typedef struct target {
    const char *path;
    bool is_made; /* when the first file comes */
    bool replaces;
    const char *image;
} target;

static bool make_target(target *target, nd_error *error)
{
    target->is_made = target->is_made || nd_host_make_folder(target->path, error);
    return target->is_made;
}

static bool spare_image(const target *target, const char *path, nd_error *error)
{
    nd_buffer whole = {0};
    nd_buffer_printf(&whole, "%s/%s", target->path, path);
    bool is_spared = nd_buffer_check(&whole, error) &&
                     cli_spare_image(target->image, nd_buffer_text(&whole), error);
    nd_buffer_free(&whole);
    return is_spared;
}

static bool save(const char *path, const nd_entry *entry, nd_span bytes, void *context,
                 nd_error *error)
{
    target *target = context;
    if (!make_target(target, error) || (target->replaces && !spare_image(target, path, error))) {
        return false;
    }
    return nd_host_put(target->path, path, bytes, entry->date, target->replaces, error);
}

static cli_status get_files(const cli_call *call, nd_image *image)
{
    nd_error error;
    const char *directory = cli_value(call, &directory_option);
    target target = {
        .path = directory == NULL ? "." : directory,
        .replaces = cli_has(call, &cli_force_option),
        .image = call->arguments[0],
    };
    cli_status status = cli_extract(call, image, 1, save, &target);
    return status == CLI_FAILED || make_target(&target, &error) ? status : cli_fail(call, &error);
}

static cli_status get(const cli_call *call)
{
    return cli_with_image(call, ND_ACCESS_READ, get_files);
}

const cli_verb cli_get_verb = {
    .name = "get",
    .arguments = "IMAGE [PATTERN]...",
    .summary = "copy files from a disk to the host",
    .details = "With no pattern, every file. The bytes are as stored, unless --text is given. "
               "Subdirectories, and users other than 0, become folders. A file that can be read "
               "only in part gets .partial after its name, and the second of two with one name "
               "gets #2. What a name cannot hold on the host is written as %XX.",
    .examples = "get disk.dsk -C files\n"
                "get disk.dsk '*.txt' --text -C texts\n",
    .options =
        (const cli_option *const[]){&directory_option, &cli_text_option, &cli_charset_option,
                                    &cli_user_option, &cli_force_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = get,
};

/* Text from a disk could otherwise drive the terminal. */
static void print_text_safely(nd_buffer *text)
{
    nd_buffer_append_byte(text, '\0');
    for (char *piece = (char *)text->data; !text->failed && *piece != '\0';) {
        size_t length = strcspn(piece, "\n\t");
        char divider = piece[length];
        piece[length] = '\0';
        cli_print_safely(stdout, piece);
        piece += length;
        if (divider != '\0') {
            putchar(divider);
            piece++;
        }
    }
}

static cli_status print_file(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_entry entry;
    if (!cli_find(call, &image->volume, call->arguments[1], &entry, &error) ||
        !(!entry.is_folder || ND_FAIL(&error, ND_INVALID, "%s: is a folder", call->arguments[1]))) {
        return cli_fail_on(call, image, &error);
    }
    nd_buffer bytes = {0};
    bool is_whole = cli_read_file(call, image, &entry, &bytes, &error);
    if (cli_has(call, &cli_text_option) && isatty(STDOUT_FILENO)) {
        print_text_safely(&bytes);
    } else if (bytes.size > 0) {
        fwrite(bytes.data, 1, bytes.size, stdout);
    }
    nd_buffer_free(&bytes);
    if (is_whole) {
        cli_warn_if_damaged(call, image);
        return CLI_DONE;
    }
    cli_fail_on(call, image, &error);
    return error.status == ND_DAMAGED ? CLI_NO : CLI_FAILED;
}

static cli_status cat(const cli_call *call)
{
    return cli_with_image(call, ND_ACCESS_READ, print_file);
}

const cli_verb cli_cat_verb = {
    .name = "cat",
    .arguments = "IMAGE NAME",
    .summary = "write a file to standard output",
    .examples = "cat disk.dsk notes.txt --text\n",
    .options = (const cli_option *const[]){&cli_text_option, &cli_charset_option, &cli_user_option,
                                           CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = 2,
    .run = cat,
};
