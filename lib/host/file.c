/* What is the same for the files of every system. */
#include "host/mount.h"
#include "host/system.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { STEP = 64 << 10, MEBIBYTE = 1 << 20 };

static bool refuse_size(const char *path, size_t limit, nd_error *error)
{
    bool is_round = limit % MEBIBYTE == 0;
    return ND_FAIL(error, ND_TOO_LARGE, "%s: larger than the limit of %zu %s", path,
                   is_round ? limit / MEBIBYTE : limit, is_round ? "MiB" : "bytes");
}

static bool read_all(int file, const char *path, size_t limit, nd_buffer *bytes, nd_error *error)
{
    struct stat status;
    if (fstat(file, &status) != 0) {
        return ND_FAIL_ERRNO(error, path);
    }
    size_t expected = S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
    size_t total = 0;
    while (nd_max(total, expected) <= limit) {
        /* One byte more than expected lets the read that finds the end do so without growing. */
        size_t step = total <= expected && expected > 0 ? expected - total + 1 : STEP;
        uint8_t *room = nd_buffer_extend(bytes, step);
        if (room == NULL) {
            return ND_FAIL_MEMORY(error);
        }
        ssize_t count = read(file, room, (unsigned)step);
        bytes->size -= step;
        if (count == 0) {
            return true;
        }
        if (count > 0) {
            bytes->size += (size_t)count;
            total += (size_t)count;
        } else if (errno != EINTR) {
            return ND_FAIL_ERRNO(error, path);
        }
    }
    return refuse_size(path, limit, error);
}

bool nd_host_read(const char *path, size_t limit, nd_buffer *bytes, nd_error *error)
{
    int file = nd_system_open(path);
    if (file < 0) {
        return ND_FAIL_ERRNO(error, path);
    }
    bool done = read_all(file, path, limit, bytes, error);
    close(file);
    return done;
}

static bool read_at(int file, size_t offset, uint8_t *bytes, size_t count)
{
    if (lseek(file, (off_t)offset, SEEK_SET) < 0) {
        return false;
    }
    for (size_t done = 0; done < count;) {
        ssize_t step = read(file, bytes + done, (unsigned)(count - done));
        if (step == 0) {
            errno = EIO; /* the file has shrunk */
        }
        if (step <= 0 && errno != EINTR) {
            return false;
        }
        done += step < 0 ? 0 : (size_t)step;
    }
    return true;
}

static bool fetch(const nd_input *input, size_t offset, uint8_t *bytes, size_t count,
                  nd_error *error)
{
    int file = nd_system_open(input->context);
    if (file < 0) {
        return ND_FAIL_ERRNO(error, "cannot read");
    }
    bool done = read_at(file, offset, bytes, count) || ND_FAIL_ERRNO(error, "cannot read");
    close(file);
    return done;
}

nd_input nd_host_input(const char *path, size_t size)
{
    return (nd_input){.size = size, .fetch = fetch, .context = path};
}

bool nd_host_write_open(int file, nd_span bytes)
{
    while (bytes.size > 0) {
        ssize_t count = write(file, bytes.data, (unsigned)nd_min(bytes.size, ND_MOST_BYTES));
        if (count < 0 && errno != EINTR) {
            return false;
        }
        bytes = nd_span_from(bytes, count < 0 ? 0 : (size_t)count);
    }
    return true;
}

/* Zeros are passed over, so that a card image with holes keeps them. */
static bool copy_part(int file, const nd_input *input, size_t start, size_t end)
{
    nd_error ignored;
    nd_buffer scratch = {0};
    bool done = true;
    for (size_t offset = start; done && offset < end; offset += STEP) {
        nd_span step;
        done = nd_input_view(input, offset, nd_min(STEP, end - offset), &scratch, &step, &ignored);
        if (done && offset + STEP < end && nd_all_equal(step.data, step.size, 0)) {
            done = lseek(file, STEP, SEEK_CUR) >= 0;
        } else if (done) {
            done = nd_host_write_open(file, step);
        }
    }
    nd_buffer_free(&scratch);
    return done;
}

bool nd_host_fill_file(int empty, const nd_new_file *file)
{
    return copy_part(empty, &file->around, 0, file->offset) &&
           nd_host_write_open(empty, file->bytes) &&
           copy_part(empty, &file->around, file->offset + file->bytes.size, file->around.size);
}

bool nd_host_write_file(const char *path, const nd_new_file *file, nd_error *error)
{
    nd_host_kind kind = nd_host_examine(path).kind;
    if (kind == ND_HOST_NOTHING && errno != ENOENT) {
        return ND_FAIL_ERRNO(error, path);
    }
    if (kind == ND_HOST_FOLDER) {
        return ND_FAIL(error, ND_INVALID, "%s: is a folder", path);
    }
    if (!file->replaces && (kind == ND_HOST_FILE || kind == ND_HOST_DRIVE)) {
        return ND_FAIL(error, ND_EXISTS, "%s: exists already", path);
    }
    if (kind == ND_HOST_DRIVE || kind == ND_HOST_STREAM) {
        if (file->around.size > 0) {
            return ND_FAIL(error, ND_READ_ONLY, "%s: a card is changed only as an image file",
                           path);
        }
        return nd_system_write_device(path, file->bytes) || ND_FAIL_ERRNO(error, path);
    }
    /* A rename would get round the file's own protection. */
    bool exists = kind == ND_HOST_FILE;
    if ((exists && access(path, W_OK) != 0) || !nd_system_write_beside(path, file, exists)) {
        nd_error_set_errno(error, path);
        return ND_FAIL(error, error->status, "%s; nothing was written", error->message);
    }
    return true;
}

bool nd_host_write(const char *path, nd_span bytes, bool replace, nd_error *error)
{
    return nd_host_write_file(path, &(nd_new_file){.bytes = bytes, .replaces = replace}, error);
}

bool nd_host_put(const char *folder, const char *path, nd_span bytes, nd_date date, bool replace,
                 nd_error *error)
{
    if (nd_system_put(folder, path, bytes, date, replace)) {
        return true;
    }
    if (errno == EEXIST) {
        return ND_FAIL(error, ND_EXISTS, "%s/%s: exists already", folder, path);
    }
    return ND_FAIL(error, ND_SYSTEM, "%s/%s: %s", folder, path, strerror(errno));
}

bool nd_host_lock(const char *path, nd_lock *lock, nd_error *error)
{
    return nd_system_lock(path, lock) || ND_FAIL_ERRNO(error, path);
}

bool nd_host_lock_file(const char *path, nd_lock *lock, nd_error *error)
{
    nd_host_kind kind = nd_host_examine(path).kind;
    if (kind == ND_HOST_NOTHING && errno != ENOENT && errno != ENOTDIR) {
        return ND_FAIL_ERRNO(error, path);
    }
    if (kind == ND_HOST_FILE && nd_mount_has_claimed(path)) {
        return ND_FAIL(error, ND_READ_ONLY,
                       "%s: is mounted for writing; change it there, or unmount it", path);
    }
    return (kind != ND_HOST_FILE && kind != ND_HOST_DRIVE) || nd_host_lock(path, lock, error);
}

/* Shortens `path` for a while, to make the folder above it. */
static bool make_folder(char *path, nd_error *error)
{
    nd_host_kind kind = nd_host_examine(path).kind;
    if (kind != ND_HOST_NOTHING) {
        return kind == ND_HOST_FOLDER || ND_FAIL(error, ND_INVALID, "%s: not a folder", path);
    }
    char *slash = strrchr(path, '/');
    if (slash != NULL && slash != path) {
        *slash = '\0';
        bool has_parent = make_folder(path, error);
        *slash = '/';
        if (!has_parent) {
            return false;
        }
    }
    return nd_system_make_folder(path) || errno == EEXIST || ND_FAIL_ERRNO(error, path);
}

bool nd_host_make_folder(const char *path, nd_error *error)
{
    char *copy = strdup(path);
    bool done = copy != NULL ? make_folder(copy, error) : ND_FAIL_MEMORY(error);
    free(copy);
    return done;
}

static bool read_names(DIR *folder, nd_host_names *list)
{
    for (size_t capacity = 0;;) {
        errno = 0;
        const struct dirent *entry = readdir(folder);
        if (entry == NULL) {
            return errno == 0;
        }
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) {
            continue;
        }
        char **names = nd_array_grow(list->names, &capacity, list->count, sizeof *names);
        if (names == NULL) {
            return false;
        }
        list->names = names;
        names[list->count] = strdup(entry->d_name);
        if (names[list->count++] == NULL) {
            return false;
        }
    }
}

static int compare_names(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

bool nd_host_list(const char *folder, nd_host_names *list, nd_error *error)
{
    *list = (nd_host_names){0};
    DIR *opened = opendir(folder);
    if (opened == NULL) {
        return ND_FAIL_ERRNO(error, folder);
    }
    bool done = read_names(opened, list) || ND_FAIL_ERRNO(error, folder);
    closedir(opened);
    if (!done) {
        nd_host_names_free(list);
    } else if (list->count > 0) {
        qsort(list->names, list->count, sizeof *list->names, compare_names);
    }
    return done;
}

void nd_host_names_free(nd_host_names *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->names[i]);
    }
    free(list->names);
    *list = (nd_host_names){0};
}
