/* get and cat: from a disk to the host. */
#include "cli/extract.h"
#include "cli/file_verbs.h"
#include "host/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DRAFT_NAME_SIZE = 32 };

static const cli_option directory_option = {
    .name = "directory",
    .letter = 'C',
    .value = "DIR",
    .help = "put the files in DIR, which is made if need be",
};

typedef struct target {
    const char *path;
    int folder; /* opened when the first file comes */
    bool replaces;
    const char *image;
} target;

static void close_keeping_errno(int file)
{
    int cause = errno;
    close(file);
    errno = cause;
}

/* Makes and opens each folder of the path, through no symbolic link. Leaves the name in `path`. */
static int descend(int top, const char **path)
{
    int folder = top;
    for (const char *slash = NULL; folder >= 0 && (slash = strchr(*path, '/')) != NULL;) {
        char part[NAME_MAX + 1];
        snprintf(part, sizeof part, "%.*s", (int)(slash - *path), *path);
        int inner = mkdirat(folder, part, ACCESSPERMS) != 0 && errno != EEXIST
                        ? -1
                        : openat(folder, part, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        if (folder != top) {
            close_keeping_errno(folder);
        }
        folder = inner;
        *path = slash + 1;
    }
    return folder;
}

/* The disk still has the file, so unlike an image this one is not worth an fsync. */
static bool write_new(int folder, const char *name, nd_span bytes, nd_date date)
{
    int file = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
    if (file < 0) {
        return false;
    }
    bool done = nd_host_write_open(file, bytes);
    if (done && nd_date_is_valid(date)) {
        struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, {.tv_sec = nd_date_to_time(date)}};
        futimens(file, times);
    }
    done = close(file) == 0 && done;
    int cause = errno;
    if (!done) {
        unlinkat(folder, name, 0);
    }
    errno = cause;
    return done;
}

static bool write_over(int folder, const char *name, nd_span bytes, nd_date date)
{
    char draft[DRAFT_NAME_SIZE];
    snprintf(draft, sizeof draft, ".nordisk-%ld", (long)getpid());
    if (!write_new(folder, draft, bytes, date)) {
        return false;
    }
    bool done = renameat(folder, draft, folder, name) == 0;
    int cause = errno;
    if (!done) {
        unlinkat(folder, draft, 0);
    }
    errno = cause;
    return done;
}

static bool open_target(target *target, nd_error *error)
{
    if (target->folder < 0 && nd_host_make_folder(target->path, error)) {
        target->folder = open(target->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        return target->folder >= 0 || ND_FAIL_ERRNO(error, target->path);
    }
    return target->folder >= 0;
}

static bool spare_image(const target *target, const char *path, nd_error *error)
{
    char whole[PATH_MAX];
    snprintf(whole, sizeof whole, "%s/%s", target->path, path);
    return cli_spare_image(target->image, whole, error);
}

static bool save(const char *path, const nd_entry *entry, nd_span bytes, void *context,
                 nd_error *error)
{
    target *target = context;
    if (!open_target(target, error) || (target->replaces && !spare_image(target, path, error))) {
        return false;
    }
    const char *name = path;
    int folder = descend(target->folder, &name);
    bool done =
        folder >= 0 &&
        (entry->is_folder || write_new(folder, name, bytes, entry->date) ||
         (errno == EEXIST && target->replaces && write_over(folder, name, bytes, entry->date)));
    if (!done) {
        nd_error_set(error, errno == EEXIST ? ND_EXISTS : ND_SYSTEM, "%s/%s: %s", target->path,
                     path, errno == EEXIST ? "exists already" : strerror(errno));
    }
    if (folder >= 0 && folder != target->folder) {
        close(folder);
    }
    return done;
}

static cli_status get_files(const cli_call *call, nd_image *image)
{
    nd_error error;
    const char *directory = cli_value(call, &directory_option);
    target target = {directory == NULL ? "." : directory, -1, cli_has(call, &cli_force_option),
                     call->arguments[0]};
    cli_status status = cli_extract(call, image, 1, save, &target);
    if (status != CLI_FAILED && !open_target(&target, &error)) {
        status = cli_fail(call, &error);
    }
    if (target.folder >= 0) {
        close(target.folder);
    }
    return status;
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
