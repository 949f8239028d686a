/* put: from the host to a disk. */
#include "cli/entries.h"
#include "cli/file_verbs.h"
#include "cli/host_names.h"
#include "host/file.h"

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
    const cli_call *call;
    nd_store store;
    const char *argument;
    nd_error error;
} upload;

/* Whether --as gives a name and not just a place. */
static bool is_named(const cli_call *call)
{
    const char *name = cli_value(call, &cli_as_option);
    return name != NULL && name[0] != '\0' && strchr("/:", name[strlen(name) - 1]) == NULL;
}

/* A compressed file and a program leave their last extension behind. */
static size_t name_length(const upload *upload, const nd_source *source, const char *name)
{
    if (cli_has(upload->call, &program_option)) {
        return strcspn(name, ".");
    }
    bool is_compressed = source->packed && strcmp(source->path, upload->argument) == 0 &&
                         nd_host_exists(source->path) && strchr(name, '.') != NULL;
    return is_compressed ? (size_t)(strrchr(name, '.') - name) : strlen(name);
}

static bool describe(upload *upload, const nd_source *source, nd_entry *entry, nd_error *error)
{
    /* An archive is its files' dates as much as their bytes; a checkout's dates mean nothing. */
    bool is_member = source->packed && strcmp(source->path, upload->argument) != 0;
    entry->date = is_member ? source->date : upload->store.volume->today;

    const char *below = source->path + nd_min(strlen(upload->argument), strlen(source->path));
    below += strspn(below, "/");
    const char *slash = strrchr(below, '/');
    char folders[ND_SHOWN_PATH_SIZE];
    snprintf(folders, sizeof folders, "%.*s", slash == NULL ? 0 : (int)(slash - below), below);

    const char *whole = nd_path_name(source->path);
    char name[CLI_PATH_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)name_length(upload, source, whole), whole);
    nd_charset charset = upload->store.volume->charset;
    bool takes_name = !is_named(upload->call);
    entry->keeps_name = takes_name && !cli_has(upload->call, &program_option) &&
                        cli_stored_name(charset, name, entry->name);

    nd_buffer stored = {0};
    cli_stored_folders(charset, folders, &stored);
    bool done = nd_buffer_check(&stored, error) &&
                nd_store_name(&upload->store, nd_buffer_text(&stored),
                              takes_name && !entry->keeps_name ? name : NULL, entry, error);
    nd_buffer_free(&stored);
    return done;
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
    nd_report report = {0};
    bool done =
        describe(upload, source, &entry, error) &&
        nd_store_encode(&upload->store, nd_buffer_span(&source->bytes), &stored, &report, error);
    cli_warn(upload->call, source->path, &report);
    if (!done) {
        nd_error_prefix(error, "%s", source->path);
    } else if (!nd_store_file(&upload->store, &entry, nd_buffer_span(&stored), error)) {
        done = ND_FAIL_IN(error, "%s", upload->call->arguments[0]);
    }
    nd_report_free(&report);
    nd_buffer_free(&stored);
    return done;
}

/* A file that is given a name goes on the disk as it is, even if it is an archive. */
static bool put_argument(upload *upload)
{
    const cli_call *call = upload->call;
    bool is_plain = is_named(call) && !cli_has(call, &program_option) &&
                    !cli_has(call, &cli_text_option) && nd_host_exists(upload->argument);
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
    const nd_filesystem *filesystem = image->volume.type.filesystem;
    unsigned flags = cli_file_flags(call) |
                     (cli_has(call, &program_option) ? ND_FILE_PROGRAM : 0U) |
                     (cli_has(call, &random_option) ? ND_FILE_RANDOM : 0U);
    nd_report report = {0};
    char as[CLI_PATH_SIZE];
    upload upload = {
        .call = call,
        .store = {.volume = &image->volume, .flags = flags, .as = as, .report = &report}};
    if (cli_has(call, &random_option) && strcmp(filesystem->name, random_option.only_for) != 0) {
        cli_say(call, "%s has no random files", filesystem->title);
        return CLI_FAILED;
    }
    bool done =
        cli_user_path(call, &image->volume, cli_value(call, &cli_as_option), as, &upload.error);
    for (size_t i = 1; done && i < call->argument_count; i++) {
        upload.argument = strcmp(call->arguments[i], "-") == 0 ? "/dev/stdin" : call->arguments[i];
        done = put_argument(&upload);
    }
    bool fits = !done || nd_store_finish(&upload.store, &upload.error);
    nd_store_free(&upload.store);
    cli_status status = cli_conclude(call, image, fits, &report, &upload.error);
    return done ? status : cli_fail(call, &upload.error);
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
