#include "ops/site.h"

#include "base/path.h"
#include "base/text.h"
#include "ops/explore.h"

#include <stdio.h>

enum { LONGEST_SLUG = 32, FOLDER_SIZE = LONGEST_SLUG + 32, DIGEST_DIGITS = 10 };
enum { DELETE = 0x7F, FIRST_LATIN_1 = 0xA0 };

/* clang-format off */
static const char style[] =
    ":root { color-scheme: light dark; --faint: #8884; }\n"
    "body { font: 1rem/1.45 system-ui, sans-serif; max-width: 68rem; margin: 0 auto; padding: 1rem; }\n"
    "h1 { font-size: 1.5rem; margin: .5rem 0; }\n"
    "h1, td:first-child { overflow-wrap: anywhere; }\n"
    "a { text-decoration: none; }\n"
    "a:hover { text-decoration: underline; }\n"
    "input { font: inherit; width: 100%; box-sizing: border-box; padding: .5rem; }\n"
    "table { border-collapse: collapse; width: 100%; margin: 1rem 0; }\n"
    "th, td { text-align: left; padding: .25rem .6rem; border-bottom: 1px solid var(--faint); }\n"
    "td { vertical-align: top; }\n"
    "tbody tr:hover { background: #8882; }\n"
    "pre { overflow-x: auto; padding: 1rem; border: 1px solid var(--faint); line-height: 1.25; }\n"
    ".number { text-align: right; font-variant-numeric: tabular-nums; }\n"
    ".sound { color: #2a8a3e; }\n"
    ".damaged, .unreadable { color: #d9482b; }\n"
    ".unknown, .note { opacity: .7; }\n";

/* Follows `const disks = [...]`: for each row of the index, its folder and [path, page] of each file. */
static const char script[] =
    "const mostShown = 500;\n"
    "const element = id => document.getElementById(id);\n"
    "const fold = text => text.normalize().toLowerCase();\n"
    "function addLink(row, text, target) {\n"
    "  const link = row.insertCell().appendChild(document.createElement('a'));\n"
    "  link.textContent = text;\n"
    "  link.href = target;\n"
    "}\n"
    "function search() {\n"
    "  const words = fold(element('search').value).split(/\\s+/).filter(Boolean);\n"
    "  const matches = text => words.every(word => fold(text).includes(word));\n"
    "  const found = element('files').tBodies[0];\n"
    "  let diskCount = 0, fileCount = 0;\n"
    "  found.replaceChildren();\n"
    "  [...element('disks').tBodies[0].rows].forEach((row, i) => {\n"
    "    const [folder, files] = disks[i], title = row.cells[0].textContent;\n"
    "    row.hidden = !matches([...row.cells].map(cell => cell.textContent).join(' '));\n"
    "    diskCount += !row.hidden;\n"
    "    for (const [path, page] of files) {\n"
    "      if (words.some(word => fold(path).includes(word)) && matches(path + ' ' + title) &&\n"
    "          ++fileCount <= mostShown) {\n"
    "        const line = found.insertRow();\n"
    "        addLink(line, path, folder + (page || 'index.html'));\n"
    "        addLink(line, title, folder + 'index.html');\n"
    "      }\n"
    "    }\n"
    "  });\n"
    "  element('disks').hidden = diskCount === 0;\n"
    "  element('files').hidden = fileCount === 0;\n"
    "  element('count').textContent = words.length === 0 ? '' :\n"
    "    `Disks found: ${diskCount}. Files found: ${fileCount}` +\n"
    "    (fileCount > mostShown ? `; the first ${mostShown} are shown.` : '.');\n"
    "}\n"
    "element('search').hidden = false;\n"
    "element('search').addEventListener('input', search);\n"
    "element('search').value ||= new URLSearchParams(location.search).get('q') ?? '';\n"
    "search();\n";
/* clang-format on */

typedef enum language { HTML, SCRIPT } language;

static void put_escaped(nd_buffer *page, nd_span rest, language language)
{
    while (rest.size > 0) {
        uint32_t character = nd_utf8_next(&rest);
        bool is_layout = language == HTML && (character == '\n' || character == '\t');
        if ((character < ' ' && !is_layout) || (character >= DELETE && character < FIRST_LATIN_1)) {
            nd_buffer_printf(page, "%%%02X", (unsigned)character);
        } else if (language == HTML && (character == '<' || character == '>' || character == '&')) {
            nd_buffer_append_text(page, character == '<'   ? "&lt;"
                                        : character == '>' ? "&gt;"
                                                           : "&amp;");
        } else if (language == SCRIPT && (character > '~' || strchr("\"\\<>&", (int)character))) {
            nd_buffer_printf(page, "\\u{%X}", (unsigned)character);
        } else {
            nd_utf8_append(page, character);
        }
    }
}

/* Stored text goes only between tags, never into an attribute. */
static void put_text(nd_buffer *page, const char *before, const char *text, const char *after)
{
    nd_buffer_append_text(page, before);
    put_escaped(page, nd_span_of_text(text), HTML);
    nd_buffer_append_text(page, after);
}

static void open_page(nd_buffer *page, const char *top, const char *title)
{
    nd_buffer_printf(page,
                     "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                     "<link rel=\"stylesheet\" href=\"%sstyle.css\">\n",
                     top);
    put_text(page, "<title>", title, "</title>\n");
}

static const char *slug_of(const char *path, char slug[LONGEST_SLUG + 1])
{
    const char *name = nd_path_name(path);
    size_t length = 0;
    for (; name[length] != '\0' && length < LONGEST_SLUG; length++) {
        char letter = name[length];
        slug[length] = (char)nd_charset_upper(ND_CHARSET_ASCII, (uint8_t)letter);
        bool is_plain =
            (slug[length] >= 'A' && slug[length] <= 'Z') || (letter >= '0' && letter <= '9');
        slug[length] = (char)(is_plain ? letter | ' ' : '_');
    }
    slug[length] = '\0';
    return slug;
}

static bool write_page(const nd_site *site, const char *folder, const char *name, nd_buffer *page,
                       nd_error *error)
{
    char path[2 * FOLDER_SIZE];
    snprintf(path, sizeof path, "%s%s", folder, name);
    bool done = nd_buffer_check(page, error) &&
                site->write(path, nd_buffer_span(page), site->context, error);
    nd_buffer_free(page);
    return done;
}

typedef struct disk_pages {
    const nd_site *site;
    const char *title;
    char folder[FOLDER_SIZE];
    nd_buffer page;
    nd_site_index *piece;
    nd_error *error;
    bool has_failed;
} disk_pages;

static bool write_file_page(const disk_pages *disk, const nd_find *find, const char *name)
{
    nd_error problem;
    nd_report notes = {0};
    nd_buffer text = {0};
    nd_buffer page = {0};
    bool is_whole = nd_content_read(find->file, find->kind, &text, &notes, &problem);
    open_page(&page, "../../", find->path);
    put_text(&page,
             "<nav><a href=\"../../" ND_SITE_INDEX "\">All disks</a> / <a href=\"" ND_SITE_INDEX
             "\">",
             disk->title, "</a></nav>\n");
    put_text(&page, "<h1>", find->path, "</h1>\n");
    put_text(&page, "<p class=\"note\">", find->kind->title, "</p>\n");
    for (size_t i = 0; i < notes.count; i++) {
        put_text(&page, "<p class=\"note\">Note: ", notes.findings[i].message, "</p>\n");
    }
    if (find->problem != NULL || !is_whole) {
        put_text(&page, "<p class=\"damaged\">Damaged: ",
                 find->problem != NULL ? find->problem->message : problem.message, "</p>\n");
    }
    nd_buffer_append_text(&page, "<pre>\n");
    put_escaped(&page, nd_buffer_span(&text), HTML);
    nd_buffer_append_text(&page, "</pre>\n");
    nd_buffer_free(&text);
    nd_report_free(&notes);
    return write_page(disk->site, disk->folder, name, &page, disk->error);
}

static void put_file_row(nd_buffer *page, const nd_find *find, const char *name)
{
    char date[ND_DATE_TEXT_SIZE];
    nd_buffer_append_text(page, "<tr><td>");
    if (name[0] != '\0') {
        nd_buffer_printf(page, "<a href=\"%s\">", name);
    }
    put_text(page, "", find->path, name[0] != '\0' ? "</a>" : "");
    nd_buffer_printf(page, "<td class=\"number\">%zu<td>%s<td>%s", find->entry->size,
                     nd_date_format(find->entry->date, date),
                     find->image != NULL ? "disk image" : find->kind->title);
    if (find->stored_kind != find->kind) {
        nd_buffer_printf(page, " <span class=\"note\">(%s)</span>", find->stored_kind->name);
    }
    if (find->problem != NULL) {
        put_text(page, " <span class=\"damaged\">", find->problem->message, "</span>");
    }
    nd_buffer_append_byte(page, '\n');
}

static bool add_file(const nd_find *find, void *context)
{
    disk_pages *disk = context;
    char slug[LONGEST_SLUG + 1];
    char name[FOLDER_SIZE] = "";
    disk->piece->file_count++;
    if (find->kind->read != NULL && find->image == NULL) {
        snprintf(name, sizeof name, "%zu-%s.html", disk->piece->file_count,
                 slug_of(find->path, slug));
        disk->has_failed = !write_file_page(disk, find, name);
    }
    put_file_row(&disk->page, find, name);
    nd_buffer_append_text(&disk->piece->names, "[\"");
    put_escaped(&disk->piece->names, nd_span_of_text(find->path), SCRIPT);
    nd_buffer_printf(&disk->piece->names, "\",\"%s\"],", name);
    return !disk->has_failed;
}

static void put_disk_facts(nd_buffer *page, const nd_catalog_record *record, const char *title)
{
    const char *health = nd_health_name(record->health);
    nd_buffer_append_text(page, "<nav><a href=\"../../" ND_SITE_INDEX "\">All disks</a></nav>\n");
    put_text(page, "<h1>", title, "</h1>\n<p>");
    if (record->type[0] != '\0') {
        put_text(page, "", record->type, ", ");
    }
    if (record->label[0] != '\0') {
        put_text(page, "labelled ", record->label, ", ");
    }
    nd_buffer_printf(page, "<span class=\"%s\">%s</span>", health, health);
    put_text(page, record->health == ND_HEALTH_SOUND ? "" : ": ", record->problem.message,
             "</p>\n");
}

static void put_disk_row(const disk_pages *disk, const nd_catalog_record *record)
{
    nd_buffer *rows = &disk->piece->rows;
    const char *health = nd_health_name(record->health);
    nd_buffer_printf(rows, "<tr><td><a href=\"%s" ND_SITE_INDEX "\">", disk->folder);
    put_text(rows, "", disk->title, "</a>");
    put_text(rows, "<td>", record->label, "");
    put_text(rows, "<td>", record->type, "");
    nd_buffer_printf(rows, "<td class=\"number\">%zu<td class=\"%s\">%s\n", disk->piece->file_count,
                     health, health);
}

/* A disk's folder is named after its path, so that links to it last when the collection grows. */
bool nd_site_write_disk(const nd_site *site, const nd_catalog_record *record, const char *title,
                        const nd_image *image, nd_site_index *piece, nd_error *error)
{
    char slug[LONGEST_SLUG + 1];
    char digest[ND_SHA1_TEXT_SIZE];
    disk_pages disk = {.site = site, .title = title, .piece = piece, .error = error};
    snprintf(disk.folder, sizeof disk.folder, "disks/%s-%.*s/", slug_of(title, slug), DIGEST_DIGITS,
             nd_sha1(nd_span_of_text(record->path), digest));
    *piece = (nd_site_index){.disk_count = 1};
    nd_buffer_printf(&piece->names, "[\"%s\",[", disk.folder);
    open_page(&disk.page, "../../", title);
    put_disk_facts(&disk.page, record, title);
    if (image != NULL && image->has_volume) {
        nd_error in_record;
        nd_exploring plan = {.visit = add_file, .context = &disk, .hints = site->hints};
        nd_buffer_append_text(&disk.page, "<table><thead><tr><th>File<th class=\"number\">Bytes"
                                          "<th>Date<th>Content<tbody>\n");
        (void)nd_explore_volume(&image->volume, &plan, &in_record);
        nd_buffer_append_text(&disk.page, "</table>\n");
    }
    nd_buffer_append_text(&piece->names, "]],\n");
    put_disk_row(&disk, record);
    if (disk.has_failed) {
        nd_buffer_free(&disk.page);
        return false;
    }
    return write_page(site, disk.folder, ND_SITE_INDEX, &disk.page, error);
}

void nd_site_index_join(nd_site_index *index, const nd_site_index *piece)
{
    nd_buffer_append(&index->rows, piece->rows.data, piece->rows.size);
    nd_buffer_append(&index->names, piece->names.data, piece->names.size);
    index->rows.failed |= piece->rows.failed || piece->names.failed;
    index->disk_count += piece->disk_count;
    index->file_count += piece->file_count;
}

void nd_site_index_free(nd_site_index *index)
{
    nd_buffer_free(&index->rows);
    nd_buffer_free(&index->names);
}

static bool write_script(const nd_site *site, const nd_site_index *index, nd_error *error)
{
    nd_buffer page = {0};
    nd_buffer_append_text(&page, "'use strict';\nconst disks = [\n");
    nd_buffer_append(&page, index->names.data, index->names.size);
    nd_buffer_printf(&page, "];\n%s", script);
    return write_page(site, "", "search.js", &page, error);
}

bool nd_site_write_index(const nd_site *site, const nd_site_index *index, nd_error *error)
{
    if (!nd_buffer_check(&index->rows, error) || !nd_buffer_check(&index->names, error) ||
        !site->write("style.css", nd_span_of_text(style), site->context, error) ||
        !write_script(site, index, error)) {
        return false;
    }
    nd_buffer page = {0};
    open_page(&page, "", "Disk catalogue");
    nd_buffer_printf(
        &page,
        "<h1>Disk catalogue</h1>\n<p class=\"note\">%zu disk%s with %zu file%s</p>\n"
        "<input id=\"search\" type=\"search\" aria-label=\"Search\" hidden autofocus\n"
        "  placeholder=\"Search for a disk, a label or a file name\">\n"
        "<p id=\"count\" class=\"note\" role=\"status\"></p>\n"
        "<table id=\"disks\"><thead><tr><th>Disk<th>Label<th>Type<th class=\"number\">Files"
        "<th>Health<tbody>\n",
        index->disk_count, index->disk_count == 1 ? "" : "s", index->file_count,
        index->file_count == 1 ? "" : "s");
    nd_buffer_append(&page, index->rows.data, index->rows.size);
    nd_buffer_append_text(&page, "</table>\n<table id=\"files\" hidden><thead><tr><th>File<th>Disk"
                                 "<tbody></table>\n<script src=\"search.js\"></script>\n");
    return write_page(site, "", ND_SITE_INDEX, &page, error);
}
