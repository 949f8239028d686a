#include "content/content.h"

#include "base/limits.h"
#include "base/text.h"
#include "content/kinds.h"
#include "content/library.h"
#include "fs/volume.h"

enum { DELETE = 0x7F, FIRST_LATIN_1 = 0xA0, DUMP_WIDTH = 16 };

nd_content nd_content_of_entry(const nd_volume *volume, const nd_entry *entry, nd_span bytes)
{
    return (nd_content){
        .bytes = nd_entry_contents(entry, bytes),
        .name = entry->name,
        .filesystem = nd_volume_is_library(volume) ? NULL : volume->type.filesystem,
        .charset = volume->charset,
    };
}

/* What was packed may have been made on another system than the one that it lies on. */
static bool unpack_once(nd_unpacked *unpacked, size_t most, nd_error *error)
{
    nd_buffer inner = {0};
    bool done = unpacked->kind->unpack(unpacked->file.bytes, most, unpacked->name, &inner, error);
    unpacked->work += inner.size;
    nd_buffer_free(&unpacked->bytes);
    if (!done && error->status != ND_DAMAGED) {
        nd_buffer_free(&inner);
    }
    unpacked->bytes = inner;
    unpacked->file.bytes = nd_buffer_span(&unpacked->bytes);
    unpacked->file.name = unpacked->name;
    unpacked->file.filesystem = NULL;
    unpacked->kind = nd_content_detect(&unpacked->file);
    return done;
}

bool nd_content_unpack(const nd_content *file, size_t most, nd_unpacked *unpacked, nd_error *error)
{
    *unpacked = (nd_unpacked){.file = *file, .kind = nd_content_detect(file)};
    unpacked->stored_kind = unpacked->kind;
    for (unsigned depth = 0; unpacked->kind->unpack != NULL; depth++) {
        if (depth == ND_MOST_NESTING) {
            return ND_FAIL(error, ND_TOO_LARGE, "packed more than %d times over", ND_MOST_NESTING);
        }
        if (!unpack_once(unpacked, most, error)) {
            return false;
        }
    }
    return true;
}

void nd_unpacked_free(nd_unpacked *unpacked)
{
    nd_buffer_free(&unpacked->bytes);
}

/* MBASIC continues a line with LF CR, where the CR has nothing to move over. */
static bool is_inert(uint32_t character, uint32_t previous)
{
    return character == DELETE || (character >= 0x01 && character <= 0x04) ||
           (character == '\r' && previous == '\n');
}

static void append_character(uint32_t character, uint32_t previous, nd_form form, nd_buffer *utf8)
{
    bool is_control = character < ' ' || (character >= DELETE && character < FIRST_LATIN_1);
    if (!is_control || character == '\t' || character == '\f' ||
        (form == ND_FORM_LISTING && is_inert(character, previous))) {
        nd_utf8_append(utf8, character);
    } else {
        nd_buffer_printf(utf8, "%%%02X", (unsigned)character);
    }
}

/* Most of it passes unchanged, and is copied in runs. */
static void make_printable(nd_span rest, nd_form form, nd_charset charset, nd_buffer *utf8)
{
    bool is_utf8 = form == ND_FORM_UTF8;
    bool passes[UINT8_MAX + 1] = {['\n'] = true};
    for (unsigned code = ' '; code < DELETE; code++) {
        passes[code] = is_utf8 || nd_charset_decode(charset, (uint8_t)code) == code;
    }
    while (rest.size > 0) {
        size_t run = 0;
        while (run < rest.size && passes[rest.data[run]]) {
            run++;
        }
        nd_buffer_append(utf8, rest.data, run);
        uint32_t previous = run > 0 ? rest.data[run - 1] : 0;
        rest = nd_span_from(rest, run);
        if (rest.size > 0 && is_utf8) {
            append_character(nd_utf8_next(&rest), previous, form, utf8);
        } else if (rest.size > 0) {
            append_character(nd_charset_decode(charset, rest.data[0]), previous, form, utf8);
            rest = nd_span_from(rest, 1);
        }
    }
}

bool nd_content_read(const nd_content *file, const nd_content_kind *kind, nd_buffer *utf8,
                     nd_report *report, nd_error *error)
{
    nd_buffer codes = {0};
    bool done = kind->read(file, &codes, report, error);
    make_printable(nd_buffer_span(&codes), kind->form, nd_content_charset(file, kind), utf8);
    done = nd_buffer_check(&codes, error) && nd_buffer_check(utf8, error) && done;
    nd_buffer_free(&codes);
    return done;
}

static void dump_row(nd_span row, size_t offset, nd_charset charset, nd_buffer *utf8)
{
    static const char digits[] = "0123456789ABCDEF";
    char hex[3 * DUMP_WIDTH + 1];
    memset(hex, ' ', sizeof hex);
    for (size_t i = 0; i < row.size; i++) {
        char *pair = hex + 3 * i + i / (DUMP_WIDTH / 2);
        pair[0] = digits[row.data[i] >> 4];
        pair[1] = digits[row.data[i] & 0xF];
    }
    nd_buffer_printf(utf8, "%06zX  %.*s |", offset, (int)sizeof hex, hex);
    for (size_t i = 0; i < row.size; i++) {
        uint8_t code = row.data[i];
        nd_utf8_append(utf8, code >= ' ' && code < DELETE ? nd_charset_decode(charset, code) : '.');
    }
    nd_buffer_append_text(utf8, "|\n");
}

/* A star stands for rows that repeat the one before; the last row is always there. */
static void dump(const nd_content *file, nd_buffer *utf8)
{
    bool is_skipping = false;
    for (size_t offset = 0; offset < file->bytes.size; offset += DUMP_WIDTH) {
        nd_span row = {file->bytes.data + offset, nd_min(DUMP_WIDTH, file->bytes.size - offset)};
        bool repeats = offset > 0 && offset + DUMP_WIDTH < file->bytes.size &&
                       memcmp(row.data, row.data - DUMP_WIDTH, DUMP_WIDTH) == 0;
        if (!repeats) {
            dump_row(row, offset, file->charset, utf8);
        } else if (!is_skipping) {
            nd_buffer_append_text(utf8, "*\n");
        }
        is_skipping = repeats;
    }
}

static bool list_members(const nd_content *file, const nd_content_kind *kind, nd_buffer *utf8,
                         nd_error *error)
{
    nd_volume volume;
    if (!nd_library_mount(&volume, file, kind, error)) {
        return false;
    }
    nd_entry_list list = {0};
    nd_report findings = {0};
    bool done = nd_library_filesystem.list(&volume, &list, NULL, error) &&
                nd_library_filesystem.check(&volume, &findings, error) &&
                nd_report_check(&findings, error);
    for (size_t i = 0; i < list.count; i++) {
        char date[ND_DATE_TEXT_SIZE];
        char shown[ND_SHOWN_PATH_SIZE];
        nd_buffer_printf(utf8, "%8zu  %-16s  %s\n", list.entries[i].size,
                         nd_date_format(list.entries[i].date, date),
                         nd_entry_show(&list.entries[i], volume.charset, shown));
    }
    nd_report_free(&findings);
    nd_entry_list_free(&list);
    nd_volume_unmount(&volume);
    return done;
}

static bool show_unpacked(const nd_content *file, const nd_content_kind *kind, nd_buffer *utf8,
                          nd_report *report, nd_error *error)
{
    if (kind->read != NULL) {
        return nd_content_read(file, kind, utf8, report, error);
    }
    if (kind->library != NULL) {
        return list_members(file, kind, utf8, error);
    }
    if (kind != &nd_data_content && kind != &nd_empty_content) {
        nd_report_add(report, ND_NOTE, "only-named", NULL, "%s, which is shown only in hex",
                      kind->title);
    }
    dump(file, utf8);
    return true;
}

bool nd_content_show(const nd_content *file, nd_buffer *utf8, nd_report *report, nd_error *error)
{
    nd_unpacked unpacked;
    nd_error later;
    bool done = nd_content_unpack(file, ND_MOST_BYTES, &unpacked, error);
    if (done || error->status == ND_DAMAGED) {
        /* Damage to the packing explains whatever is wrong with what came out. */
        done = show_unpacked(&unpacked.file, unpacked.kind, utf8, report, done ? error : &later) &&
               done;
    }
    nd_unpacked_free(&unpacked);
    return nd_buffer_check(utf8, error) && done;
}
