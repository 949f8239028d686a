/* Looking at files, and mapping and locking them. */
#include "host/system.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

nd_host_status nd_host_examine(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return (nd_host_status){.kind = ND_HOST_NOTHING};
    }
    if (S_ISREG(status.st_mode)) {
        return (nd_host_status){.kind = ND_HOST_FILE, .size = status.st_size};
    }
    if (S_ISDIR(status.st_mode)) {
        return (nd_host_status){.kind = ND_HOST_FOLDER};
    }
    return (nd_host_status){.kind = S_ISBLK(status.st_mode) ? ND_HOST_DRIVE : ND_HOST_STREAM};
}

bool nd_system_is_link(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

static bool is_same(const struct stat *left, const struct stat *right)
{
    return left->st_dev == right->st_dev && left->st_ino == right->st_ino;
}

bool nd_host_same_file(const char *left, const char *right)
{
    struct stat first;
    struct stat second;
    return stat(left, &first) == 0 && stat(right, &second) == 0 && is_same(&first, &second);
}

int nd_system_open(const char *path)
{
    return open(path, O_RDONLY | O_CLOEXEC);
}

static void unmap(void *data, size_t size)
{
    munmap(data, size);
}

bool nd_host_map(const char *path, size_t limit, nd_buffer *bytes)
{
    /* Opening a pipe only to close it again would end its writer. */
    int file = nd_host_is_file(path) ? nd_system_open(path) : -1;
    if (file < 0) {
        return false;
    }
    struct stat status;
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

static void unlock(intptr_t file)
{
    close((int)file);
}

nd_lock nd_system_lock_of(int file)
{
    return (nd_lock){.release = unlock, .handle = file};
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
        if (is_same(&locked, &named)) {
            return file;
        }
        close(file); /* the writer that we waited for has put a new file in its place */
    }
}
