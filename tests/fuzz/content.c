/*
 * Any bytes as a file, of the system that the first byte picks: shown, explored and searched. What
 * is shown must be UTF-8 that cannot drive a terminal.
 */
#include "base/text.h"
#include "content/search.h"
#include "ops/explore.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { ESCAPE = 0x1B, SYSTEM_CHOICES = 4, MOST_SHOWN = 1 << 20 };

static bool check_hit(const nd_hit *hit, void *context)
{
    (void)context;
    for (size_t i = 0; i < hit->mark_count; i++) {
        if (hit->marks[i].data + hit->marks[i].size > hit->line.data + hit->line.size) {
            abort();
        }
    }
    return true;
}

static bool show(const nd_find *find, void *pattern)
{
    nd_error error;
    nd_report report = {0};
    nd_buffer text = {0};
    if (find->file->bytes.size > MOST_SHOWN) {
        return false;
    }
    (void)nd_content_show(find->file, &text, &report, &error);
    nd_span shown = nd_buffer_span(&text);
    if (!nd_utf8_is_valid(shown) || memchr(shown.data, ESCAPE, shown.size) != NULL) {
        abort();
    }
    if (find->kind->read != NULL) {
        (void)nd_content_search(pattern, find->file, find->kind, check_hit, NULL, &error);
    }
    nd_buffer_free(&text);
    nd_report_free(&report);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const names[] = {"", "A.COM", "A.CMD", "A.BAC", "A.BAS"};
    static nd_pattern *pattern;
    nd_error error;
    if (pattern == NULL) {
        pattern = nd_pattern_make("så|two.?", ND_SYNTAX_EXTENDED, true, &error);
    }
    if (size > 0) {
        nd_content file = {
            .bytes = {data + 1, size - 1},
            .name = names[data[0] / SYSTEM_CHOICES % ND_COUNT(names)],
            .filesystem = nd_filesystem_at(data[0] % SYSTEM_CHOICES),
        };
        nd_explore_file(&file, &(nd_exploring){.visit = show, .context = pattern});
    }
    return 0;
}
