/* Looking at files, and mapping them. */
#include "host/system.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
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

bool nd_system_resolve(const char *path, char whole[ND_SYSTEM_PATH_SIZE])
{
    char *resolved = realpath(path, NULL);
    if (resolved == NULL) {
        return false;
    }
    snprintf(whole, ND_SYSTEM_PATH_SIZE, "%s", resolved);
    free(resolved);
    return true;
}

bool nd_host_same_file(const char *left, const char *right)
{
    struct stat first;
    struct stat second;
    return stat(left, &first) == 0 && stat(right, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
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
