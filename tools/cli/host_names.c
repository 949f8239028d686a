#include "cli/host_names.h"

#include "base/text.h"
#include "cli/output.h"
#include "cli/system.h"

#include <ctype.h>
#include <search.h>
#include <stdlib.h>

enum { ESCAPE_LENGTH = 3, HEXADECIMAL = 16 };

typedef struct rules {
    nd_charset charset;
    bool is_dos;
    bool is_escaped; /* so that a % is to stay */
} rules;

static rules host_rules(nd_charset charset)
{
    return (rules){.charset = charset, .is_dos = cli_system_has_dos_names};
}

static bool starts_with_escape(const char *text)
{
    return text[0] == '%' && strspn(text + 1, "0123456789ABCDEF") >= ESCAPE_LENGTH - 1;
}

/* Whatever its extension, such a name is a device's. */
static bool is_dos_device(const char *part, size_t length)
{
    nd_span stem = {(const uint8_t *)part, nd_min(strcspn(part, "."), length)};
    while (stem.size > 0 && stem.data[stem.size - 1] == ' ') {
        stem.size--;
    }
    if (stem.size == strlen("COM1") && isdigit(stem.data[stem.size - 1])) {
        stem.size--;
        return nd_text_is(stem, "COM") || nd_text_is(stem, "LPT");
    }
    static const char *const devices[] = {"CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"};
    for (size_t i = 0; i < ND_COUNT(devices); i++) {
        if (nd_text_is(stem, devices[i])) {
            return true;
        }
    }
    return false;
}

static bool needs_escape(rules rules, const char *part, size_t length, size_t at)
{
    char code = part[at];
    if (code == '/' || (!rules.is_escaped && starts_with_escape(part + at))) {
        return true;
    }
    if (at == 0 && (code == '-' || strspn(part, ".") >= length)) {
        return true;
    }
    bool is_letter = nd_charset_decode(rules.charset, (uint8_t)code) != (uint8_t)code;
    return rules.is_dos && ((strchr("<>:\"\\|?*", code) != NULL && !is_letter) ||
                            (at + 1 == length && (code == '.' || code == ' ')) ||
                            (at == 0 && is_dos_device(part, length)));
}

/* Paths are put together as stored codes, and shown in the national letters last. */
static void append_part(nd_buffer *codes, rules rules, const char *part, size_t length)
{
    if (length == 0) {
        nd_buffer_append_byte(codes, '_');
    }
    for (size_t i = 0; i < length; i++) {
        if (needs_escape(rules, part, length, i)) {
            nd_buffer_printf(codes, "%%%02X", (uint8_t)part[i]);
        } else {
            nd_buffer_append_byte(codes, (uint8_t)part[i]);
        }
    }
}

static void append_folder(nd_buffer *codes, rules rules, const char *folder)
{
    while (*folder != '\0') {
        size_t length = strcspn(folder, "/");
        append_part(codes, rules, folder, length);
        nd_buffer_append_byte(codes, '/');
        folder += length + (folder[length] == '/');
    }
}

static bool gives(rules rules, const char *stored, const char *escaped)
{
    nd_buffer codes = {0};
    char shown[ND_SHOWN_PATH_SIZE];
    append_part(&codes, rules, stored, strlen(stored));
    nd_charset_show_name(ND_CHARSET_ASCII, nd_buffer_text(&codes), shown, sizeof shown);
    nd_buffer_free(&codes);
    return strcmp(shown, escaped) == 0;
}

/* Undoes the escapes of a part, if they are just those that either kind of host would be given. */
static bool unescape(nd_charset charset, char *part)
{
    char stored[ND_SHOWN_PATH_SIZE];
    size_t length = 0;
    for (const char *next = part; *next != '\0' && length + 1 < sizeof stored; length++) {
        if (starts_with_escape(next)) {
            stored[length] = (char)strtoul((char[]){next[1], next[2], '\0'}, NULL, HEXADECIMAL);
            next += ESCAPE_LENGTH;
        } else {
            stored[length] = *next++;
        }
    }
    stored[length] = '\0';
    if (strcmp(stored, part) == 0 ||
        !(gives((rules){.charset = charset}, stored, part) ||
          gives((rules){.charset = charset, .is_dos = true}, stored, part))) {
        return false;
    }
    memcpy(part, stored, length + 1);
    return true;
}

bool cli_stored_name(nd_charset charset, const char *host_name, char name[ND_NAME_SIZE])
{
    nd_error ignored;
    char codes[ESCAPE_LENGTH * ND_NAME_SIZE];
    if (!nd_charset_store_name(charset, host_name, codes, sizeof codes, &ignored)) {
        return false;
    }
    bool was_escaped = unescape(charset, codes);
    for (const char *code = codes; !was_escaped && *code != '\0'; code++) {
        if (nd_charset_upper(charset, (uint8_t)*code) != (uint8_t)*code) {
            return false;
        }
    }
    const char *dot = strrchr(codes, '.');
    size_t stem = dot == NULL ? strlen(codes) : (size_t)(dot - codes);
    if (stem > ND_STEM_LENGTH || (dot != NULL && strlen(dot + 1) > ND_EXTENSION_LENGTH)) {
        return false;
    }
    memcpy(name, codes, strlen(codes) + 1);
    return true;
}

void cli_stored_folders(nd_charset charset, const char *host_folders, nd_buffer *folders)
{
    while (*host_folders != '\0') {
        char part[ND_SHOWN_PATH_SIZE];
        size_t length = strcspn(host_folders, "/");
        snprintf(part, sizeof part, "%.*s", (int)length, host_folders);
        if (strstr(part, "%2F") == NULL) {
            unescape(charset, part);
        }
        nd_buffer_printf(folders, "%s%s", folders->size == 0 ? "" : "/", part);
        host_folders += length + (host_folders[length] == '/');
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
    append_folder(path, (rules){.is_dos = cli_system_has_dos_names, .is_escaped = true},
                  nd_buffer_text(&shown));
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
        append_folder(&codes, host_rules(names->charset), list->entries[i].folder);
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
    append_folder(&codes, host_rules(names->charset), entry->folder);
    append_part(&codes, host_rules(names->charset), entry->name, strlen(entry->name));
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
