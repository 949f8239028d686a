/*
 * A set on the host: a file for each chip. The chips only work together, so a new set is put
 * together in a hidden folder, which then changes places with the old one in a single step.
 */
#include "rom/promdisk_layout.h"

#include "base/file.h"
#include "source/source.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NO_SOCKET = ND_PROMDISK_SOCKETS };

static const char draft_suffix[] = ".nordisk-draft";

typedef char path_text[PATH_MAX];

const char *nd_promdisk_file_name(unsigned socket, char name[ND_PROMDISK_FILE_NAME_SIZE])
{
    snprintf(name, ND_PROMDISK_FILE_NAME_SIZE, "eprom%02u.bin", socket);
    return name;
}

/* In any letter case, since a set may have been through a DOS machine with a programmer. */
static unsigned socket_of(const char *name)
{
    char wanted[ND_PROMDISK_FILE_NAME_SIZE];
    unsigned socket = 0;
    while (socket < NO_SOCKET && strcasecmp(name, nd_promdisk_file_name(socket, wanted)) != 0) {
        socket++;
    }
    return socket;
}

static bool join(path_text path, const char *folder, const char *name, nd_error *error)
{
    const char *slash = nd_path_name(folder)[0] == '\0' ? "" : "/";
    return snprintf(path, PATH_MAX, "%s%s%s", folder, slash, name) < PATH_MAX ||
           ND_FAIL(error, ND_INVALID, "%s: the path is too long", folder);
}

/* The next name in a folder, but for . and ..; NULL at the end. */
static const char *next_name(DIR *folder)
{
    const struct dirent *entry = readdir(folder);
    while (entry != NULL && (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)) {
        entry = readdir(folder);
    }
    return entry != NULL ? entry->d_name : NULL;
}

typedef struct loading {
    nd_promdisk *set;
    nd_error *error;
    bool has_chips;
} loading;

static bool take_chip(nd_source *source, const nd_error *failure, void *context)
{
    loading *loading = context;
    if (failure != NULL) {
        *loading->error = *failure;
        return false;
    }
    unsigned socket = socket_of(nd_path_name(source->path));
    if (socket == NO_SOCKET) {
        return true;
    }
    if (loading->set->chips[socket].size > 0) {
        return ND_FAIL(loading->error, ND_AMBIGUOUS,
                       "%s: a second chip for socket %u; name the folder of one set", source->path,
                       socket);
    }
    if (source->bytes.size == 0) {
        return ND_FAIL(loading->error, ND_BAD_FORMAT, "%s: the file is empty", source->path);
    }
    loading->set->chips[socket] = source->bytes;
    source->bytes = (nd_buffer){0};
    loading->has_chips = true;
    return true;
}

static bool load_folder(const char *path, DIR *folder, loading *loading)
{
    bool done = true;
    for (const char *name = next_name(folder); done && name != NULL; name = next_name(folder)) {
        path_text file;
        nd_source source = {.path = file};
        done = socket_of(name) == NO_SOCKET ||
               (join(file, path, name, loading->error) &&
                nd_host_read(file, ND_MOST_BYTES, &source.bytes, loading->error) &&
                take_chip(&source, NULL, loading));
        nd_buffer_free(&source.bytes);
    }
    return done;
}

bool nd_promdisk_load(const char *path, nd_promdisk *set, nd_error *error)
{
    loading loading = {.set = set, .error = error};
    DIR *folder = opendir(path);
    bool done = folder != NULL ? load_folder(path, folder, &loading)
                               : nd_source_list(path, take_chip, &loading);
    if (folder != NULL) {
        closedir(folder);
    }
    done = done && (loading.has_chips ||
                    ND_FAIL(error, ND_NOT_FOUND,
                            "%s: no EPROM set: it has none of eprom00.bin to eprom13.bin", path));
    if (!done) {
        nd_promdisk_free(set);
    }
    return done;
}

typedef struct site {
    path_text folder; /* with links followed */
    path_text parent;
    path_text draft;
    bool exists;
    struct stat status;
} site;

static bool locate(const char *folder, site *site, nd_error *error)
{
    site->exists = realpath(folder, site->folder) != NULL;
    if (!site->exists && (errno != ENOENT || folder[0] == '\0')) {
        return ND_FAIL_ERRNO(error, folder);
    }
    if (!site->exists) {
        size_t length = strlen(folder);
        while (folder[length - 1] == '/') {
            length--;
        }
        snprintf(site->folder, PATH_MAX, "%s%.*s", folder[0] == '/' ? "" : "./", (int)length,
                 folder);
    } else if (stat(site->folder, &site->status) != 0 || !S_ISDIR(site->status.st_mode)) {
        return ND_FAIL(error, ND_READ_ONLY, "%s: not a folder; a set is written only to one",
                       folder);
    }
    const char *name = nd_path_name(site->folder);
    char draft[NAME_MAX + 1];
    snprintf(site->parent, PATH_MAX, "%.*s", (int)(name - site->folder), site->folder);
    snprintf(draft, sizeof draft, ".%.*s%s", (int)(NAME_MAX - sizeof draft_suffix), name,
             draft_suffix);
    return join(site->draft, site->parent, draft, error);
}

/* The folder itself is exchanged, or does not exist yet, so the lock is on its parent. */
int nd_promdisk_lock(const char *folder, nd_error *error)
{
    site site;
    return locate(folder, &site, error) && nd_host_make_folder(site.parent, error)
               ? nd_host_lock(site.parent, error)
               : -1;
}

/* A draft holds chips, and second names for the other files of the folder. */
static void remove_draft(const site *site)
{
    int handle = open(site->draft, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *draft = handle < 0 ? NULL : fdopendir(handle);
    if (draft == NULL) {
        return;
    }
    for (const char *name = next_name(draft); name != NULL; name = next_name(draft)) {
        unlinkat(handle, name, 0);
    }
    closedir(draft);
    rmdir(site->draft);
}

static bool check_replaceable(const site *site, const char *given, bool replace, nd_error *error)
{
    DIR *folder = access(site->folder, W_OK) == 0 ? opendir(site->folder) : NULL;
    if (folder == NULL) {
        return ND_FAIL_ERRNO(error, given);
    }
    bool done = true;
    for (const char *name = next_name(folder); done && name != NULL; name = next_name(folder)) {
        path_text path;
        done = socket_of(name) == NO_SOCKET ||
               (join(path, given, name, error) &&
                (replace || ND_FAIL(error, ND_EXISTS, "%s: holds an EPROM set already", given)) &&
                (access(path, W_OK) == 0 || ND_FAIL_ERRNO(error, path)));
    }
    closedir(folder);
    return done;
}

/* Gives all but the chips of one folder a second name in another. Fails at a subfolder. */
static bool link_other_files(const char *from, const char *to)
{
    DIR *folder = opendir(from);
    if (folder == NULL) {
        return false;
    }
    bool done = true;
    for (const char *name = next_name(folder); done && name != NULL; name = next_name(folder)) {
        nd_error ignored;
        path_text twin;
        done = socket_of(name) != NO_SOCKET ||
               (join(twin, to, name, &ignored) &&
                (linkat(dirfd(folder), name, AT_FDCWD, twin, 0) == 0 || errno == EEXIST));
    }
    closedir(folder);
    return done;
}

/* Makes the draft a twin of the folder without its chips, if it can be one. */
static bool make_twin(const site *site)
{
    struct stat status;
    if (stat(".", &status) == 0 && status.st_dev == site->status.st_dev &&
        status.st_ino == site->status.st_ino) {
        return false; /* the user's shell would be left in a folder that is gone */
    }
    return mkdir(site->draft, S_IRWXU) == 0 &&
           chown(site->draft, site->status.st_uid, site->status.st_gid) == 0 &&
           chmod(site->draft, site->status.st_mode & ALLPERMS) == 0 &&
           stat(site->draft, &status) == 0 && status.st_dev == site->status.st_dev &&
           link_other_files(site->folder, site->draft);
}

/* A chip keeps its mode; and if it has not changed, its date, which shows what needs burning. */
static bool write_chip(const site *site, unsigned socket, nd_span bytes, nd_error *error)
{
    char name[ND_PROMDISK_FILE_NAME_SIZE];
    path_text old_path;
    path_text new_path;
    if (!join(old_path, site->folder, nd_promdisk_file_name(socket, name), error) ||
        !join(new_path, site->draft, name, error)) {
        return false;
    }
    struct stat status;
    nd_buffer old = {0};
    bool is_same = lstat(old_path, &status) == 0 && S_ISREG(status.st_mode) &&
                   link(old_path, new_path) == 0 &&
                   nd_host_read(new_path, bytes.size, &old, error) &&
                   nd_span_equal(nd_buffer_span(&old), bytes);
    nd_buffer_free(&old);
    return is_same || nd_host_write(new_path, bytes, true, error);
}

static bool write_chips(const site *site, const nd_promdisk *set, nd_error *error)
{
    for (unsigned socket = 0; socket < ND_PROMDISK_SOCKETS; socket++) {
        nd_span bytes = nd_buffer_span(&set->chips[socket]);
        if (bytes.size > 0 && !write_chip(site, socket, bytes, error)) {
            return false;
        }
    }
    return true;
}

static bool remove_stale_chips(const site *site, const nd_promdisk *set, nd_error *error)
{
    DIR *folder = opendir(site->folder);
    if (folder == NULL) {
        return ND_FAIL_ERRNO(error, site->folder);
    }
    bool done = true;
    for (const char *name = next_name(folder); done && name != NULL; name = next_name(folder)) {
        char wanted[ND_PROMDISK_FILE_NAME_SIZE];
        unsigned socket = socket_of(name);
        bool stays =
            socket == NO_SOCKET || (set->chips[socket].size > 0 &&
                                    strcmp(name, nd_promdisk_file_name(socket, wanted)) == 0);
        done = stays || unlinkat(dirfd(folder), name, 0) == 0 || ND_FAIL_ERRNO(error, site->folder);
    }
    closedir(folder);
    return done;
}

/* For a folder that cannot be exchanged. Socket 12, with the catalogue, follows what it lists. */
static bool move_chips(const site *site, const nd_promdisk *set, nd_error *error)
{
    bool done = remove_stale_chips(site, set, error);
    for (unsigned socket = 0; done && socket < ND_PROMDISK_SOCKETS; socket++) {
        char name[ND_PROMDISK_FILE_NAME_SIZE];
        path_text from;
        path_text to;
        done = set->chips[socket].size == 0 ||
               (join(from, site->draft, nd_promdisk_file_name(socket, name), error) &&
                join(to, site->folder, name, error) &&
                (rename(from, to) == 0 || ND_FAIL_ERRNO(error, to)));
    }
    return done;
}

static bool exchange(const site *site)
{
#ifdef RENAME_EXCHANGE
    return renameat2(AT_FDCWD, site->draft, AT_FDCWD, site->folder, RENAME_EXCHANGE) == 0;
#else
    (void)site;
    return false;
#endif
}

static bool save_new(const site *site, const nd_promdisk *set, nd_error *error)
{
    return (mkdir(site->draft, ACCESSPERMS) == 0 || ND_FAIL_ERRNO(error, site->folder)) &&
           write_chips(site, set, error) &&
           (rename(site->draft, site->folder) == 0 || ND_FAIL_ERRNO(error, site->folder));
}

static bool save_over(site *site, const nd_promdisk *set, nd_error *error)
{
    if (make_twin(site)) {
        if (!write_chips(site, set, error)) {
            return false;
        }
        if (exchange(site)) {
            link_other_files(site->draft, site->folder); /* any that appeared meanwhile */
            return true;
        }
    }
    remove_draft(site);
    if (!join(site->draft, site->folder, draft_suffix, error)) {
        return false;
    }
    remove_draft(site);
    return (mkdir(site->draft, ACCESSPERMS) == 0 || ND_FAIL_ERRNO(error, site->folder)) &&
           write_chips(site, set, error) && move_chips(site, set, error);
}

static void sync_folder(const char *path)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

bool nd_promdisk_save(const char *folder, const nd_promdisk *set, bool replace, nd_error *error)
{
    site site;
    if (!locate(folder, &site, error) ||
        (site.exists && !check_replaceable(&site, folder, replace, error))) {
        return false;
    }
    /* Ctrl-C has to wait until the draft is in place or gone. One that a kill left goes now. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    remove_draft(&site);
    bool done = site.exists ? save_over(&site, set, error) : save_new(&site, set, error);
    sync_folder(site.folder);
    sync_folder(site.parent);
    remove_draft(&site);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return done;
}
