/* Reading and locking files. Writing is in file_write.c. */
#include "host/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_STEP = 64 << 10, MEBIBYTE = 1 << 20 };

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
        size_t step = total <= expected && expected > 0 ? expected - total + 1 : READ_STEP;
        uint8_t *room = nd_buffer_extend(bytes, step);
        if (room == NULL) {
            return ND_FAIL_MEMORY(error);
        }
        ssize_t count = read(file, room, step);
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
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return ND_FAIL_ERRNO(error, path);
    }
    bool done = read_all(file, path, limit, bytes, error);
    close(file);
    return done;
}

static void unmap(void *data, size_t size)
{
    munmap(data, size);
}

bool nd_host_map(const char *path, size_t limit, nd_buffer *bytes)
{
    /* Opening a pipe only to close it again would end its writer. */
    struct stat status;
    int file =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) {
        return false;
    }
    size_t size =
        fstat(file, &status) == 0 && status.st_size <= (off_t)limit ? (size_t)status.st_size : 0;
    void *data =
        size == 0 ? MAP_FAILED : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);
    close(file);
    if (data != MAP_FAILED) {
        *bytes = (nd_buffer){.data = data, .size = size, .capacity = size, .release = unmap};
    }
    return data != MAP_FAILED;
}

static bool read_at(int file, size_t offset, uint8_t *bytes, size_t count, nd_error *error)
{
    for (size_t done = 0; done < count;) {
        ssize_t step = pread(file, bytes + done, count - done, (off_t)(offset + done));
        if (step == 0) {
            return ND_FAIL(error, ND_SYSTEM, "cannot read: the file has shrunk");
        }
        if (step < 0 && errno != EINTR) {
            return ND_FAIL_ERRNO(error, "cannot read");
        }
        done += step < 0 ? 0 : (size_t)step;
    }
    return true;
}

static bool fetch(const nd_input *input, size_t offset, uint8_t *bytes, size_t count,
                  nd_error *error)
{
    int file = open(input->context, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return ND_FAIL_ERRNO(error, "cannot read");
    }
    bool done = read_at(file, offset, bytes, count, error);
    close(file);
    return done;
}

nd_input nd_host_input(const char *path, size_t size)
{
    return (nd_input){.size = size, .fetch = fetch, .context = path};
}

int nd_host_lock(const char *path, nd_error *error)
{
    for (;;) {
        /* NFS gives an exclusive lock only to a writer; a folder opens only for reading. */
        int file = open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK);
        if (file < 0) {
            file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
        }
        struct stat locked;
        struct stat named;
        if (file < 0 || flock(file, LOCK_EX) != 0 || fstat(file, &locked) != 0 ||
            stat(path, &named) != 0) {
            nd_error_set_errno(error, path);
            if (file >= 0) {
                close(file);
            }
            return -1;
        }
        if (locked.st_dev == named.st_dev && locked.st_ino == named.st_ino) {
            return file;
        }
        close(file); /* the writer that we waited for has put a new file in its place */
    }
}

static void unlock(intptr_t file)
{
    close((int)file);
}

nd_lock nd_host_lock_of(int file)
{
    return (nd_lock){.release = unlock, .handle = file};
}

bool nd_host_lock_file(const char *path, nd_lock *lock, nd_error *error)
{
    struct stat status;
    if (stat(path, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISBLK(status.st_mode))) {
        return true;
    }
    int file = nd_host_lock(path, error);
    if (file >= 0) {
        *lock = nd_host_lock_of(file);
    }
    return file >= 0;
}

bool nd_host_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool nd_host_same_file(const char *left, const char *right)
{
    struct stat first;
    struct stat second;
    return stat(left, &first) == 0 && stat(right, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool make_one_folder(const char *path, nd_error *error)
{
    struct stat status;
    if (stat(path, &status) == 0) {
        return S_ISDIR(status.st_mode) || ND_FAIL(error, ND_INVALID, "%s: not a folder", path);
    }
    return mkdir(path, ACCESSPERMS) == 0 || errno == EEXIST || ND_FAIL_ERRNO(error, path);
}

bool nd_host_make_folder(const char *path, nd_error *error)
{
    char *partial = strdup(path);
    if (partial == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    bool done = true;
    for (size_t i = 1; done && path[0] != '\0' && path[i] != '\0'; i++) {
        if (path[i] == '/') {
            partial[i] = '\0';
            done = make_one_folder(partial, error);
            partial[i] = '/';
        }
    }
    free(partial);
    return done && make_one_folder(path, error);
}
