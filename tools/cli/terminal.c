/* Keeping a terminal safe, and what only a terminal is shown: colour and progress. */
#include "cli/output.h"

#include "base/text.h"
#include "cli/system.h"
#include "host/threads.h"

#include <stdlib.h>
#include <time.h>

enum { DELETE = 0x7F, FIRST_PRINTABLE_LATIN_1 = 0xA0, BAR_WIDTH = 30, TICKS_A_SECOND = 10 };

#define NANOSECONDS_A_TICK (1000000000L / TICKS_A_SECOND)
#define ERASE_LINE "\r\033[K"

static bool progress_is_shown;
static int64_t progress_tick;

static void append_safely(nd_buffer *shown, nd_span rest, bool keeps_layout)
{
    while (rest.size > 0) {
        const uint8_t *start = rest.data;
        uint32_t character = nd_utf8_next(&rest);
        size_t length = (size_t)(rest.data - start);
        bool is_control =
            character < ' ' || (character >= DELETE && character < FIRST_PRINTABLE_LATIN_1);
        is_control &= !keeps_layout || (character != '\n' && character != '\t');
        if (!is_control && (character != ND_REPLACEMENT_CHARACTER || length > 1)) {
            nd_buffer_append(shown, start, length);
            continue;
        }
        for (size_t i = 0; i < length; i++) {
            nd_buffer_printf(shown, "%%%02X", start[i]);
        }
    }
}

void cli_append_safely(nd_buffer *shown, const char *text)
{
    append_safely(shown, nd_span_of_text(text), false);
}

void cli_print_text(FILE *stream, nd_span text, bool is_for_screen)
{
    nd_buffer shown = {0};
    if (is_for_screen) {
        append_safely(&shown, text, true);
        text = nd_buffer_span(&shown);
    }
    fwrite(text.data, 1, text.size, stream);
    nd_buffer_free(&shown);
}

void cli_print_safely(FILE *stream, const char *text)
{
    nd_buffer shown = {0};
    cli_append_safely(&shown, text);
    fputs(nd_buffer_text(&shown), stream);
    nd_buffer_free(&shown);
}

bool cli_is_terminal(FILE *stream)
{
    const char *kind = getenv("TERM");
    return cli_system_is_terminal(stream) && (kind == NULL || strcmp(kind, "dumb") != 0);
}

bool cli_wants_colour(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR");
    return (refusal == NULL || refusal[0] == '\0') && cli_is_terminal(stream);
}

void cli_progress(const char *what, size_t done, size_t total)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    int64_t tick = now.tv_sec * TICKS_A_SECOND + now.tv_nsec / NANOSECONDS_A_TICK;
    bool is_due = tick != progress_tick;
    progress_tick = tick;
    if (!is_due || !cli_is_terminal(stderr)) {
        return;
    }
    char bar[BAR_WIDTH + 1] = {0};
    fputs(ERASE_LINE, stderr);
    cli_print_safely(stderr, what);
    if (total == 0) {
        fprintf(stderr, " %zu", done);
    } else {
        memset(bar, '#', nd_min(done, total) * BAR_WIDTH / total);
        fprintf(stderr, " [%-*s] %zu of %zu", BAR_WIDTH, bar, done, total);
    }
    progress_is_shown = true;
}

static void show_jobs(const char *what, size_t done, size_t total)
{
    if (done < total) {
        cli_progress(what, done, total);
    } else {
        cli_progress_end();
    }
}

const nd_workers cli_workers = {.run = nd_host_run_jobs, .progress = show_jobs};

void cli_progress_end(void)
{
    if (progress_is_shown) {
        fputs(ERASE_LINE, stderr);
    }
    progress_is_shown = false;
}
