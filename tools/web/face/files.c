/* The files of an image: listing, reading and changing them. */
#include "web/face/face.h"

#include "base/path.h"
#include "cli/entries.h"
#include "cli/host_names.h"
#include "cli/system.h"
#include "ops/catalog.h"
#include "ops/readable.h"

enum { POSITION_SIZE = 4 };

/* A download may be unpacked on any system. */
const bool cli_system_has_dos_names = true;

static bool list_all(const nd_volume *volume, nd_entry_list *list, nd_error *error)
{
    return volume->type.filesystem->list(volume, list, NULL, error);
}

/* Fills an empty list, which the caller frees whatever the result. */
static bool choose(const nd_volume *volume, nd_span positions, nd_entry_list *chosen,
                   nd_error *error)
{
    nd_entry_list list = {0};
    bool done = list_all(volume, &list, error);
    for (size_t at = 0; done && at + POSITION_SIZE <= positions.size; at += POSITION_SIZE) {
        size_t position = nd_get_le32(positions.data + at);
        done = position < list.count ? nd_entry_list_add(chosen, &list.entries[position], error)
                                     : ND_FAIL(error, ND_NOT_FOUND, "no such file");
    }
    nd_entry_list_free(&list);
    return done;
}

static bool choose_one(const nd_volume *volume, size_t position, nd_entry *entry, nd_error *error)
{
    nd_entry_list list = {0};
    bool done = list_all(volume, &list, error) &&
                (position < list.count || ND_FAIL(error, ND_NOT_FOUND, "no such file"));
    if (done) {
        *entry = list.entries[position];
    }
    nd_entry_list_free(&list);
    return done;
}

static void add_entry(cli_json *json, const nd_volume *volume, const nd_entry *entry)
{
    const nd_content_kind *kind = nd_catalog_content(volume, entry);
    cli_entry_json(json, volume, entry, kind);
    cli_json_text(json, "title", kind == NULL ? NULL : kind->title);
    cli_json_boolean(json, "is_library", kind != NULL && kind->library != NULL);
}

bool web_list(web_reply *reply, const nd_volume *volume)
{
    nd_entry_list list = {0};
    bool done = list_all(volume, &list, &reply->error);
    cli_json_open_array(&reply->json, "files");
    for (size_t i = 0; i < list.count; i++) {
        cli_json_open_object(&reply->json, NULL);
        cli_json_number(&reply->json, "position", i);
        add_entry(&reply->json, volume, &list.entries[i]);
        cli_json_close_object(&reply->json);
    }
    cli_json_close_array(&reply->json);
    nd_entry_list_free(&list);
    return done;
}

/* Turns damage into a finding, as what could be read is still worth having. */
static bool bear_damage(web_reply *reply)
{
    if (reply->error.status != ND_DAMAGED) {
        return false;
    }
    nd_report_add(&reply->report, ND_DAMAGE, "partial", NULL, "%s", reply->error.message);
    return true;
}

bool web_show(web_reply *reply, const nd_image *image, size_t position, bool is_charset_chosen)
{
    unsigned flags = is_charset_chosen ? ND_SHOW_CHOSEN_CHARSET : 0U;
    nd_entry entry;
    if (!choose_one(&image->volume, position, &entry, &reply->error)) {
        return false;
    }
    return nd_file_show(&image->volume, &entry, flags, &reply->bytes, &reply->report,
                        &reply->error) ||
           bear_damage(reply);
}

static bool extract_file(web_reply *reply, const nd_volume *volume, const nd_entry *entry,
                         cli_host_names *names)
{
    nd_buffer bytes = {0};
    nd_buffer path = {0};
    char date[ND_DATE_TEXT_SIZE];
    bool is_whole = nd_file_read(volume, entry, 0, &bytes, &reply->report, &reply->error);
    bool done = is_whole || bear_damage(reply);
    if (done && (is_whole || bytes.size > 0)) {
        done = cli_host_name(names, entry, is_whole ? "" : ".partial", &path, &reply->error);
        cli_json_open_object(&reply->json, NULL);
        cli_json_text(&reply->json, "path", nd_buffer_text(&path));
        cli_json_text(&reply->json, "date", nd_date_format(entry->date, date));
        cli_json_number(&reply->json, "size", bytes.size);
        cli_json_close_object(&reply->json);
        nd_buffer_append(&reply->bytes, bytes.data, bytes.size);
    }
    nd_buffer_free(&bytes);
    nd_buffer_free(&path);
    return done;
}

bool web_extract(web_reply *reply, const nd_image *image, const uint8_t *positions, size_t size)
{
    const nd_volume *volume = &image->volume;
    nd_entry_list list = {0};
    cli_host_names names = {.charset = volume->charset};
    bool done = choose(volume, (nd_span){positions, size}, &list, &reply->error) &&
                cli_reserve_folders(&names, &list, &reply->error);
    cli_json_open_array(&reply->json, "files");
    for (size_t i = 0; done && i < list.count; i++) {
        done = list.entries[i].is_folder || extract_file(reply, volume, &list.entries[i], &names);
    }
    cli_json_close_array(&reply->json);
    cli_host_names_free(&names);
    nd_entry_list_free(&list);
    return done;
}

static bool put_file(web_reply *reply, nd_store *store, const nd_source *file)
{
    nd_error *error = &reply->error;
    nd_entry entry = {.date = store->volume->today};
    nd_buffer stored = {0};
    const char *name = nd_path_name(file->path);
    char folders[ND_SHOWN_PATH_SIZE];
    snprintf(folders, sizeof folders, "%.*s", name == file->path ? 0 : (int)(name - file->path - 1),
             file->path);
    bool done =
        nd_store_name(store, folders, name, &entry, error) &&
        nd_store_encode(store, nd_buffer_span(&file->bytes), &stored, &reply->report, error);
    done = done ? nd_store_file(store, &entry, nd_buffer_span(&stored), error)
                : ND_FAIL_IN(error, "%s", file->path);
    nd_buffer_free(&stored);
    return done;
}

static unsigned force_flag(bool force)
{
    return force ? ND_FILE_FORCE : 0U;
}

bool web_put(web_reply *reply, nd_image *image, const nd_source *files, const char *form,
             bool force)
{
    nd_store store = {
        .volume = &image->volume,
        .flags = force_flag(force) | (strcmp(form, "text") == 0 ? ND_FILE_TEXT : 0U) |
                 (strcmp(form, "program") == 0 ? ND_FILE_PROGRAM : 0U),
        .report = &reply->report,
    };
    bool done = true;
    for (size_t i = 0; done && i < files->part_count; i++) {
        done = put_file(reply, &store, &files->parts[i]);
    }
    done = done && nd_store_finish(&store, &reply->error);
    nd_store_free(&store);
    return done;
}

bool web_rename(web_reply *reply, nd_image *image, size_t position, const char *name, bool force)
{
    nd_entry entry;
    return choose_one(&image->volume, position, &entry, &reply->error) &&
           nd_file_rename(&image->volume, &entry, name, force_flag(force), &reply->report,
                          &reply->error);
}

/* From the end, since a folder is listed before its files. */
bool web_remove(web_reply *reply, nd_image *image, const uint8_t *positions, size_t size,
                bool force)
{
    nd_entry_list list = {0};
    bool done = choose(&image->volume, (nd_span){positions, size}, &list, &reply->error);
    for (size_t i = list.count; done && i-- > 0;) {
        done = nd_file_remove(&image->volume, &list.entries[i], force_flag(force), &reply->error);
    }
    nd_entry_list_free(&list);
    return done;
}
