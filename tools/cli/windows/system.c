/* Windows leaves it to a program to set up its console and to expand wildcards. */
#include "cli/system.h"

#include "base/text.h"
#include "host/file.h"

#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <windows.h>

const bool cli_system_has_dos_names = true;

/* The C library would expand patterns that are meant for a disk's files too. */
int _dowildcard = 0; /* NOLINT: the name is the C library's */

static UINT users_code_page;

static void restore_console(void)
{
    SetConsoleOutputCP(users_code_page);
}

static HANDLE handle_of(FILE *stream)
{
    return (HANDLE)_get_osfhandle(_fileno(stream));
}

void cli_system_start(void)
{
    FILE *const streams[] = {stdin, stdout, stderr};
    for (size_t i = 0; i < ND_COUNT(streams); i++) {
        DWORD mode = 0;
        bool is_console = GetConsoleMode(handle_of(streams[i]), &mode);
        if (is_console && streams[i] == stdin) {
            continue; /* typed lines end in CR LF, and Ctrl-Z ends them all */
        }
        if (is_console) {
            SetConsoleMode(handle_of(streams[i]), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        }
        _setmode(_fileno(streams[i]), O_BINARY);
    }
    users_code_page = GetConsoleOutputCP();
    if (users_code_page != 0 && users_code_page != CP_UTF8 && SetConsoleOutputCP(CP_UTF8)) {
        atexit(restore_console);
    }
}

/* isatty says yes to NUL too. */
bool cli_system_is_terminal(FILE *stream)
{
    DWORD mode = 0;
    return GetConsoleMode(handle_of(stream), &mode);
}

bool cli_system_set_variable(const char *name, const char *value)
{
    return _putenv_s(name, value) == 0;
}

/* Windows has no stream in memory; but a temporary file stays in its cache. */
bool cli_gathering_open(cli_gathering *gathering)
{
    char folder[MAX_PATH + 1];
    char path[MAX_PATH + 1];
    bool has_name =
        GetTempPathA(sizeof folder, folder) != 0 && GetTempFileNameA(folder, "nd", 0, path) != 0;
    *gathering = (cli_gathering){.stream = has_name ? fopen(path, "w+bTD") : NULL};
    return gathering->stream != NULL;
}

bool cli_gathering_close(cli_gathering *gathering)
{
    FILE *stream = gathering->stream;
    long size = fflush(stream) == 0 && !ferror(stream) ? ftell(stream) : -1;
    gathering->bytes = size < 0 ? NULL : calloc((size_t)size + 1, 1);
    if (gathering->bytes != NULL) {
        rewind(stream);
        gathering->size = fread(gathering->bytes, 1, (size_t)size, stream);
    }
    fclose(stream);
    return gathering->bytes != NULL && gathering->size == (size_t)size;
}

typedef struct words {
    char **items;
    size_t count;
    size_t capacity;
    bool failed;
} words;

static void add(words *words, const char *start, size_t length, const char *rest)
{
    nd_buffer word = {0};
    nd_buffer_printf(&word, "%.*s%s%c", (int)length, start, rest, '\0');
    char **items = nd_array_grow(words->items, &words->capacity, words->count, sizeof *items);
    words->items = items == NULL ? words->items : items;
    if (items == NULL || word.failed) {
        words->failed = true;
        nd_buffer_free(&word);
        return;
    }
    items[words->count++] = (char *)word.data;
}

/* In a stored name a backslash is a letter, so only paths of the host come here. */
static void use_slashes(char *path)
{
    for (char *slash = NULL; (slash = strchr(path, '\\')) != NULL;) {
        *slash = '/';
    }
}

static int compare(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

/* Adds what the last part of a path matches, in name order; or else the path itself. */
static void add_matches(words *words, const char *path)
{
    size_t first = words->count;
    const char *name = nd_path_name(path);
    WIN32_FIND_DATAA found;
    HANDLE search =
        strpbrk(name, "*?") == NULL ? INVALID_HANDLE_VALUE : FindFirstFileA(path, &found);
    if (search != INVALID_HANDLE_VALUE) {
        do {
            if (strcmp(found.cFileName, ".") != 0 && strcmp(found.cFileName, "..") != 0) {
                add(words, path, (size_t)(name - path), found.cFileName);
            }
        } while (FindNextFileA(search, &found));
        FindClose(search);
    }
    if (words->count == first) {
        add(words, "", 0, path);
    } else {
        qsort(words->items + first, words->count - first, sizeof *words->items, compare);
    }
}

/* Whether a word of a verb's usage, or an option's value, stands for a path of the host. */
static bool means_path(nd_span word)
{
    static const char *const others[] = {"NAME",  "NEW_NAME", "PATTERN", "LABEL", "COMMAND",
                                         "TRACK", "SECTOR",   "LINE",    "TEXT",  "WORD"};
    for (size_t i = 0; i < ND_COUNT(others); i++) {
        if (nd_text_is(word, others[i])) {
            return false;
        }
    }
    return true;
}

/* The word for the next argument. Past the last, that one goes on. */
static void next_in_usage(nd_span *usage, nd_span *meaning)
{
    for (nd_span word; nd_text_next_word(usage, "[].", &word);) {
        if (word.data[0] == '|') {
            *usage = (nd_span){0};
        } else if (word.data[0] == '-') {
            nd_text_next_word(usage, "[].", &word); /* an option's value */
        } else if (word.data[0] <= 'Z') {           /* and not an extension */
            *meaning = word;
            return;
        }
    }
}

cli_status cli_system_run(const cli_call *call, cli_status (*run)(const cli_call *call))
{
    for (size_t i = 0; i < call->given_count; i++) {
        const cli_given *given = &call->given[i];
        if (given->value != NULL && means_path(nd_span_of_text(given->option->value))) {
            use_slashes((char *)given->value); /* it lies in main's arguments */
        }
    }
    words words = {0};
    const char *crowded = NULL;
    nd_span usage = nd_span_of_text(call->verb->arguments);
    nd_span meaning = nd_span_of_text("");
    for (size_t i = 0; i < call->argument_count; i++) {
        next_in_usage(&usage, &meaning);
        if (!means_path(meaning)) {
            add(&words, "", 0, call->arguments[i]);
            continue;
        }
        use_slashes(call->arguments[i]);
        /* Several matches must not spill over into what the next argument means. */
        size_t before = words.count;
        add_matches(&words, call->arguments[i]);
        nd_span rest = usage;
        nd_span next = meaning;
        next_in_usage(&rest, &next);
        if (words.count > before + 1 && !nd_span_equal(next, meaning)) {
            crowded = call->arguments[i];
        }
    }
    cli_call expanded = *call;
    expanded.arguments = words.items;
    expanded.argument_count = words.count;
    cli_status status = CLI_FAILED;
    if (words.failed) {
        cli_say(call, "out of memory");
    } else if (crowded != NULL) {
        cli_say(call, "%s: fits several files, where one is needed", crowded);
    } else {
        status = run(&expanded);
    }
    for (size_t i = 0; i < words.count; i++) {
        free(words.items[i]);
    }
    free(words.items);
    return status;
}
