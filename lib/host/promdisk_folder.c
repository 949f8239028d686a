/*
 * A set on the host: a file for each chip. The chips only work together, so a new set is put
 * together in a hidden folder, which then changes places with the old one in a single step.
 */
#include "host/promdisk.h"

#include "host/source.h"
#include "host/system.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { NO_SOCKET = ND_PROMDISK_SOCKETS, PATH_SIZE = ND_SYSTEM_PATH_SIZE, LONGEST_NAME = 255 };

static const char draft_suffix[] = ".nordisk-draft";

typedef char path_text[PATH_SIZE];

static bool join(path_text path, const char *folder, const char *name, nd_error *error)
{
    const char *slash = nd_path_name(folder)[0] == '\0' ? "" : "/";
    return snprintf(path, PATH_SIZE, "%s%s%s", folder, slash, name) < PATH_SIZE ||
           ND_FAIL(error, ND_INVALID, "%s: the path is too long", folder);
}

static bool is_chip(const char *name)
{
    return nd_promdisk_socket_of(name) != NO_SOCKET;
}

static bool list_chips(const char *folder, nd_host_names *chips, nd_error *error)
{
    bool done = nd_host_list(folder, chips, error);
    size_t kept = 0;
    for (size_t i = 0; i < chips->count; i++) {
        if (is_chip(chips->names[i])) {
            chips->names[kept++] = chips->names[i];
        } else {
            free(chips->names[i]);
        }
    }
    chips->count = kept;
    return done;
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
    nd_host_names chips;
    bool done = list_chips(folder, &chips, loading->error);
    for (size_t i = 0; done && i < chips.count; i++) {
        path_text path;
        nd_source source = {.path = path};
        done = join(path, folder, chips.names[i], loading->error) &&
               nd_host_read(path, ND_MOST_BYTES, &source.bytes, loading->error) &&
               take_chip(&source, NULL, loading);
        nd_buffer_free(&source.bytes);
    }
    nd_host_names_free(&chips);
    return done;
}

bool nd_promdisk_is_folder(const char *path)
{
    nd_error ignored;
    nd_host_names chips;
    bool has_chips = list_chips(path, &chips, &ignored) && chips.count > 0;
    nd_host_names_free(&chips);
    return has_chips;
}

bool nd_promdisk_load(const char *path, nd_promdisk *set, nd_error *error)
{
    loading loading = {.set = set, .error = error};
    bool done = nd_host_is_folder(path) ? load_folder(path, &loading)
                                        : nd_source_list(path, take_chip, &loading);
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
} site;

static bool locate(const char *folder, site *site, nd_error *error)
{
    site->exists = nd_system_resolve(folder, site->folder);
    if (!site->exists && (errno != ENOENT || folder[0] == '\0')) {
        return ND_FAIL_ERRNO(error, folder);
    }
    if (!site->exists) {
        size_t length = strlen(folder);
        while (folder[length - 1] == '/') {
            length--;
        }
        snprintf(site->folder, PATH_SIZE, "%s%.*s", memchr(folder, '/', length) != NULL ? "" : "./",
                 (int)length, folder);
    } else if (!nd_host_is_folder(site->folder)) {
        return ND_FAIL(error, ND_READ_ONLY, "%s: not a folder; a set is written only to one",
                       folder);
    }
    const char *name = nd_path_name(site->folder);
    char draft[LONGEST_NAME + 1];
    snprintf(site->parent, PATH_SIZE, "%.*s", (int)(name - site->folder), site->folder);
    snprintf(draft, sizeof draft, ".%.*s%s", (int)(LONGEST_NAME - sizeof draft_suffix), name,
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
    return nd_host_lock(site.parent, lock, error);
}

bool nd_promdisk_open(const char *folder, nd_lock *lock, nd_promdisk *set, nd_error *error)
{
    if (!nd_host_exists(folder)) {
        return ND_FAIL_ERRNO(error, folder);
    }
    return nd_promdisk_lock(folder, lock, error) && nd_promdisk_load(folder, set, error);
}

/* A draft holds chips, and second names for the other files of the folder. */
static void remove_draft(const site *site)
{
    nd_error ignored;
    nd_host_names files;
    if (nd_system_is_link(site->draft) || !nd_host_list(site->draft, &files, &ignored)) {
        return;
    }
    for (size_t i = 0; i < files.count; i++) {
        path_text path;
        if (join(path, site->draft, files.names[i], &ignored)) {
            unlink(path);
        }
    }
    nd_host_names_free(&files);
    rmdir(site->draft);
}

static bool check_replaceable(const char *folder, bool replace, nd_error *error)
{
    nd_host_names chips;
    bool done = list_chips(folder, &chips, error) &&
                (access(folder, W_OK) == 0 || ND_FAIL_ERRNO(error, folder)) &&
                (replace || chips.count == 0 ||
                 ND_FAIL(error, ND_EXISTS, "%s: holds an EPROM set already", folder));
    for (size_t i = 0; done && i < chips.count; i++) {
        path_text path;
        done = join(path, folder, chips.names[i], error) &&
               (access(path, W_OK) == 0 || ND_FAIL_ERRNO(error, path));
    }
    nd_host_names_free(&chips);
    return done;
}

/* Gives all but the chips of one folder a second name in another. Fails at a subfolder. */
static bool link_other_files(const char *from, const char *to)
{
    nd_error ignored;
    nd_host_names files;
    bool done = nd_host_list(from, &files, &ignored);
    for (size_t i = 0; done && i < files.count; i++) {
        const char *name = files.names[i];
        path_text file;
        path_text twin;
        done =
            is_chip(name) || (join(file, from, name, &ignored) && join(twin, to, name, &ignored) &&
                              (nd_system_link(file, twin) || errno == EEXIST));
    }
    nd_host_names_free(&files);
    return done;
}

/* Makes the draft a twin of the folder without its chips, if it can be one. */
static bool make_twin(const site *site)
{
    if (nd_host_same_file(".", site->folder)) {
        return false; /* the user's shell would be left in a folder that is gone */
    }
    return nd_system_make_twin(site->folder, site->draft) &&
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
    nd_buffer old = {0};
    bool is_same = !nd_system_is_link(old_path) && nd_system_link(old_path, new_path) &&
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
    unsigned socket = nd_promdisk_socket_of(name);
    nd_promdisk_file_name(socket, new_name);
    return set->chips[socket].size == 0 ||
           (strcmp(name, new_name) != 0 && join(old_path, site->folder, name, &ignored) &&
            join(new_path, site->folder, new_name, &ignored) &&
            !nd_host_same_file(old_path, new_path));
}

/* For a folder that cannot be exchanged. Socket 12, with the catalogue, follows what it lists. */
static bool move_chips(const site *site, const nd_promdisk *set, nd_error *error)
{
    nd_host_names old;
    path_text path;
    bool done = list_chips(site->folder, &old, error);
    for (unsigned socket = 0; done && socket < ND_PROMDISK_SOCKETS; socket++) {
        char name[ND_PROMDISK_FILE_NAME_SIZE];
        path_text draft;
        done = set->chips[socket].size == 0 ||
               (join(draft, site->draft, nd_promdisk_file_name(socket, name), error) &&
                join(path, site->folder, name, error) &&
                (nd_system_rename(draft, path) || ND_FAIL_ERRNO(error, path)));
    }
    for (size_t i = 0; done && i < old.count; i++) {
        const char *name = old.names[i];
        done = !is_stale(site, set, name) || (join(path, site->folder, name, error) &&
                                              (unlink(path) == 0 || ND_FAIL_ERRNO(error, path)));
    }
    nd_host_names_free(&old);
    return done;
}

static bool save_new(const site *site, const nd_promdisk *set, nd_error *error)
{
    return (nd_system_make_folder(site->draft) || ND_FAIL_ERRNO(error, site->folder)) &&
           write_chips(site, set, error) &&
           (nd_system_rename(site->draft, site->folder) || ND_FAIL_ERRNO(error, site->folder));
}

static bool save_over(site *site, const nd_promdisk *set, nd_error *error)
{
    if (make_twin(site)) {
        if (!write_chips(site, set, error)) {
            return false;
        }
        if (nd_system_exchange(site->draft, site->folder)) {
            link_other_files(site->draft, site->folder); /* any that appeared meanwhile */
            return true;
        }
    }
    remove_draft(site);
    if (!join(site->draft, site->folder, draft_suffix, error)) {
        return false;
    }
    remove_draft(site);
    return (nd_system_make_folder(site->draft) || ND_FAIL_ERRNO(error, site->folder)) &&
           write_chips(site, set, error) && move_chips(site, set, error);
}

typedef struct saving {
    site site;
    const nd_promdisk *set;
    nd_error *error;
} saving;

/* A draft that a kill left goes first. */
static bool save(void *context)
{
    saving *job = context;
    site *site = &job->site;
    remove_draft(site);
    bool done =
        site->exists ? save_over(site, job->set, job->error) : save_new(site, job->set, job->error);
    nd_system_sync_folder(site->folder);
    nd_system_sync_folder(site->parent);
    remove_draft(site);
    return done;
}

bool nd_promdisk_save(const char *folder, const nd_promdisk *set, bool replace, nd_error *error)
{
    saving job = {.set = set, .error = error};
    if (!locate(folder, &job.site, error) ||
        (job.site.exists && !check_replaceable(folder, replace, error))) {
        return false;
    }
    return nd_system_undisturbed(save, &job);
}
