/* Entries, their attributes and findings, in words and in JSON. */
#include "cli/entries.h"

#include "base/text.h"

static const struct {
    unsigned bit;
    char letter;
    const char *name;
    const char *aliases; /* what the systems themselves call it */
} attribute_names[] = {
    {ND_WRITE_PROTECTED, 'w', "write-protected", "w write read-only readonly ro"},
    {ND_DELETE_PROTECTED, 'd', "delete-protected", "d delete"},
    {ND_READ_PROTECTED, 'r', "read-protected", "r read"},
    {ND_HIDDEN, 'h', "hidden", "h s c system sys catalog catalogue"},
    {ND_ARCHIVED, 'a', "archived", "a archive"},
};

static bool parse_attribute(nd_span word, const nd_filesystem *filesystem, unsigned *attributes,
                            nd_error *error)
{
    char typed[ND_TYPE_NAME_SIZE];
    snprintf(typed, sizeof typed, "%.*s", (int)word.size, (const char *)word.data);
    nd_nearest nearest = {.typed = typed};
    for (size_t i = 0; i < ND_COUNT(attribute_names); i++) {
        const char *name = attribute_names[i].name;
        if (nd_text_is(word, name) || nd_text_has_word(attribute_names[i].aliases, typed)) {
            *attributes |= attribute_names[i].bit;
            return (filesystem->attributes & attribute_names[i].bit) != 0 ||
                   ND_FAIL(error, ND_UNSUPPORTED, "%s files cannot be %s", filesystem->title, name);
        }
        nd_nearest_offer(&nearest, name);
    }
    return ND_FAIL(error, ND_INVALID, "no attribute '%s'; did you mean %s?", typed, nearest.best);
}

bool cli_parse_attributes(const char *typed, const nd_filesystem *filesystem, unsigned *attributes,
                          nd_error *error)
{
    nd_span rest = nd_span_of_text(typed);
    nd_span word;
    while (nd_text_next_word(&rest, ",", &word)) {
        if (!parse_attribute(word, filesystem, attributes, error)) {
            return false;
        }
    }
    return true;
}

void cli_entry_row(cli_table *table, const nd_volume *volume, const nd_entry *entry,
                   const char *remark, const nd_content_kind *content)
{
    char letters[ND_COUNT(attribute_names) + 1] = {0};
    size_t count = 0;
    for (size_t i = 0; i < ND_COUNT(attribute_names); i++) {
        unsigned bit = attribute_names[i].bit;
        if ((volume->type.filesystem->attributes & bit) != 0) {
            letters[count++] =
                (char)((entry->attributes & bit) != 0 ? attribute_names[i].letter : '-');
        }
    }
    char date[ND_DATE_TEXT_SIZE];
    char shown[ND_SHOWN_PATH_SIZE];
    cli_table_row(table, "%s\t%zu\t%s\t%s%s\t%s\t%s", letters, entry->size,
                  nd_date_format(entry->date, date), nd_entry_show(entry, volume->charset, shown),
                  entry->is_folder ? "/" : "", remark, content == NULL ? "" : content->name);
}

void cli_entry_json(cli_json *json, const nd_volume *volume, const nd_entry *entry,
                    const nd_content_kind *content)
{
    char shown[ND_SHOWN_PATH_SIZE];
    char date[ND_DATE_TEXT_SIZE];
    cli_json_text(json, "path", nd_entry_show(entry, volume->charset, shown));
    nd_charset_show_name(volume->charset, entry->name, shown, sizeof shown);
    cli_json_text(json, "name", shown);
    nd_charset_show_name(volume->charset, entry->folder, shown, sizeof shown);
    cli_json_text(json, "folder", shown);
    cli_json_text(json, "kind", entry->is_folder ? "folder" : entry->is_random ? "random" : "file");
    cli_json_number(json, "size", entry->size);
    cli_json_text(json, "date", nd_date_format(entry->date, date)[0] == '\0' ? NULL : date);
    cli_json_open_array(json, "attributes");
    for (size_t i = 0; i < ND_COUNT(attribute_names); i++) {
        if ((entry->attributes & attribute_names[i].bit) != 0) {
            cli_json_text(json, NULL, attribute_names[i].name);
        }
    }
    cli_json_close_array(json);
    cli_json_text(json, "content", content == NULL ? NULL : content->name);
    if (entry->is_deleted) {
        cli_json_boolean(json, "whole", entry->is_whole);
    }
}

void cli_report_json(cli_json *json, const char *key, const nd_report *report)
{
    cli_json_open_array(json, key);
    for (size_t i = 0; i < report->count; i++) {
        const nd_finding *finding = &report->findings[i];
        cli_json_open_object(json, NULL);
        cli_json_text(json, "severity", nd_severity_name(finding->severity));
        cli_json_text(json, "kind", finding->kind);
        cli_json_text(json, "file", finding->file[0] == '\0' ? NULL : finding->file);
        char message[ND_MESSAGE_SIZE];
        snprintf(message, sizeof message, "%s%s", finding->message, cli_finding_way_out(finding));
        cli_json_text(json, "message", message);
        cli_json_close_object(json);
    }
    cli_json_close_array(json);
}
