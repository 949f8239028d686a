/*
 * A set on the host: a file for each chip. The chips only work together, so a new set is put
 * together in a hidden folder, which then changes places with the old one in a single step.
 */
#include "host/promdisk.h"

#include "host/file.h"
#include "host/source.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NO_SOCKET = ND_PROMDISK_SOCKETS };

static const char draft_suffix[] = ".nordisk-draft";

typedef char path_text[PATH_MAX];

static bool join(path_text path, const char *folder, const char *name, nd_error *error)
{
    const char *slash = nd_path_name(folder)[0] == '\0' ? "" : "/";
    return snprintf(path, PATH_MAX, "%s%s%s", folder, slash, name) < PATH_MAX ||
           ND_FAIL(error, ND_INVALID, "%s: the path is too long", folder);
}

/* The names in a folder, read at once so that a failure cannot pass for the end of them. */
typedef struct names {
    struct dirent **entries;
    int count;
} names;

static int is_chip(const struct dirent *entry)
{
    return nd_promdisk_socket_of(entry->d_name) != NO_SOCKET;
}

static int is_not_dots(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static bool read_names(const char *folder, int (*wanted)(const struct dirent *), names *names,
                       nd_error *error)
{
    names->entries = NULL;
    names->count = scandir(folder, &names->entries, wanted, alphasort);
    return names->count >= 0 || ND_FAIL_ERRNO(error, folder);
}

static void free_names(names *names)
{
    for (int i = 0; i < names->count; i++) {
        free(names->entries[i]);
    }
    free(names->entries);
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
    unsigned socket = nd_promdisk_socket_of(nd_path_name(source->path));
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

static bool load_folder(const char *folder, loading *loading)
{
    names chips;
    bool done = read_names(folder, is_chip, &chips, loading->error);
    for (int i = 0; done && i < chips.count; i++) {
        path_text path;
        nd_source source = {.path = path};
        done = join(path, folder, chips.entries[i]->d_name, loading->error) &&
               nd_host_read(path, ND_MOST_BYTES, &source.bytes, loading->error) &&
               take_chip(&source, NULL, loading);
        nd_buffer_free(&source.bytes);
    }
    free_names(&chips);
    return done;
}

bool nd_promdisk_is_folder(const char *path)
{
    nd_error ignored;
    names chips;
    bool has_chips = read_names(path, is_chip, &chips, &ignored) && chips.count > 0;
    free_names(&chips);
    return has_chips;
}

bool nd_promdisk_load(const char *path, nd_promdisk *set, nd_error *error)
{
    loading loading = {.set = set, .error = error};
    struct stat status;
    bool is_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode);
    bool done = is_folder ? load_folder(path, &loading) : nd_source_list(path, take_chip, &loading);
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
bool nd_promdisk_lock(const char *folder, nd_lock *lock, nd_error *error)
{
    site site;
    if (!locate(folder, &site, error) || !nd_host_make_folder(site.parent, error)) {
        return false;
    }
    int file = nd_host_lock(site.parent, error);
    if (file >= 0) {
        *lock = nd_host_lock_of(file);
    }
    return file >= 0;
}

bool nd_promdisk_open(const char *folder, nd_lock *lock, nd_promdisk *set, nd_error *error)
{
    if (access(folder, F_OK) != 0) {
        return ND_FAIL_ERRNO(error, folder);
    }
    return nd_promdisk_lock(folder, lock, error) && nd_promdisk_load(folder, set, error);
}

/* A draft holds chips, and second names for the other files of the folder. */
static void remove_draft(const site *site)
{
    nd_error ignored;
    names files = {0};
    int draft = open(site->draft, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (draft >= 0) {
        read_names(site->draft, is_not_dots, &files, &ignored);
        for (int i = 0; i < files.count; i++) {
            unlinkat(draft, files.entries[i]->d_name, 0);
        }
        free_names(&files);
        close(draft);
    }
    rmdir(site->draft);
}

static bool check_replaceable(const char *folder, bool replace, nd_error *error)
{
    names chips;
    bool done = read_names(folder, is_chip, &chips, error) &&
                (access(folder, W_OK) == 0 || ND_FAIL_ERRNO(error, folder)) &&
                (replace || chips.count == 0 ||
                 ND_FAIL(error, ND_EXISTS, "%s: holds an EPROM set already", folder));
    for (int i = 0; done && i < chips.count; i++) {
        path_text path;
        done = join(path, folder, chips.entries[i]->d_name, error) &&
               (access(path, W_OK) == 0 || ND_FAIL_ERRNO(error, path));
    }
    free_names(&chips);
    return done;
}

/* Gives all but the chips of one folder a second name in another. Fails at a subfolder. */
static bool link_other_files(const char *from, const char *to)
{
    nd_error ignored;
    names files;
    bool done = read_names(from, is_not_dots, &files, &ignored);
    for (int i = 0; done && i < files.count; i++) {
        const char *name = files.entries[i]->d_name;
        path_text file;
        path_text twin;
        done = is_chip(files.entries[i]) ||
               (join(file, from, name, &ignored) && join(twin, to, name, &ignored) &&
                (linkat(AT_FDCWD, file, AT_FDCWD, twin, 0) == 0 || errno == EEXIST));
    }
    free_names(&files);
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

/* Where the host ignores letter case, an old name in capitals has just become a new chip's. */
static bool is_stale(const site *site, const nd_promdisk *set, const char *name)
{
    nd_error ignored;
    char new_name[ND_PROMDISK_FILE_NAME_SIZE];
    path_text old_path;
    path_text new_path;
    struct stat old_chip;
    struct stat new_chip;
    unsigned socket = nd_promdisk_socket_of(name);
    nd_promdisk_file_name(socket, new_name);
    return set->chips[socket].size == 0 ||
           (join(old_path, site->folder, name, &ignored) &&
            join(new_path, site->folder, new_name, &ignored) && lstat(old_path, &old_chip) == 0 &&
            lstat(new_path, &new_chip) == 0 && old_chip.st_ino != new_chip.st_ino);
}

/* For a folder that cannot be exchanged. Socket 12, with the catalogue, follows what it lists. */
static bool move_chips(const site *site, const nd_promdisk *set, nd_error *error)
{
    names old;
    path_text path;
    bool done = read_names(site->folder, is_chip, &old, error);
    for (unsigned socket = 0; done && socket < ND_PROMDISK_SOCKETS; socket++) {
        char name[ND_PROMDISK_FILE_NAME_SIZE];
        path_text draft;
        done = set->chips[socket].size == 0 ||
               (join(draft, site->draft, nd_promdisk_file_name(socket, name), error) &&
                join(path, site->folder, name, error) &&
                (rename(draft, path) == 0 || ND_FAIL_ERRNO(error, path)));
    }
    for (int i = 0; done && i < old.count; i++) {
        const char *name = old.entries[i]->d_name;
        done = !is_stale(site, set, name) || (join(path, site->folder, name, error) &&
                                              (unlink(path) == 0 || ND_FAIL_ERRNO(error, path)));
    }
    free_names(&old);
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
        (site.exists && !check_replaceable(folder, replace, error))) {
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
