/*
 * All-or-nothing writes. Where the system allows, the new file has no name until it is complete and
 * synced, so that not even a kill leaves a partial file behind. It needs a name for an instant to
 * replace another; if a kill strikes just then, the next such write in the folder clears it away.
 */
#include "host/file.h"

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

/* A new file on its way to its place. */
typedef struct draft {
    int folder;
    int file;
    bool has_name;
    char name[DRAFT_NAME_SIZE];
} draft;

bool nd_host_write_open(int file, nd_span bytes)
{
    while (bytes.size > 0) {
        ssize_t count = write(file, bytes.data, bytes.size);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        bytes = nd_span_from(bytes, count < 0 ? 0 : (size_t)count);
    }
    return true;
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

static bool open_draft(draft *draft)
{
    /* The folder's descriptor tells this write from others of the same process. */
    snprintf(draft->name, sizeof draft->name, DRAFT_PREFIX "%ld-%d", (long)getpid(), draft->folder);
    unlinkat(draft->folder, draft->name, 0);
#ifdef O_TMPFILE
    if (access("/proc/self/fd", F_OK) == 0) {
        draft->file = openat(draft->folder, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, DEFFILEMODE);
    }
#endif
    if (draft->file < 0) {
        draft->file = openat(draft->folder, draft->name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC,
                             DEFFILEMODE);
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
    mode_t mode = old->st_mode & ALLPERMS;
    if (fchown(draft->file, old->st_uid, old->st_gid) != 0 &&
        fchown(draft->file, (uid_t)-1, old->st_gid) != 0) {
        mode &= ACCESSPERMS;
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

/* `old` is the file to replace, or NULL. */
static bool write_beside(const char *target, const nd_new_file *file, const struct stat *old)
{
    draft draft = {.folder = open_folder_of(target), .file = -1};
    bool done = draft.folder >= 0 && open_draft(&draft);
    if (done && (old != NULL || draft.has_name)) {
        remove_abandoned_drafts(draft.folder);
    }
    if (done && old != NULL) {
        inherit(&draft, old);
    }
    done = done && nd_host_write_open(draft.file, file->bytes) && fsync(draft.file) == 0 &&
           publish(&draft, nd_path_name(target), file->replaces);

    int cause = errno;
    if (draft.has_name) {
        unlinkat(draft.folder, draft.name, 0);
    }
    if (done && file->lock != NULL && nd_lock_is_held(file->lock)) {
        nd_lock_release(file->lock);
        *file->lock = nd_host_lock_of(draft.file);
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

/* Ctrl-C has to wait until the draft is in place or gone. */
static bool write_undisturbed(const char *target, const nd_new_file *file, const struct stat *old)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    bool done = write_beside(target, file, old);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return done;
}

static bool write_device(const char *path, nd_span bytes, nd_error *error)
{
    int file = open(path, O_WRONLY | O_CLOEXEC);
    /* A floppy reports a bad sector only when it is synced; a pipe cannot be synced. */
    bool done =
        (file >= 0 && nd_host_write_open(file, bytes) && (fsync(file) == 0 || errno == EINVAL)) ||
        ND_FAIL_ERRNO(error, path);
    if (file >= 0) {
        close(file);
    }
    return done;
}

bool nd_host_write_file(const char *path, const nd_new_file *file, nd_error *error)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && errno != ENOENT) {
        return ND_FAIL_ERRNO(error, path);
    }
    if (exists && S_ISDIR(old.st_mode)) {
        return ND_FAIL(error, ND_INVALID, "%s: is a folder", path);
    }
    if (exists && !file->replaces && (S_ISREG(old.st_mode) || S_ISBLK(old.st_mode))) {
        return ND_FAIL(error, ND_EXISTS, "%s: exists already", path);
    }
    if (exists && !S_ISREG(old.st_mode)) {
        return write_device(path, file->bytes, error);
    }
    /* A rename would get round the file's own protection. */
    char target[PATH_MAX];
    if ((exists && access(path, W_OK) != 0) || !follow_links(path, target) ||
        !write_undisturbed(target, file, exists ? &old : NULL)) {
        nd_error_set_errno(error, path);
        return ND_FAIL(error, error->status, "%s; nothing was written", error->message);
    }
    return true;
}

bool nd_host_write(const char *path, nd_span bytes, bool replace, nd_error *error)
{
    return nd_host_write_file(path, &(nd_new_file){.bytes = bytes, .replaces = replace}, error);
}
