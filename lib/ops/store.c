/* Putting files on a volume, wherever they come from: the host, an archive or another disk. */
#include "ops/files.h"

#include "base/way_out.h"
#include "program/hex.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_USER_DIGITS = 2 };

/* Makes each folder of a path that ends in a slash. */
static bool make_folders(nd_volume *volume, char *path, nd_error *error)
{
    for (char *slash = strchr(path, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        bool is_there =
            nd_file_make_folder(volume, path, NULL, error) || error->status == ND_EXISTS;
        *slash = '/';
        if (!is_there) {
            return false;
        }
    }
    return true;
}

static bool place(nd_volume *volume, const char *folders, nd_entry *entry, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    bool is_user = filesystem->has_users && strlen(folders) <= MOST_USER_DIGITS &&
                   folders[strspn(folders, "0123456789")] == '\0';
    char path[ND_SHOWN_PATH_SIZE + 1];
    snprintf(path, sizeof path, "%s/", folders);
    entry->folder[0] = '\0';
    if (filesystem->keeps_folders != NULL && !filesystem->keeps_folders(volume, entry)) {
        return true;
    }
    if (folders[0] != '\0' && !is_user && !make_folders(volume, path, error)) {
        return error->status == ND_UNSUPPORTED;
    }
    return nd_volume_name(volume, path, entry, error);
}

static bool name_as_told(const nd_store *store, nd_entry *entry, nd_error *error)
{
    return store->as == NULL || nd_volume_name(store->volume, store->as, entry, error) ||
           ND_FAIL_IN(error, "%s", store->as);
}

bool nd_store_name(nd_store *store, const char *folders, const char *name, nd_entry *entry,
                   nd_error *error)
{
    nd_volume *volume = store->volume;
    if (name != NULL && !nd_volume_name(volume, name, entry, error)) {
        return ND_SUGGEST(ND_WAY_OTHER_NAME, error);
    }
    if (!place(volume, folders, entry, error) || !name_as_told(store, entry, error)) {
        return false;
    }
    entry->is_random = (store->flags & ND_FILE_RANDOM) != 0;
    if ((store->flags & ND_FILE_PROGRAM) != 0 && strchr(entry->name, '.') == NULL) {
        size_t length = strlen(entry->name);
        snprintf(entry->name + length, sizeof entry->name - length, ".%s",
                 volume->type.filesystem->program_extension);
    }
    return true;
}

bool nd_store_encode(const nd_store *store, nd_span bytes, nd_buffer *stored, nd_report *report,
                     nd_error *error)
{
    if ((store->flags & ND_FILE_PROGRAM) != 0) {
        nd_program program = {0};
        bool done = nd_hex_read(bytes, &program, report, error) &&
                    store->volume->type.filesystem->encode_program(&program, stored, report, error);
        nd_program_free(&program);
        return done;
    }
    if ((store->flags & ND_FILE_TEXT) != 0) {
        nd_buffer_fill(stored, 0, (store->flags & ND_FILE_RANDOM) != 0 ? ND_RANDOM_MAP_SIZE : 0);
        return nd_volume_encode_text(store->volume, bytes, stored, error);
    }
    nd_buffer_append(stored, bytes.data, bytes.size);
    return nd_buffer_check(stored, error);
}

/* Once, however many files are replaced. What is stored later is known by being absent from it. */
static bool take_index(nd_store *store, nd_error *error)
{
    if (!nd_volume_index(store->volume, &store->index, NULL, error)) {
        return false;
    }
    store->is_new = calloc(store->index.list.count + 1, sizeof *store->is_new);
    if (store->is_new == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < store->stored.count; i++) {
        store->is_new[nd_index_find(&store->index, &store->stored.entries[i], NULL)] = true;
    }
    return true;
}

static bool create(nd_store *store, const nd_entry *model, nd_span bytes, nd_error *error)
{
    nd_volume *volume = store->volume;
    nd_entry strict = *model;
    strict.keeps_name = false;
    if (volume->type.filesystem->create(volume, &strict, bytes, error)) {
        nd_volume_doubt_name(volume, model, store->report);
        return nd_entry_list_add(&store->stored, model, error);
    }
    nd_error objection = *error;
    if (!model->keeps_name || error->status != ND_INVALID ||
        !volume->type.filesystem->create(volume, model, bytes, error)) {
        return false;
    }
    char shown[ND_SHOWN_PATH_SIZE];
    nd_report_add(store->report, ND_ODDITY, "odd-name",
                  nd_entry_show(model, volume->charset, shown), "stored under this name, though %s",
                  objection.message);
    return nd_entry_list_add(&store->stored, model, error);
}

static bool create_or_replace(nd_store *store, const nd_entry *model, nd_span bytes,
                              nd_error *error)
{
    if (create(store, model, bytes, error)) {
        return true;
    }
    if (error->status != ND_EXISTS || (store->is_new == NULL && !take_index(store, error))) {
        return false;
    }
    size_t position = nd_index_find(&store->index, model, NULL);
    if (position == store->index.list.count || store->is_new[position]) {
        return ND_FAIL(error, ND_INVALID, "two files would get this name");
    }
    const nd_entry *twin = &store->index.list.entries[position];
    if (twin->is_housekeeping) {
        nd_report_add(store->report, ND_NOTE, "left-out", twin->name,
                      "left out, since each disk keeps its own");
        return true;
    }
    if ((store->flags & ND_FILE_FORCE) == 0) {
        return false;
    }
    if (twin->is_folder) {
        return ND_FAIL(error, ND_INVALID, "a folder has this name");
    }
    store->is_new[position] = true;
    return nd_volume_remove(store->volume, twin, error) && create(store, model, bytes, error);
}

bool nd_store_file(nd_store *store, const nd_entry *model, nd_span bytes, nd_error *error)
{
    if (create_or_replace(store, model, bytes, error)) {
        return true;
    }
    nd_file_blame(store->volume, model, error);
    if (error->status != ND_FULL) {
        return false;
    }
    if (store->unfit_count++ == 0) {
        store->first_unfit = *error;
    }
    nd_volume_info info = {0};
    store->volume->type.filesystem->describe(store->volume, &info);
    store->unfit_bytes +=
        nd_divide_up(bytes.size + info.header_bytes, info.unit_bytes) * info.unit_bytes;
    return true;
}

bool nd_store_finish(const nd_store *store, nd_error *error)
{
    if (store->unfit_count == 0) {
        return true;
    }
    nd_volume_info info = {0};
    store->volume->type.filesystem->describe(store->volume, &info);
    size_t total = store->stored.count + store->unfit_count;
    *error = store->first_unfit;
    if (store->unfit_bytes > info.free_bytes) {
        return ND_FAIL(error, ND_FULL, "%s; %s not fit by %zu bytes", error->message,
                       total == 1 ? "it does" : "together the files do",
                       store->unfit_bytes - info.free_bytes);
    }
    return total > 1 && ND_FAIL(error, ND_FULL, "%s; there is no room for %zu of the %zu files",
                                error->message, store->unfit_count, total);
}

void nd_store_free(nd_store *store)
{
    nd_entry_list_free(&store->stored);
    nd_index_free(&store->index);
    free(store->is_new);
}

/* Makes an entry of another volume fit for this one, and makes its folders. */
static bool adapt(nd_store *store, const nd_volume *from, bool is_text, nd_entry *entry,
                  nd_error *error)
{
    const nd_filesystem *filesystem = store->volume->type.filesystem;
    if (filesystem != from->type.filesystem || is_text) {
        entry->is_random = false;
        entry->native = 0;
    }
    entry->attributes &= filesystem->attributes;
    if (!nd_date_is_valid(entry->date) && filesystem != from->type.filesystem) {
        entry->date = store->volume->today;
    }
    char folders[ND_SHOWN_PATH_SIZE];
    if (entry->is_folder) {
        return place(store->volume, nd_entry_show(entry, ND_CHARSET_ASCII, folders), entry, error);
    }
    nd_charset_show_name(ND_CHARSET_ASCII, entry->folder, folders, sizeof folders);
    return place(store->volume, folders, entry, error) && name_as_told(store, entry, error);
}

static bool store_copy(nd_store *store, const nd_volume *from, const nd_entry *entry, bool is_text,
                       nd_span bytes, nd_error *error)
{
    nd_entry model = *entry;
    if (!adapt(store, from, is_text, &model, error)) {
        return false;
    }
    if (entry->is_folder || !is_text) {
        return entry->is_folder || nd_store_file(store, &model, bytes, error);
    }
    nd_buffer text = {0};
    bool done = nd_volume_encode_text(store->volume, bytes, &text, error)
                    ? nd_store_file(store, &model, nd_buffer_span(&text), error)
                    : nd_file_blame(from, entry, error);
    nd_buffer_free(&text);
    return done;
}

bool nd_store_copy(nd_store *store, const nd_volume *from, const nd_entry *entry, nd_report *losses,
                   nd_error *error)
{
    if (entry->is_housekeeping) {
        return true;
    }
    nd_buffer bytes = {0};
    size_t finding_count = losses->count;
    bool done = nd_file_read(from, entry, store->flags, &bytes, losses, error);
    if (done) {
        bool is_text = (store->flags & ND_FILE_TEXT) != 0 && losses->count == finding_count;
        done = store_copy(store, from, entry, is_text, nd_buffer_span(&bytes), error);
    } else if (error->status == ND_DAMAGED) {
        nd_report_add(losses, ND_DAMAGE, "not-copied", NULL, "%s; not copied", error->message);
        done = true;
    }
    nd_buffer_free(&bytes);
    return done;
}

static bool write_one(nd_volume *volume, const nd_entry *model, nd_span bytes, unsigned flags,
                      nd_report *report, nd_error *error)
{
    nd_store store = {.volume = volume, .flags = flags, .report = report};
    nd_buffer stored = {0};
    bool done = nd_store_encode(&store, bytes, &stored, report, error) &&
                nd_store_file(&store, model, nd_buffer_span(&stored), error) &&
                nd_store_finish(&store, error);
    nd_buffer_free(&stored);
    nd_store_free(&store);
    return done;
}

bool nd_file_write(nd_volume *volume, const nd_entry *model, nd_span bytes, unsigned flags,
                   nd_report *report, nd_error *error)
{
    if (write_one(volume, model, bytes, flags & ~(unsigned)ND_FILE_FORCE, report, error)) {
        return true;
    }
    if (error->status != ND_EXISTS || (flags & ND_FILE_FORCE) == 0) {
        return false;
    }
    /* The new file may not fit once the old one is gone, so that is tried on a copy first. */
    nd_disk disk = {0};
    nd_volume rehearsal = {0};
    bool fits = nd_disk_copy(volume->view.disk, &disk, error) &&
                nd_volume_mount(&rehearsal, &disk, &volume->type, error);
    rehearsal.charset = volume->charset;
    fits = fits && write_one(&rehearsal, model, bytes, flags, NULL, error);
    nd_volume_unmount(&rehearsal);
    nd_disk_free(&disk);
    return fits && write_one(volume, model, bytes, flags, report, error);
}
