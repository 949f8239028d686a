/* put: from the host to a disk. */
#include "base/way_out.h"
#include "cli/extract.h"
#include "cli/file_verbs.h"
#include "cli/store.h"
#include "host/file.h"
#include "program/hex.h"

#include <sys/stat.h>

/* The two sectors at the start of a FLEX random file. */
enum { RANDOM_MAP_SIZE = 2 * 252 };

static const cli_option program_option = {
    .name = "program",
    .letter = 'p',
    .help = "turn Intel HEX or S-records into the system's executable",
};
static const cli_option random_option = {
    .name = "random",
    .help =
        "make a FLEX random file, whose first 504 bytes are room for its map, as 'get' gives them",
    .only_for = "flex",
};

typedef struct upload {
    cli_store store;
    const char *argument;
    nd_error error;
} upload;

static bool encode_program(const upload *upload, const nd_source *source, nd_buffer *stored,
                           nd_error *error)
{
    nd_program program = {0};
    nd_report report = {0};
    bool done =
        nd_hex_read(nd_buffer_span(&source->bytes), &program, &report, error) &&
        upload->store.volume->type.filesystem->encode_program(&program, stored, &report, error);
    cli_warn(upload->store.call, source->path, &report);
    nd_report_free(&report);
    nd_program_free(&program);
    return done;
}

static bool encode(const upload *upload, const nd_source *source, nd_buffer *stored,
                   nd_error *error)
{
    const cli_call *call = upload->store.call;
    if (cli_has(call, &program_option)) {
        return encode_program(upload, source, stored, error);
    }
    if (cli_has(call, &cli_text_option)) {
        nd_buffer_fill(stored, 0, cli_has(call, &random_option) ? RANDOM_MAP_SIZE : 0);
        return nd_volume_encode_text(upload->store.volume, nd_buffer_span(&source->bytes), stored,
                                     error);
    }
    nd_buffer_append(stored, source->bytes.data, source->bytes.size);
    return nd_buffer_check(stored, error);
}

/* Whether --as gives a name and not just a place. */
static bool is_named(const cli_call *call)
{
    const char *name = cli_value(call, &cli_as_option);
    return name != NULL && name[0] != '\0' && strchr("/:", name[strlen(name) - 1]) == NULL;
}

/* A compressed file and a program leave their last extension behind. */
static bool name_after_host(const upload *upload, const nd_source *source, nd_entry *entry,
                            nd_error *error)
{
    const char *name = nd_path_name(source->path);
    nd_buffer typed = {0};
    nd_buffer_append_text(&typed, name);
    if (cli_has(upload->store.call, &program_option)) {
        typed.size = nd_min(typed.size, strcspn(name, "."));
    } else if (source->packed && strcmp(source->path, upload->argument) == 0) {
        struct stat status;
        bool is_compressed = stat(source->path, &status) == 0 && strchr(name, '.') != NULL;
        typed.size =
            is_compressed ? nd_min(typed.size, (size_t)(strrchr(name, '.') - name)) : typed.size;
    }
    bool done = nd_volume_name(upload->store.volume, nd_buffer_text(&typed), entry, error) ||
                ND_SUGGEST(ND_WAY_OTHER_NAME, error);
    nd_buffer_free(&typed);
    return done;
}

static bool place_after_host(upload *upload, const nd_source *source, nd_entry *entry,
                             nd_error *error)
{
    const char *below = source->path + nd_min(strlen(upload->argument), strlen(source->path));
    below += strspn(below, "/");
    const char *slash = strrchr(below, '/');
    char folders[ND_SHOWN_PATH_SIZE];
    snprintf(folders, sizeof folders, "%.*s", slash == NULL ? 0 : (int)(slash - below), below);
    return cli_store_place(&upload->store, folders, entry, error);
}

static bool describe(upload *upload, const nd_source *source, nd_entry *entry, nd_error *error)
{
    const cli_call *call = upload->store.call;
    const nd_volume *volume = upload->store.volume;
    /* An archive is its files' dates as much as their bytes; a checkout's dates mean nothing. */
    entry->date = source->packed && strcmp(source->path, upload->argument) != 0 ? source->date
                                                                                : volume->today;
    entry->is_random = cli_has(call, &random_option);
    if (!(is_named(call) || name_after_host(upload, source, entry, error)) ||
        !place_after_host(upload, source, entry, error) ||
        !cli_store_rename(&upload->store, entry, error)) {
        return false;
    }
    size_t length = strlen(entry->name);
    if (cli_has(call, &program_option) && strchr(entry->name, '.') == NULL) {
        snprintf(entry->name + length, sizeof entry->name - length, ".%s",
                 volume->type.filesystem->program_extension);
    }
    return true;
}

static bool put_file(nd_source *source, const nd_error *failure, void *context)
{
    upload *upload = context;
    nd_error *error = &upload->error;
    if (failure != NULL) {
        *error = *failure;
        return false;
    }
    nd_entry entry = {0};
    nd_buffer stored = {0};
    bool done =
        ((describe(upload, source, &entry, error) && encode(upload, source, &stored, error)) ||
         ND_FAIL_IN(error, "%s", source->path)) &&
        (cli_store_file(&upload->store, &entry, nd_buffer_span(&stored), error) ||
         ND_FAIL_IN(error, "%s", upload->store.call->arguments[0]));
    nd_buffer_free(&stored);
    return done;
}

/* A file that is given a name goes on the disk as it is, even if it is an archive. */
static bool put_argument(upload *upload)
{
    const cli_call *call = upload->store.call;
    struct stat status;
    bool is_plain = is_named(call) && !cli_has(call, &program_option) &&
                    !cli_has(call, &cli_text_option) && stat(upload->argument, &status) == 0;
    if (!is_plain) {
        return nd_source_list(upload->argument, put_file, upload);
    }
    nd_source source = {0};
    bool done = nd_host_read(upload->argument, ND_MOST_BYTES, &source.bytes, &upload->error);
    source.path = strdup(upload->argument);
    done = done && (source.path != NULL || ND_FAIL_MEMORY(&upload->error)) &&
           put_file(&source, NULL, upload);
    nd_source_free(&source);
    return done;
}

static cli_status put_files(const cli_call *call, nd_image *image)
{
    upload upload = {.store = {.call = call, .volume = &image->volume}};
    const nd_filesystem *filesystem = image->volume.type.filesystem;
    bool done = !cli_has(call, &random_option) ||
                strcmp(filesystem->name, random_option.only_for) == 0 ||
                ND_FAIL(&upload.error, ND_UNSUPPORTED, "%s has no random files", filesystem->title);
    for (size_t i = 1; done && i < call->argument_count; i++) {
        upload.argument = strcmp(call->arguments[i], "-") == 0 ? "/dev/stdin" : call->arguments[i];
        done = put_argument(&upload);
    }
    cli_store_free(&upload.store);
    return done ? CLI_DONE : cli_fail(call, &upload.error);
}

static cli_status put(const cli_call *call)
{
    if (cli_has(call, &program_option) &&
        (cli_has(call, &cli_text_option) || cli_has(call, &random_option))) {
        return cli_misuse(call, "--program goes with neither --text nor --random");
    }
    if (is_named(call) && call->argument_count > 2) {
        return cli_misuse(call, "--as can name only one file");
    }
    for (size_t i = 1; i < call->argument_count; i++) {
        if (strcmp(call->arguments[i], "-") == 0 && !is_named(call)) {
            return cli_misuse(call, "standard input needs a name from --as");
        }
    }
    return cli_with_image(call, ND_ACCESS_WRITE, put_files);
}

const cli_verb cli_put_verb = {
    .name = "put",
    .arguments = "IMAGE FILE...",
    .summary = "copy files from the host to a disk",
    .details = "FILE may be a folder or an archive, whose files are all put, or - for standard "
               "input. Folders in it become subdirectories or, if they are numbers, user areas; "
               "where the disk has neither, the files go to the top. To store an archive itself, "
               "name it with --as. If one file cannot be put, none is.",
    .examples = "put disk.dsk notes.txt --text --as readme.txt\n"
                "put disk.dsk hello.hex --program --as hi\n",
    .options = (const cli_option *const[]){&cli_as_option, &cli_text_option, &program_option,
                                           &random_option, &cli_charset_option, &cli_user_option,
                                           &cli_force_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = CLI_ANY_NUMBER,
    .run = put,
};
