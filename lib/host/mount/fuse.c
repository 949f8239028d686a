/* Between FUSE's requests and the tree. One thread serves them all. */
#include "host/mount.h"

#if defined __linux__ && __has_include(<fuse3/fuse.h>)

#include "host/mount/tree.h"
#include "host/system.h"

#define FUSE_USE_VERSION 31
#include <errno.h>
#include <fcntl.h>
#include <fuse3/fuse.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { FOLDER_MODE = S_IFDIR | 0755, FILE_MODE = S_IFREG | 0444, STAT_BLOCK_SIZE = 512 };
enum { LONGEST_NAME = 255, CLAIM_TRIES = 50, CLAIM_PAUSE_NANOSECONDS = 20000000 };

#if FUSE_VERSION >= FUSE_MAKE_VERSION(3, 17)
#define LIBFUSE "libfuse3.so.4"
#else
#define LIBFUSE "libfuse3.so.3"
#endif

static bool load(const char *name, void *function_pointer)
{
    nd_error ignored;
    void *library = nd_system_load(LIBFUSE, &ignored);
    return library != NULL && nd_system_find(library, name, function_pointer);
}

typedef struct mount {
    nd_tree tree;
    const nd_mount_options *options;
    int home;       /* the folder that the image's path starts from */
    time_t started; /* the date of what has none */
    nd_error error;
} mount;

/* A request brings no context with it. Finding a function again costs less than the request. */
static mount *this_mount(void)
{
    __typeof__(fuse_get_context) *get_context = NULL;
    if (!load("fuse_get_context", (void *)&get_context) || get_context == NULL) {
        abort(); /* the request came from that very library */
    }
    return get_context()->private_data;
}

static int answer(mount *mount, bool done)
{
    static const int numbers[] = {
        [ND_NOT_FOUND] = ENOENT, [ND_EXISTS] = ENOTEMPTY, [ND_FULL] = ENOSPC,
        [ND_INVALID] = EINVAL,   [ND_READ_ONLY] = EACCES, [ND_UNSUPPORTED] = EPERM,
    };
    if (done) {
        return 0;
    }
    if (mount->options->tell != NULL) {
        mount->options->tell(&mount->error, mount->options->context);
    }
    nd_status status = mount->error.status;
    return status < ND_COUNT(numbers) && numbers[status] != 0 ? -numbers[status] : -EIO;
}

static nd_draft *draft_of(const struct fuse_file_info *file)
{
    return (nd_draft *)(uintptr_t)file->fh; /* NOLINT(performance-no-int-to-ptr) */
}

static void *start(struct fuse_conn_info *connection, struct fuse_config *config)
{
    (void)connection;
    /* One file has many spellings, and its size changes when it is stored. */
    config->entry_timeout = 0;
    config->attr_timeout = 0;
    /* libfuse has left it. Without it the same path could lead to another file. */
    mount *mount = this_mount();
    mount->tree.is_lost |=
        nd_access_writes(mount->tree.image->options.access) && fchdir(mount->home) != 0;
    return mount;
}

static int get_status(const char *path, struct stat *status, struct fuse_file_info *file)
{
    (void)file;
    mount *mount = this_mount();
    const nd_node *node = nd_draft_look(&mount->tree, path);
    if (node == NULL) {
        return mount->tree.is_lost ? -EIO : -ENOENT;
    }
    const nd_entry *entry = &node->entry;
    *status = (struct stat){
        .st_mode =
            entry->is_folder ? FOLDER_MODE : FILE_MODE | (nd_node_is_protected(node) ? 0 : S_IWUSR),
        .st_nlink = 1,
        .st_uid = getuid(),
        .st_gid = getgid(),
        .st_size = (off_t)entry->size,
        .st_blocks = (blkcnt_t)nd_divide_up(entry->size, STAT_BLOCK_SIZE),
        .st_mtim.tv_sec =
            nd_date_is_valid(entry->date) ? nd_date_to_time(entry->date) : mount->started,
    };
    status->st_atim = status->st_ctim = status->st_mtim;
    return 0;
}

static void offer(const char *folder, const char *path, void *listing, fuse_fill_dir_t fill)
{
    const char *name = nd_tree_below(folder, path);
    if (name != NULL && strchr(name, '/') == NULL) {
        fill(listing, name, NULL, 0, 0);
    }
}

static int list_folder(const char *path, void *listing, fuse_fill_dir_t fill, off_t offset,
                       struct fuse_file_info *file, enum fuse_readdir_flags flags)
{
    (void)offset;
    (void)file;
    (void)flags;
    const nd_tree *tree = &this_mount()->tree;
    fill(listing, ".", NULL, 0, 0);
    fill(listing, "..", NULL, 0, 0);
    for (size_t i = 0; i < tree->node_count; i++) {
        if (nd_draft_look(tree, tree->nodes[i].path) == &tree->nodes[i]) {
            offer(path, tree->nodes[i].path, listing, fill);
        }
    }
    for (const nd_draft *draft = tree->drafts; draft != NULL; draft = draft->next) {
        offer(path, draft->node.path, listing, fill);
    }
    return 0;
}

static int get_space(const char *path, struct statvfs *space)
{
    (void)path;
    const nd_tree *tree = &this_mount()->tree;
    if (tree->is_lost) {
        return -EIO;
    }
    nd_volume_info info = {0};
    tree->image->volume.type.filesystem->describe(&tree->image->volume, &info);
    size_t unit = nd_max(info.unit_bytes, 1);
    *space = (struct statvfs){
        .f_bsize = unit,
        .f_frsize = unit,
        .f_blocks = info.total_bytes / unit,
        .f_bfree = info.free_bytes / unit,
        .f_bavail = info.free_bytes / unit,
        .f_namemax = LONGEST_NAME,
    };
    return 0;
}

static int open_file(const char *path, struct fuse_file_info *file)
{
    mount *mount = this_mount();
    bool writes = (file->flags & O_ACCMODE) != O_RDONLY;
    nd_draft *draft = nd_draft_open(&mount->tree, path, writes, &mount->error);
    if (draft != NULL && writes && (file->flags & O_TRUNC) != 0) {
        nd_draft_resize(&mount->tree, draft, 0, &mount->error);
    }
    file->fh = (uintptr_t)draft;
    return answer(mount, draft != NULL);
}

static int create_file(const char *path, mode_t mode, struct fuse_file_info *file)
{
    (void)mode;
    mount *mount = this_mount();
    file->fh = (uintptr_t)nd_draft_create(&mount->tree, path, &mount->error);
    return answer(mount, file->fh != 0);
}

static int read_file(const char *path, char *bytes, size_t size, off_t offset,
                     struct fuse_file_info *file)
{
    (void)path;
    nd_span whole = nd_buffer_span(&draft_of(file)->bytes);
    if (offset >= (off_t)whole.size) {
        return 0;
    }
    size = nd_min(size, whole.size - (size_t)offset);
    memcpy(bytes, whole.data + offset, size);
    return (int)size;
}

static int write_file(const char *path, const char *bytes, size_t size, off_t offset,
                      struct fuse_file_info *file)
{
    (void)path;
    mount *mount = this_mount();
    if (offset > ND_MOST_BYTES) {
        return -ENOSPC;
    }
    bool done = nd_draft_write(&mount->tree, draft_of(file), (size_t)offset,
                               (nd_span){(const uint8_t *)bytes, size}, &mount->error);
    return done ? (int)size : answer(mount, false);
}

/* A shell closes a file once before it writes to it, and the old one must outlast that. */
static int flush_file(const char *path, struct fuse_file_info *file)
{
    (void)path;
    mount *mount = this_mount();
    nd_draft *draft = draft_of(file);
    return answer(mount, !draft->is_written || nd_draft_save(&mount->tree, draft, &mount->error));
}

static int sync_file(const char *path, int data_only, struct fuse_file_info *file)
{
    (void)path;
    (void)data_only;
    mount *mount = this_mount();
    return answer(mount, nd_draft_save(&mount->tree, draft_of(file), &mount->error));
}

static int release_file(const char *path, struct fuse_file_info *file)
{
    (void)path;
    mount *mount = this_mount();
    return answer(mount, nd_draft_close(&mount->tree, draft_of(file), &mount->error));
}

static int cut_file(const char *path, off_t size, struct fuse_file_info *file)
{
    (void)file;
    mount *mount = this_mount();
    if (size > ND_MOST_BYTES) {
        return -ENOSPC;
    }
    nd_draft *draft = nd_draft_open(&mount->tree, path, true, &mount->error);
    if (draft == NULL) {
        return answer(mount, false);
    }
    bool done = nd_draft_resize(&mount->tree, draft, (size_t)size, &mount->error);
    draft->is_written |= size > 0;
    return answer(mount, nd_draft_close(&mount->tree, draft, &mount->error) && done);
}

/* Only a file that is being written can be dated: the disks have no other way. */
static int set_times(const char *path, const struct timespec times[2], struct fuse_file_info *file)
{
    (void)file;
    nd_draft *draft = nd_draft_find(&this_mount()->tree, path);
    if (draft == NULL || !draft->is_changed) {
        return 0;
    }
    if (times[1].tv_nsec != UTIME_NOW && times[1].tv_nsec != UTIME_OMIT) {
        draft->node.entry.date = nd_date_from_time(times[1].tv_sec);
    }
    draft->is_written = true;
    return 0;
}

static int set_mode(const char *path, mode_t mode, struct fuse_file_info *file)
{
    (void)file;
    mount *mount = this_mount();
    bool is_protected = (mode & S_IWUSR) == 0;
    nd_draft *draft = nd_draft_find(&mount->tree, path);
    if (draft != NULL && (draft->is_temporary || draft->is_changed)) {
        draft->node.entry.attributes &= ~(unsigned)ND_WRITE_PROTECTED;
        draft->node.entry.attributes |= is_protected ? ND_WRITE_PROTECTED : 0U;
        return 0;
    }
    const nd_node *node = nd_tree_find(&mount->tree, path);
    return node == NULL
               ? -ENOENT
               : answer(mount, nd_tree_protect(&mount->tree, node, is_protected, &mount->error));
}

static int set_owner(const char *path, uid_t user, gid_t group, struct fuse_file_info *file)
{
    (void)path;
    (void)user;
    (void)group;
    (void)file;
    return 0;
}

static int remove_path(const char *path)
{
    mount *mount = this_mount();
    return answer(mount, nd_draft_remove(&mount->tree, path, &mount->error));
}

static int rename_path(const char *from, const char *to, unsigned flags)
{
    mount *mount = this_mount();
    /* The kernel has seen to RENAME_NOREPLACE. */
    if ((flags & ~(unsigned)RENAME_NOREPLACE) != 0) {
        return -EINVAL;
    }
    return answer(mount, nd_draft_rename(&mount->tree, from, to, &mount->error));
}

static int make_folder(const char *path, mode_t mode)
{
    (void)mode;
    mount *mount = this_mount();
    return answer(mount, nd_tree_make_folder(&mount->tree, path, &mount->error));
}

static const struct fuse_operations operations = {
    .init = start,
    .getattr = get_status,
    .readdir = list_folder,
    .statfs = get_space,
    .open = open_file,
    .create = create_file,
    .read = read_file,
    .write = write_file,
    .flush = flush_file,
    .fsync = sync_file,
    .release = release_file,
    .truncate = cut_file,
    .utimens = set_times,
    .chmod = set_mode,
    .chown = set_owner,
    .unlink = remove_path,
    .rmdir = remove_path,
    .rename = rename_path,
    .mkdir = make_folder,
};

/*
 * Each save makes the image a new file, so the claim is not on that. It is a lock on one byte of
 * the image's folder, picked by its name, which goes when the process does.
 */
static int open_claim(const char *whole, struct flock *lock)
{
    enum { HASH_FACTOR = 31 };
    const char *name = nd_path_name(whole);
    char folder[ND_SYSTEM_PATH_SIZE];
    snprintf(folder, sizeof folder, "%.*s", (int)(name - whole), whole);
    uint32_t hash = 0;
    for (; *name != '\0'; name++) {
        hash = hash * HASH_FACTOR + (uint8_t)*name;
    }
    *lock = (struct flock){.l_type = F_RDLCK, .l_start = hash & INT32_MAX, .l_len = 1};
    return open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

static bool is_claimed(int folder, struct flock lock)
{
    lock.l_type = F_WRLCK;
    return fcntl(folder, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool nd_mount_has_claimed(const char *path)
{
    char whole[ND_SYSTEM_PATH_SIZE];
    struct flock lock;
    int folder = nd_system_resolve(path, whole) ? open_claim(whole, &lock) : -1;
    if (folder < 0) {
        return false;
    }
    /* Unmounting returns a moment before the server ends. */
    unsigned tries = 0;
    for (; tries < CLAIM_TRIES && is_claimed(folder, lock); tries++) {
        nanosleep(&(struct timespec){.tv_nsec = CLAIM_PAUSE_NANOSECONDS}, NULL);
    }
    close(folder);
    return tries == CLAIM_TRIES;
}

/* The server must be able to save the image, and must not need its own mount to reach it. */
static bool claim_image(const char *path, const char *folder, int *claim, nd_error *error)
{
    char whole[ND_SYSTEM_PATH_SIZE];
    char top[ND_SYSTEM_PATH_SIZE];
    if (!nd_system_resolve(path, whole) || !nd_system_resolve(folder, top) ||
        access(whole, W_OK) != 0) {
        return ND_FAIL_ERRNO(error, path);
    }
    if (strncmp(whole, top, strlen(top)) == 0 && whole[strlen(top)] == '/') {
        return ND_FAIL(error, ND_INVALID, "%s: holds the image; choose an empty folder", folder);
    }
    struct flock lock;
    *claim = open_claim(whole, &lock);
    if (*claim >= 0) {
        fcntl(*claim, F_OFD_SETLK, &lock); /* without it other writers wait, which is as safe */
    }
    return true;
}

static bool serve(mount *mount, const char *folder, bool writes, nd_error *error)
{
    __typeof__(fuse_main_real) *run = NULL;
    if (!load("fuse_main_real", (void *)&run)) {
        return ND_FAIL(error, ND_UNSUPPORTED, "mounting needs libfuse3; install the package fuse3");
    }
    char top[ND_SYSTEM_PATH_SIZE];
    if (!nd_system_resolve(folder, top)) {
        return ND_FAIL_ERRNO(error, folder);
    }
    char *arguments[] = {"nordisk", top, "-s", writes ? "-orw" : "-oro", "-f"};
    int count = (int)ND_COUNT(arguments) - !mount->options->stays_in_front;
    enum { LOOP_ENDED_BY_SIGNAL = 7 };
    int status = run(count, arguments, &operations, sizeof operations, mount);
    return status == 0 || status >= LOOP_ENDED_BY_SIGNAL ||
           ND_FAIL(error, ND_SYSTEM, "%s: FUSE could not mount it", folder);
}

bool nd_mount_serve(nd_image *image, const char *folder, const nd_mount_options *options,
                    nd_error *error)
{
    bool writes = nd_access_writes(image->options.access);
    if (!nd_host_is_folder(folder)) {
        return ND_FAIL(error, ND_NOT_FOUND, "%s: no such folder; make it first", folder);
    }
    int claim = -1;
    if (writes && !claim_image(image->source.path, folder, &claim, error)) {
        return false;
    }
    mount mount = {.tree = {.image = image, .as_text = options->as_text},
                   .options = options,
                   .home = writes ? open(".", O_PATH | O_CLOEXEC) : -1,
                   .started = time(NULL)};
    bool done = nd_tree_list(&mount.tree, error) && serve(&mount, folder, writes, error);
    /* Unmounting may overtake the closing of a file that was only emptied. */
    for (nd_draft *draft = mount.tree.drafts; draft != NULL; draft = draft->next) {
        answer(&mount, draft->bytes.size > 0 || nd_draft_save(&mount.tree, draft, &mount.error));
    }
    nd_tree_free(&mount.tree);
    if (writes) {
        close(mount.home);
        close(claim);
    }
    return done;
}

#else

bool nd_mount_serve(nd_image *image, const char *folder, const nd_mount_options *options,
                    nd_error *error)
{
    (void)image;
    (void)options;
    return ND_FAIL(error, ND_UNSUPPORTED,
                   "%s: mounting needs Linux, and a build with libfuse3's headers", folder);
}

bool nd_mount_has_claimed(const char *path)
{
    (void)path;
    return false;
}

#endif
