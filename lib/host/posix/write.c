/*
 * Locks, and all-or-nothing writes. Where the system allows, the new file has no name until it is
 * complete and synced, so that not even a kill leaves a partial file behind. It needs a name for an
 * instant to replace another; if a kill strikes just then, the next such write in the folder clears
 * it away.
 */
#include "host/system.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define DRAFT_PREFIX ".nordisk-draft-"

enum { MOST_LINKS = 40, DRAFT_NAME_SIZE = 64 };
enum { FILE_MODE = 0666, ACCESS_BITS = 0777, MODE_BITS = 07777 };

/* A new file on its way to its place. */
typedef struct draft {
    int folder;
    int file;
    bool has_name;
    char name[DRAFT_NAME_SIZE];
} draft;

static void unlock(intptr_t file)
{
    close((int)file);
}

bool nd_system_lock(const char *path, nd_lock *lock)
{
    for (;;) {
        /* NFS gives an exclusive lock only to a writer; a folder opens only for reading. */
        int file = open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK);
        if (file < 0) {
            file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
        }
        if (file < 0) {
            return false;
        }
        struct stat locked;
        struct stat named;
        if (flock(file, LOCK_EX) != 0 || fstat(file, &locked) != 0 || stat(path, &named) != 0) {
            int cause = errno;
            close(file);
            errno = cause;
            return false;
        }
        if (locked.st_dev == named.st_dev && locked.st_ino == named.st_ino) {
            *lock = (nd_lock){.release = unlock, .handle = file};
            return true;
        }
        close(file); /* the writer that we waited for has put a new file in its place */
    }
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static bool follow_links(const char *path, char target[PATH_MAX])
{
    size_t length = (size_t)snprintf(target, PATH_MAX, "%s", path);
    for (unsigned links = 0; links < MOST_LINKS && length < PATH_MAX; links++) {
        char link[PATH_MAX];
        ssize_t count = readlink(target, link, sizeof link);
        if (count <= 0) {
            return true;
        }
        size_t start = link[0] == '/' ? 0 : (size_t)(nd_path_name(target) - target);
        length =
            start + (size_t)snprintf(target + start, PATH_MAX - start, "%.*s", (int)count, link);
    }
    errno = length < PATH_MAX ? ELOOP : ENAMETOOLONG;
    return false;
}

static int open_folder_of(const char *path)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(nd_path_name(path) - path), path);
    return open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

/* A writer in another container or on another host has no process here, but holds the lock. */
static bool is_abandoned(int folder, const char *name)
{
    if (!nd_span_starts_with(nd_span_of_text(name), DRAFT_PREFIX)) {
        return false;
    }
    char *end = NULL;
    long writer = strtol(name + strlen(DRAFT_PREFIX), &end, 10);
    if (*end != '-' || writer <= 0 || writer > INT_MAX || kill((pid_t)writer, 0) == 0 ||
        errno != ESRCH) {
        return false;
    }
    int file = openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    bool is_free = file >= 0 && flock(file, LOCK_SH | LOCK_NB) == 0;
    if (file >= 0) {
        close(file);
    }
    return is_free;
}

static void remove_abandoned_drafts(int folder)
{
    int copy = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *listing = copy >= 0 ? fdopendir(copy) : NULL;
    if (listing != NULL) {
        for (struct dirent *entry = readdir(listing); entry != NULL; entry = readdir(listing)) {
            if (is_abandoned(folder, entry->d_name)) {
                unlinkat(folder, entry->d_name, 0);
            }
        }
        closedir(listing);
    } else if (copy >= 0) {
        close(copy);
    }
}

static bool open_draft(draft *draft, mode_t mode)
{
    /* The folder's descriptor tells this write from others of the same process. */
    snprintf(draft->name, sizeof draft->name, DRAFT_PREFIX "%ld-%d", (long)getpid(), draft->folder);
    unlinkat(draft->folder, draft->name, 0);
#ifdef O_TMPFILE
    if (access("/proc/self/fd", F_OK) == 0) {
        draft->file = openat(draft->folder, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
    }
#endif
    if (draft->file < 0) {
        draft->file =
            openat(draft->folder, draft->name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
        draft->has_name = draft->file >= 0;
    }
    if (draft->file >= 0) {
        flock(draft->file, LOCK_EX | LOCK_NB);
    }
    return draft->file >= 0;
}

static bool link_nameless(const draft *draft, const char *name)
{
    char open_file[DRAFT_NAME_SIZE];
    snprintf(open_file, sizeof open_file, "/proc/self/fd/%d", draft->file);
    return linkat(AT_FDCWD, open_file, draft->folder, name, AT_SYMLINK_FOLLOW) == 0;
}

/* Giving a file away takes privileges, and some file systems have no modes: neither matters. */
static void inherit(const draft *draft, const struct stat *old)
{
    mode_t mode = old->st_mode & MODE_BITS;
    if (fchown(draft->file, old->st_uid, old->st_gid) != 0 &&
        fchown(draft->file, (uid_t)-1, old->st_gid) != 0) {
        mode &= ACCESS_BITS;
    }
    fchmod(draft->file, mode);
}

static bool publish(draft *draft, const char *name, bool replace)
{
    if (!draft->has_name) {
        bool is_linked = link_nameless(draft, name);
        if (is_linked || !replace || errno != EEXIST) {
            return is_linked;
        }
    }
    /* Unlike a rename, a link cannot replace what has appeared meanwhile; but FAT has none. */
    if (!replace) {
        bool is_linked = linkat(draft->folder, draft->name, draft->folder, name, 0) == 0;
        if (is_linked || errno == EEXIST) {
            return is_linked;
        }
    }
    draft->has_name = draft->has_name || link_nameless(draft, draft->name);
    if (!draft->has_name || renameat(draft->folder, draft->name, draft->folder, name) != 0) {
        return false;
    }
    draft->has_name = false;
    return true;
}

typedef struct job {
    const char *target;
    const nd_new_file *file;
    const struct stat *old; /* the file to replace, or NULL */
} job;

static bool write_beside(void *context)
{
    const char *target = ((const job *)context)->target;
    const nd_new_file *file = ((const job *)context)->file;
    const struct stat *old = ((const job *)context)->old;
    struct stat model = {.st_mode = FILE_MODE};
    if (file->like != NULL && stat(file->like, &model) != 0) {
        return false;
    }
    draft draft = {.folder = open_folder_of(target), .file = -1};
    bool done = draft.folder >= 0 && open_draft(&draft, model.st_mode & FILE_MODE);
    if (done && (old != NULL || draft.has_name)) {
        remove_abandoned_drafts(draft.folder);
    }
    if (done && old != NULL) {
        inherit(&draft, old);
    }
    done = done && nd_host_fill_file(draft.file, file) && fsync(draft.file) == 0 &&
           publish(&draft, nd_path_name(target), file->replaces);

    int cause = errno;
    if (draft.has_name) {
        unlinkat(draft.folder, draft.name, 0);
    }
    if (done && file->lock != NULL && nd_lock_is_held(file->lock)) {
        nd_lock_release(file->lock);
        *file->lock = (nd_lock){.release = unlock, .handle = draft.file};
    } else if (draft.file >= 0) {
        close(draft.file);
    }
    if (draft.folder >= 0) {
        fsync(draft.folder); /* the file is whole either way, and not every system can do this */
        close(draft.folder);
    }
    errno = cause;
    return done;
}

bool nd_system_write_beside(const char *path, const nd_new_file *file, bool exists)
{
    struct stat old;
    char target[PATH_MAX];
    if ((exists && stat(path, &old) != 0) || !follow_links(path, target)) {
        return false;
    }
    return nd_system_undisturbed(write_beside, &(job){target, file, exists ? &old : NULL});
}

bool nd_system_write_device(const char *path, nd_span bytes)
{
    int file = open(path, O_WRONLY | O_CLOEXEC);
    if (file < 0) {
        return false;
    }
    /* A floppy reports a bad sector only when it is synced; a pipe cannot be synced. */
    bool done = nd_host_write_open(file, bytes) &&
                (fsync(file) == 0 || errno == EINVAL || errno == ENOTSUP || errno == ENODEV);
    int cause = errno;
    close(file);
    errno = cause;
    return done;
}
