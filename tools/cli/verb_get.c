/* get and cat: from a disk to the host. */
#include "cli/each.h"
#include "cli/extract.h"
#include "cli/file_verbs.h"
#include "cli/host_names.h"
#include "cli/system.h"
#include "content/content.h"
#include "host/file.h"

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

static target target_at(const cli_call *call, const char *folder)
{
    return (target){
        .path = folder == NULL ? "." : folder,
        .replaces = cli_has(call, &cli_force_option),
        .image = call->arguments[0],
    };
}

static cli_status get_into(const cli_call *call, nd_image *image, const char *folder)
{
    nd_error error;
    target target = target_at(call, folder);
    size_t first_pattern = cli_has(call, &cli_each_option) ? call->argument_count : 1;
    cli_status status = cli_extract(call, image, first_pattern, save, &target);
    return status == CLI_FAILED || make_target(&target, &error) ? status : cli_fail(call, &error);
}

static cli_status get_files(const cli_call *call, nd_image *image)
{
    return get_into(call, image, cli_value(call, &cli_directory_option));
}

/* Takes what a packed file of the host's unpacks to. */
typedef bool unpacked_sink(const cli_call *call, const nd_unpacked *unpacked, bool is_whole,
                           nd_error *error);

static cli_status unpack_source(const cli_call *call, const nd_source *source, unpacked_sink *sink)
{
    nd_error damage;
    nd_error error;
    nd_unpacked unpacked;
    nd_content file = {.bytes = nd_buffer_span(&source->bytes), .name = source->path};
    bool is_whole = nd_content_unpack(&file, ND_MOST_BYTES, &unpacked, &damage);
    cli_status status = is_whole ? CLI_DONE : damage.status == ND_DAMAGED ? CLI_NO : CLI_FAILED;
    if (status != CLI_FAILED && !sink(call, &unpacked, is_whole, &error)) {
        status = cli_fail(call, &error);
    }
    if (!is_whole) {
        cli_say(call, "%s: %s", source->path, damage.message);
    }
    nd_unpacked_free(&unpacked);
    return status;
}

/* False unless the call is no more than --unpack and one packed file. */
static bool unpack_lone_file(const cli_call *call, unpacked_sink *sink, cli_status *status)
{
    nd_error ignored;
    nd_source source;
    if (call->argument_count > 1 || !cli_has(call, &cli_unpack_option) ||
        cli_has(call, &cli_text_option) || cli_has(call, &cli_readable_option) ||
        !nd_host_is_file(call->arguments[0]) ||
        !nd_source_read(call->arguments[0], NULL, NULL, &source, &ignored)) {
        return false;
    }
    const nd_content_kind *kind = nd_content_detect_wrapper(nd_buffer_span(&source.bytes));
    bool is_packed = kind != NULL && kind->unpack != NULL;
    if (is_packed) {
        *status = unpack_source(call, &source, sink);
    }
    nd_source_free(&source);
    return is_packed;
}

static bool save_unpacked(const cli_call *call, const nd_unpacked *unpacked, bool is_whole,
                          nd_error *error)
{
    target target = target_at(call, cli_value(call, &cli_directory_option));
    cli_host_names names = {0};
    nd_buffer path = {0};
    nd_entry entry = {0};
    memcpy(entry.name, unpacked->name, sizeof entry.name);
    bool done = cli_host_name(&names, &entry, is_whole ? "" : ".partial", &path, error) &&
                save(nd_buffer_text(&path), &entry, unpacked->file.bytes, &target, error);
    nd_buffer_free(&path);
    cli_host_names_free(&names);
    return done;
}

static cli_status get(const cli_call *call)
{
    cli_status status = CLI_DONE;
    if (cli_has(call, &cli_each_option)) {
        return cli_each(call, NULL, get_into);
    }
    return unpack_lone_file(call, save_unpacked, &status)
               ? status
               : cli_with_image(call, ND_ACCESS_READ_FILES, get_files);
}

const cli_verb cli_get_verb = {
    .name = "get",
    .arguments = "IMAGE [PATTERN]... | --each PATH...",
    .summary = "copy files from a disk or library to the host",
    .details = "With no pattern, every file. The bytes are as stored, unless --text is given. "
               "Subdirectories, and users other than 0, become folders. A file that can be read "
               "only in part gets .partial after its name, and the second of two with one name "
               "gets #2. What a name cannot hold on the host is written as %XX. With --unpack, "
               "IMAGE may be one packed file. With --each, each image gets a folder of its own.",
    .examples = "get disk.dsk -C files\n"
                "get disk.dsk '*.txt' --text -C texts\n"
                "get disk.dsk --unpack --readable -C readable\n"
                "get --each disk.dsk -C all\n",
    .options =
        (const cli_option *const[]){&cli_directory_option, &cli_text_option, &cli_unpack_option,
                                    &cli_readable_option, &cli_each_option, &cli_charset_option,
                                    &cli_user_option, &cli_force_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = get,
};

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
    bool is_for_screen = cli_has(call, &cli_text_option) && cli_system_is_terminal(stdout);
    cli_print_text(stdout, nd_buffer_span(&bytes), is_for_screen);
    nd_buffer_free(&bytes);
    if (is_whole) {
        cli_warn_if_damaged(call, image);
        return CLI_DONE;
    }
    cli_fail_on(call, image, &error);
    return error.status == ND_DAMAGED ? CLI_NO : CLI_FAILED;
}

static bool print_unpacked(const cli_call *call, const nd_unpacked *unpacked, bool is_whole,
                           nd_error *error)
{
    (void)call;
    (void)is_whole;
    (void)error;
    cli_print_text(stdout, unpacked->file.bytes, cli_system_is_terminal(stdout));
    return true;
}

static cli_status cat(const cli_call *call)
{
    cli_status status = CLI_DONE;
    if (call->argument_count > 1) {
        return cli_with_image(call, ND_ACCESS_READ_FILES, print_file);
    }
    return unpack_lone_file(call, print_unpacked, &status)
               ? status
               : cli_misuse(call, "cat takes IMAGE NAME, or else --unpack and one packed file");
}

const cli_verb cli_cat_verb = {
    .name = "cat",
    .arguments = "IMAGE NAME | --unpack FILE",
    .summary = "write a file to standard output",
    .examples = "cat disk.dsk notes.txt --text\n",
    .options =
        (const cli_option *const[]){&cli_text_option, &cli_unpack_option, &cli_charset_option,
                                    &cli_user_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 2,
    .run = cat,
};
