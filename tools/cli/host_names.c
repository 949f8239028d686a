#include "cli/host_names.h"

#include "cli/output.h"

#include <search.h>
#include <stdlib.h>

/* Paths are put together as stored codes, and shown in the national letters last. */
static void append_part(nd_buffer *codes, const char *part, size_t length)
{
    bool is_dots = strspn(part, ".") >= length;
    if (length == 0) {
        nd_buffer_append_byte(codes, '_');
    }
    for (size_t i = 0; i < length; i++) {
        if (part[i] == '/' || (i == 0 && (is_dots || part[i] == '-'))) {
            nd_buffer_printf(codes, "%%%02X", (unsigned)part[i]);
        } else {
            nd_buffer_append_byte(codes, (uint8_t)part[i]);
        }
    }
}

static void append_folder(nd_buffer *codes, const char *folder)
{
    while (*folder != '\0') {
        size_t length = strcspn(folder, "/");
        append_part(codes, folder, length);
        nd_buffer_append_byte(codes, '/');
        folder += length + (folder[length] == '/');
    }
}

static int compare(const void *left, const void *right)
{
    return strcmp(left, right);
}

void cli_append_host_path(nd_buffer *path, const char *walked)
{
    nd_buffer shown = {0};
    cli_append_safely(&shown, walked);
    append_folder(path, nd_buffer_text(&shown));
    path->size -= path->size > 0;
    path->failed |= shown.failed;
    nd_buffer_free(&shown);
}

bool cli_take_host_path(cli_host_names *names, const nd_buffer *path, bool *is_new, nd_error *error)
{
    char *key = calloc(path->size + 1, 1);
    for (size_t i = 0; key != NULL && i < path->size; i++) {
        key[i] = (char)nd_charset_upper(names->charset, path->data[i]);
    }
    char *const *found = key == NULL ? NULL : tsearch(key, &names->taken, compare);
    *is_new = found != NULL && *found == key;
    if (!*is_new) {
        free(key);
    }
    return (found != NULL && !path->failed) || ND_FAIL_MEMORY(error);
}

bool cli_reserve_folders(cli_host_names *names, const nd_entry_list *list, nd_error *error)
{
    bool done = true;
    for (size_t i = 0; done && i < list->count; i++) {
        nd_buffer codes = {0};
        bool is_new = false;
        append_folder(&codes, list->entries[i].folder);
        if (codes.size > 0) {
            codes.size--;
            done = cli_take_host_path(names, &codes, &is_new, error);
        }
        nd_buffer_free(&codes);
    }
    return done;
}

bool cli_host_name(cli_host_names *names, const nd_entry *entry, const char *suffix,
                   nd_buffer *path, nd_error *error)
{
    nd_buffer codes = {0};
    append_folder(&codes, entry->folder);
    append_part(&codes, entry->name, strlen(entry->name));
    nd_buffer_append_text(&codes, suffix);
    size_t length = codes.size;
    bool is_new = false;
    bool done = cli_take_host_path(names, &codes, &is_new, error);
    for (unsigned twin = 2; done && !is_new && !entry->is_folder; twin++) {
        codes.size = length;
        nd_buffer_printf(&codes, "#%u", twin);
        done = cli_take_host_path(names, &codes, &is_new, error);
    }
    char shown[ND_SHOWN_PATH_SIZE];
    nd_charset_show_name(names->charset, nd_buffer_text(&codes), shown, sizeof shown);
    nd_buffer_printf(path, "%s%s", shown, entry->is_folder ? "/" : "");
    nd_buffer_free(&codes);
    return done && nd_buffer_check(path, error);
}

void cli_host_names_free(cli_host_names *names)
{
    while (names->taken != NULL) {
        char *key = *(char **)names->taken;
        tdelete(key, &names->taken, compare);
        free(key);
    }
}
