#include "cli/store.h"

const cli_option cli_as_option = {
    .name = "as", .value = "NAME", .help = "the name on the disk; SUB/ or 3: gives only the place"};

static bool make_folder(nd_volume *volume, const char *path, nd_error *error)
{
    nd_entry folder = {.is_folder = true, .date = volume->today};
    return (nd_volume_name(volume, path, &folder, error) &&
            volume->type.filesystem->make_folder(volume, &folder, error)) ||
           error->status == ND_EXISTS || ND_FAIL_IN(error, "folder %s", path);
}

static bool make_folders(nd_volume *volume, nd_buffer *path, nd_error *error)
{
    bool done = nd_buffer_check(path, error);
    for (size_t i = 0; done && i < path->size; i++) {
        if (path->data[i] == '/') {
            path->data[i] = '\0';
            done = make_folder(volume, (const char *)path->data, error);
            path->data[i] = '/';
        }
    }
    return done;
}

bool cli_store_place(cli_store *store, const char *folders, nd_entry *entry, nd_error *error)
{
    nd_volume *volume = store->volume;
    const nd_filesystem *filesystem = volume->type.filesystem;
    bool is_user = strcmp(filesystem->name, cli_user_option.only_for) == 0 &&
                   strlen(folders) <= 2 && folders[strspn(folders, "0123456789")] == '\0';
    entry->folder[0] = '\0';
    if (folders[0] == '\0' || (filesystem->make_folder == NULL && !is_user)) {
        return true;
    }
    nd_buffer path = {0};
    nd_buffer_printf(&path, "%s/", folders);
    bool done = is_user || make_folders(volume, &path, error)
                    ? nd_volume_name(volume, nd_buffer_text(&path), entry, error)
                    : error->status == ND_UNSUPPORTED;
    nd_buffer_free(&path);
    return done;
}

bool cli_store_rename(const cli_store *store, nd_entry *entry, nd_error *error)
{
    char prefix[CLI_USER_PREFIX_SIZE];
    const char *name = cli_value(store->call, &cli_as_option);
    return cli_user_prefix(store->call, store->volume, prefix, error) &&
           nd_volume_name(store->volume, prefix, entry, error) &&
           (name == NULL || nd_volume_name(store->volume, name, entry, error) ||
            ND_FAIL_IN(error, "--as %s", name));
}

static bool make_way(cli_store *store, const nd_entry *model, const nd_entry *twin, nd_error *error)
{
    for (size_t i = 0; i < store->stored.count; i++) {
        const nd_entry *earlier = &store->stored.entries[i];
        if (strcmp(earlier->name, model->name) == 0 &&
            strcmp(earlier->folder, model->folder) == 0) {
            return ND_FAIL(error, ND_INVALID, "two files would get this name");
        }
    }
    return cli_has(store->call, &cli_force_option) &&
           (!twin->is_folder || ND_FAIL(error, ND_INVALID, "a folder has this name")) &&
           store->volume->type.filesystem->remove(store->volume, twin, error);
}

bool cli_store_file(cli_store *store, const nd_entry *model, nd_span bytes, nd_error *error)
{
    nd_volume *volume = store->volume;
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_error ignored;
    nd_entry twin;
    bool done = filesystem->create(volume, model, bytes, error);
    if (!done && error->status == ND_EXISTS &&
        nd_volume_find_twin(volume, model, &twin, &ignored)) {
        if (twin.is_housekeeping) {
            cli_say(store->call, "%s: left out, since each disk keeps its own", twin.name);
            return true;
        }
        done =
            make_way(store, model, &twin, error) && filesystem->create(volume, model, bytes, error);
    }
    if (!done) {
        return cli_blame_entry(volume, model, error);
    }
    cli_warn_of_name(store->call, volume, model);
    return nd_entry_list_add(&store->stored, model, error);
}

void cli_store_free(cli_store *store)
{
    nd_entry_list_free(&store->stored);
}
