/* Making folders, filling them and exchanging them. */
#include "host/system.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/syscall.h>
#endif

/* The umask takes away from these. */
enum { FOLDER_MODE = 0777, FILE_MODE = 0666 };
enum { MODE_BITS = 07777, NAME_SIZE = 256 };

bool nd_system_make_folder(const char *path)
{
    return mkdir(path, FOLDER_MODE) == 0;
}

static void close_keeping_errno(int file)
{
    int cause = errno;
    close(file);
    errno = cause;
}

static void remove_keeping_errno(int folder, const char *name)
{
    int cause = errno;
    unlinkat(folder, name, 0);
    errno = cause;
}

/* Makes and opens each folder of the path, through no symbolic link. Leaves the name in `path`. */
static int descend(const char *top, const char **path)
{
    int folder = open(top, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    for (const char *slash = NULL; folder >= 0 && (slash = strchr(*path, '/')) != NULL;) {
        char part[NAME_SIZE];
        snprintf(part, sizeof part, "%.*s", (int)(slash - *path), *path);
        int inner = mkdirat(folder, part, FOLDER_MODE) != 0 && errno != EEXIST
                        ? -1
                        : openat(folder, part, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        close_keeping_errno(folder);
        folder = inner;
        *path = slash + 1;
    }
    return folder;
}

static bool write_new(int folder, const char *name, nd_span bytes, nd_date date)
{
    int file = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);
    if (file < 0) {
        return false;
    }
    bool done = nd_host_write_open(file, bytes);
    if (done && nd_date_is_valid(date)) {
        struct timespec times[] = {{.tv_nsec = UTIME_OMIT},
                                   {.tv_sec = (time_t)nd_date_to_time(date)}};
        futimens(file, times);
    }
    if (close(file) != 0 || !done) {
        remove_keeping_errno(folder, name);
        return false;
    }
    return true;
}

static bool write_over(int folder, const char *name, nd_span bytes, nd_date date)
{
    /* The folder's descriptor tells this write from others of the same process. */
    char draft[NAME_SIZE];
    snprintf(draft, sizeof draft, ".nordisk-%ld-%d", (long)getpid(), folder);
    if (!write_new(folder, draft, bytes, date)) {
        return false;
    }
    if (renameat(folder, draft, folder, name) != 0) {
        remove_keeping_errno(folder, draft);
        return false;
    }
    return true;
}

bool nd_system_put(const char *folder, const char *path, nd_span bytes, nd_date date, bool replace)
{
    const char *name = path;
    int inner = descend(folder, &name);
    if (inner < 0) {
        return false;
    }
    bool done = name[0] == '\0' || write_new(inner, name, bytes, date) ||
                (errno == EEXIST && replace && write_over(inner, name, bytes, date));
    close_keeping_errno(inner);
    return done;
}

void nd_system_sync_folder(const char *path)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

bool nd_system_rename(const char *from, const char *to)
{
    return rename(from, to) == 0;
}

bool nd_system_link(const char *from, const char *to)
{
    return linkat(AT_FDCWD, from, AT_FDCWD, to, 0) == 0;
}

bool nd_system_make_twin(const char *folder, const char *twin)
{
    struct stat model;
    struct stat made;
    return stat(folder, &model) == 0 && mkdir(twin, S_IRWXU) == 0 &&
           chown(twin, model.st_uid, model.st_gid) == 0 &&
           chmod(twin, model.st_mode & MODE_BITS) == 0 && stat(twin, &made) == 0 &&
           made.st_dev == model.st_dev;
}

bool nd_system_exchange(const char *left, const char *right)
{
#if defined(SYS_renameat2)
    /* Not every C library has a function for it. */
    enum { EXCHANGE = 1 << 1 };
    return syscall(SYS_renameat2, AT_FDCWD, left, AT_FDCWD, right, EXCHANGE) == 0;
#elif defined(RENAME_SWAP)
    return renamex_np(left, right, RENAME_SWAP) == 0;
#else
    (void)left;
    (void)right;
    return false;
#endif
}
