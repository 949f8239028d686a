#include "ops/readable.h"

#include "base/limits.h"
#include "content/content.h"

static bool has_readable_form(const nd_content *file, nd_error *error)
{
    nd_unpacked unpacked;
    bool is_whole = nd_content_unpack(file, ND_MOST_BYTES, &unpacked, error);
    bool has_form = unpacked.kind->read != NULL;
    nd_unpacked_free(&unpacked);
    if (!has_form && is_whole) {
        nd_error_set(error, ND_UNSUPPORTED, "has no readable form");
    }
    return has_form;
}

static bool show_stored(const nd_volume *volume, const nd_entry *entry, nd_span stored,
                        unsigned flags, nd_buffer *utf8, nd_report *report, nd_error *error)
{
    nd_content file = nd_content_of_entry(volume, entry, stored);
    file.is_charset_chosen = (flags & ND_SHOW_CHOSEN_CHARSET) != 0;
    if ((flags & ND_SHOW_ONLY_READABLE) != 0 && !has_readable_form(&file, error)) {
        return false;
    }
    nd_report notes = {0};
    bool done = nd_content_show(&file, utf8, &notes, error);
    for (size_t i = 0; i < notes.count; i++) {
        char shown[ND_SHOWN_PATH_SIZE];
        const nd_finding *note = &notes.findings[i];
        nd_report_add(report, note->severity, note->kind,
                      nd_entry_show(entry, volume->charset, shown), "%s", note->message);
    }
    nd_report_free(&notes);
    return done;
}

/* Damage on the disk explains whatever is wrong further on, so its message is the one kept. */
bool nd_file_show(const nd_volume *volume, const nd_entry *entry, unsigned flags, nd_buffer *utf8,
                  nd_report *report, nd_error *error)
{
    if (entry->is_folder) {
        nd_error_set(error, ND_INVALID, "is a folder");
        return nd_file_blame(volume, entry, error);
    }
    nd_error later;
    nd_buffer stored = {0};
    bool done = volume->type.filesystem->read(volume, entry, &stored, error);
    if (done || error->status == ND_DAMAGED) {
        done = show_stored(volume, entry, nd_buffer_span(&stored), flags, utf8, report,
                           done ? error : &later) &&
               done;
    }
    nd_buffer_free(&stored);
    return done || nd_file_blame(volume, entry, error);
}

static bool unpack_stored(const nd_volume *volume, nd_entry *entry, nd_span stored, unsigned flags,
                          nd_buffer *bytes, nd_report *report, nd_error *error)
{
    nd_unpacked unpacked;
    nd_content file = nd_content_of_entry(volume, entry, stored);
    bool done = nd_content_unpack(&file, ND_MOST_BYTES, &unpacked, error) ||
                nd_file_blame(volume, entry, error);
    bool wants_text = (flags & ND_FILE_TEXT) != 0;
    if (wants_text && unpacked.kind->form == ND_FORM_TEXT) {
        nd_volume_decode_text(volume, unpacked.file.bytes, bytes);
    } else if (done || error->status == ND_DAMAGED) {
        nd_buffer_append(bytes, unpacked.file.bytes.data, unpacked.file.bytes.size);
    }
    if (wants_text && unpacked.kind->form != ND_FORM_TEXT) {
        char shown[ND_SHOWN_PATH_SIZE];
        nd_report_add(report, ND_ODDITY, "not-text", nd_entry_show(entry, volume->charset, shown),
                      "is not text, and is only unpacked");
    }
    if (unpacked.name[0] != '\0') {
        memcpy(entry->name, unpacked.name, sizeof entry->name);
    }
    nd_unpacked_free(&unpacked);
    return nd_buffer_check(bytes, error) && done;
}

bool nd_file_unpack(const nd_volume *volume, nd_entry *entry, unsigned flags, nd_buffer *bytes,
                    nd_report *report, nd_error *error)
{
    nd_error later;
    nd_buffer stored = {0};
    bool done = nd_file_read(volume, entry, 0, &stored, NULL, error);
    nd_span contents = nd_buffer_span(&stored);
    const nd_content_kind *wrapper = nd_content_detect_wrapper(nd_entry_contents(entry, contents));
    if (wrapper == NULL || wrapper->unpack == NULL) {
        done = nd_file_read(volume, entry, flags, bytes, report, error);
    } else {
        done =
            unpack_stored(volume, entry, contents, flags, bytes, report, done ? error : &later) &&
            done;
    }
    nd_buffer_free(&stored);
    return done;
}
