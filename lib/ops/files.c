/* Jobs on one file or folder that is on the volume already. */
#include "ops/files.h"

#include "base/way_out.h"
#include "content/kind.h"

#include <stdio.h>

/* What a deleted name shows where its system has written over a letter. */
enum { LOST_LETTER = '?' };

bool nd_file_blame(const nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    char shown[ND_SHOWN_PATH_SIZE];
    return ND_FAIL_IN(error, "%s", nd_entry_show(entry, volume->charset, shown));
}

/* Whole lines of 7-bit codes that would be stored just so again, whatever control codes they hold.
 */
static bool survives_as_text(const nd_filesystem *filesystem, nd_span stored)
{
    nd_error ignored;
    nd_buffer codes = {0};
    nd_buffer again = {0};
    filesystem->decode_text(stored, &codes);
    bool survives = codes.size == 0 || codes.data[codes.size - 1] == '\n';
    for (size_t i = 0; survives && i < codes.size; i++) {
        survives = codes.data[i] > 0 && codes.data[i] <= INT8_MAX;
    }
    survives = survives && filesystem->encode_text(nd_buffer_span(&codes), &again, &ignored);
    nd_span padding = nd_span_from(stored, nd_min(again.size, stored.size));
    survives = survives && nd_span_common_length(stored, nd_buffer_span(&again)) == again.size &&
               (padding.size == 0 || nd_all_equal(padding.data, padding.size, padding.data[0]));
    nd_buffer_free(&codes);
    nd_buffer_free(&again);
    return survives;
}

bool nd_file_is_text(const nd_filesystem *filesystem, nd_span bytes)
{
    if (bytes.size == 0) {
        return true;
    }
    /* A program may be nearly all messages. */
    nd_content file = {.bytes = bytes, .name = "", .filesystem = filesystem};
    if (nd_content_detect(&file)->load != NULL && bytes.data[0] < ' ') {
        return false;
    }
    for (size_t i = 0; nd_content_kind_at(i) != NULL; i++) {
        const nd_content_kind *kind = nd_content_kind_at(i);
        if (strcmp(kind->name, "text") == 0 && kind->probe(&file) > 0) {
            return true;
        }
    }
    return filesystem != NULL && survives_as_text(filesystem, bytes);
}

bool nd_file_read(const nd_volume *volume, const nd_entry *entry, unsigned flags, nd_buffer *bytes,
                  nd_report *report, nd_error *error)
{
    if (entry->is_folder) {
        return true;
    }
    const nd_filesystem *filesystem = volume->type.filesystem;
    if ((flags & ND_FILE_TEXT) == 0) {
        return filesystem->read(volume, entry, bytes, error) || nd_file_blame(volume, entry, error);
    }
    nd_buffer stored = {0};
    bool is_whole = filesystem->read(volume, entry, &stored, error);
    nd_span contents = nd_entry_contents(entry, nd_buffer_span(&stored));
    if (nd_file_is_text(filesystem, contents)) {
        nd_volume_decode_text(volume, contents, bytes);
    } else {
        char shown[ND_SHOWN_PATH_SIZE];
        nd_report_add(report, ND_ODDITY, "not-text", nd_entry_show(entry, volume->charset, shown),
                      "is not text, and stays as stored");
        nd_buffer_append(bytes, stored.data, stored.size);
    }
    nd_buffer_free(&stored);
    return (nd_buffer_check(bytes, error) && is_whole) || nd_file_blame(volume, entry, error);
}

static bool check_unprotected(const nd_entry *entry, unsigned flags, nd_error *error)
{
    return (entry->attributes & (ND_WRITE_PROTECTED | ND_DELETE_PROTECTED)) == 0 ||
           (flags & ND_FILE_FORCE) != 0 ||
           ND_FAIL_WITH(ND_WAY_INSIST, error, ND_READ_ONLY, "is protected");
}

bool nd_file_remove(nd_volume *volume, const nd_entry *entry, unsigned flags, nd_error *error)
{
    if (!check_unprotected(entry, flags, error) || !nd_volume_remove(volume, entry, error)) {
        return nd_file_blame(volume, entry, error);
    }
    return true;
}

static bool name_target(const nd_volume *volume, const char *name, const nd_entry *entry,
                        nd_entry *target, nd_error *error)
{
    nd_error ignored;
    nd_entry twin;
    *target = *entry;
    if (!nd_volume_name(volume, name, target, error)) {
        return false;
    }
    if (!nd_volume_find_twin(volume, target, &twin, &ignored) || !twin.is_folder ||
        nd_entry_has_path_of(&twin, entry)) {
        return true;
    }
    *target = *entry;
    int length = snprintf(target->folder, sizeof target->folder, "%s%s%s", twin.folder,
                          twin.folder[0] == '\0' ? "" : "/", twin.name);
    return length < (int)sizeof target->folder || ND_FAIL(error, ND_INVALID, "lies too deep");
}

static bool rename_entry(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                         unsigned flags, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    if (filesystem->rename(volume, entry, target, error)) {
        return true;
    }
    nd_entry twin;
    if (error->status != ND_EXISTS || (flags & ND_FILE_FORCE) == 0 ||
        !nd_volume_find_twin(volume, target, &twin, error)) {
        return false;
    }
    if (twin.is_folder != entry->is_folder) {
        return ND_FAIL(error, ND_INVALID, "a %s has this name", twin.is_folder ? "folder" : "file");
    }
    if (twin.is_housekeeping) {
        return ND_FAIL(error, ND_READ_ONLY, "each disk keeps its own");
    }
    return nd_volume_remove(volume, &twin, error) &&
           filesystem->rename(volume, entry, target, error);
}

bool nd_file_move(nd_volume *volume, const nd_entry *entry, const nd_entry *target, unsigned flags,
                  nd_report *report, nd_error *error)
{
    if (!check_unprotected(entry, flags, error)) {
        return nd_file_blame(volume, entry, error);
    }
    if (nd_entry_has_path_of(entry, target)) {
        return true;
    }
    if (!rename_entry(volume, entry, target, flags, error)) {
        return nd_file_blame(volume, target, error);
    }
    nd_volume_doubt_name(volume, target, report);
    return nd_entry_list_add(&volume->touched, entry, error);
}

bool nd_file_rename(nd_volume *volume, const nd_entry *entry, const char *name, unsigned flags,
                    nd_report *report, nd_error *error)
{
    nd_entry target;
    if (!name_target(volume, name, entry, &target, error)) {
        return ND_FAIL_IN(error, "%s", name);
    }
    return nd_file_move(volume, entry, &target, flags, report, error);
}

bool nd_file_set_attributes(nd_volume *volume, const nd_entry *entry, unsigned attributes,
                            nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    if ((attributes & ~filesystem->attributes) != 0) {
        return ND_FAIL(error, ND_UNSUPPORTED, "%s has no such attribute", filesystem->title);
    }
    if (!filesystem->set_attributes(volume, entry, attributes, error)) {
        return nd_file_blame(volume, entry, error);
    }
    return nd_entry_list_add(&volume->touched, entry, error);
}

bool nd_file_make_folder(nd_volume *volume, const char *path, nd_report *report, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    if (filesystem->make_folder == NULL) {
        return ND_FAIL(error, ND_UNSUPPORTED, "%s has no subdirectories", filesystem->title);
    }
    char bare[ND_SHOWN_PATH_SIZE];
    size_t length = strlen(path);
    length -= length > 0 && path[length - 1] == '/';
    snprintf(bare, sizeof bare, "%.*s", (int)length, path);
    nd_entry folder = {.is_folder = true, .date = volume->today};
    if (!nd_volume_name(volume, bare, &folder, error) ||
        !filesystem->make_folder(volume, &folder, error)) {
        return ND_FAIL_IN(error, "%s", bare);
    }
    nd_volume_doubt_name(volume, &folder, report);
    return true;
}

/* Whether the deleted entry is the one that was typed, which may supply its lost first letter. */
static bool was_called(const nd_volume *volume, const nd_entry *entry, const nd_entry *typed)
{
    for (size_t i = 0; i < ND_NAME_SIZE; i++) {
        uint8_t code = nd_charset_upper(volume->charset, (uint8_t)entry->name[i]);
        if (code != (uint8_t)typed->name[i] && code != LOST_LETTER) {
            return false;
        }
        if (code == '\0') {
            break;
        }
    }
    return strcmp(entry->folder, typed->folder) == 0;
}

static bool pick_deleted(const nd_volume *volume, const nd_entry_list *deleted,
                         const nd_entry *typed, size_t nth, nd_entry *entry, nd_error *error)
{
    size_t count = 0;
    size_t whole_count = 0;
    for (size_t i = 0; i < deleted->count; i++) {
        const nd_entry *candidate = &deleted->entries[i];
        if (!was_called(volume, candidate, typed)) {
            continue;
        }
        count++;
        whole_count += candidate->is_whole;
        if (nth > 0 ? count == nth : count == 1 || candidate->is_whole) {
            *entry = *candidate;
        }
    }
    if (count < nd_max(nth, 1)) {
        return ND_FAIL_WITH(ND_WAY_LIST_DELETED, error, ND_NOT_FOUND, "no such deleted file");
    }
    if (nth == 0 && count > 1 && whole_count != 1) {
        return ND_FAIL_WITH(ND_WAY_PICK_DELETED, error, ND_AMBIGUOUS,
                            "%zu deleted files have this name", count);
    }
    return true;
}

bool nd_file_undelete(nd_volume *volume, const char *path, size_t nth, const char *as,
                      unsigned flags, nd_entry *entry, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_entry old = {0};
    nd_entry_list deleted = {0};
    *entry = (nd_entry){0};
    bool is_found = nd_volume_name(volume, path, entry, error) &&
                    filesystem->list_deleted(volume, &deleted, error) &&
                    pick_deleted(volume, &deleted, entry, nth, &old, error);
    nd_entry_list_free(&deleted);
    if (!is_found || !nd_volume_name(volume, as, entry, error)) {
        return false;
    }
    if (strchr(entry->name, LOST_LETTER) != NULL) {
        return ND_FAIL_WITH(ND_WAY_OTHER_NAME, error, ND_INVALID, "part of the name is lost");
    }
    if (!old.is_whole && (flags & ND_FILE_FORCE) == 0) {
        return ND_FAIL_WITH(ND_WAY_INSIST, error, ND_DAMAGED,
                            "some of its data has been overwritten");
    }
    if (!filesystem->undelete(volume, &old, entry, error)) {
        return ND_SUGGEST(error->status == ND_EXISTS ? ND_WAY_OTHER_NAME : error->way_out, error);
    }
    entry->is_whole = old.is_whole;
    return true;
}
