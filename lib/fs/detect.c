/* Which type a name means, and which type a disk has. */
#include "base/text.h"
#include "base/way_out.h"
#include "fs/volume.h"

#include <ctype.h>
#include <stdio.h>

enum { MOST_TIED = 16 };

typedef struct type_search {
    nd_nearest nearest;
    nd_type *type;
    bool found;
} type_search;

static void consider_type(const nd_type *type, void *context)
{
    type_search *search = context;
    const char *name = search->nearest.typed;
    if (search->found) {
        return;
    }
    if (nd_text_is(nd_span_of_text(type->name), name) || nd_text_has_word(type->aliases, name)) {
        *search->type = *type;
        search->found = true;
    }
}

static void offer_type(const nd_type *type, void *nearest)
{
    nd_nearest_offer(nearest, type->name);
}

static bool check_filesystem(const nd_type *type, const nd_hints *hints, nd_error *error)
{
    if (hints->filesystem == NULL || hints->filesystem == type->filesystem) {
        return true;
    }
    if (type->certainty == ND_GUESSED) {
        return ND_FAIL_WITH(ND_WAY_ANY_SYSTEM, error, ND_BAD_FORMAT, "seems to be %s, not %s",
                            type->filesystem->title, hints->filesystem->title);
    }
    return ND_FAIL_WITH(ND_WAY_ANY_SYSTEM, error, ND_BAD_FORMAT, "the type %s is %s, not %s",
                        type->name, type->filesystem->title, hints->filesystem->title);
}

bool nd_type_find(const char *name, const nd_hints *hints, nd_type *type, nd_error *error)
{
    char lower[ND_TYPE_NAME_SIZE] = {0};
    for (size_t i = 0; i + 1 < sizeof lower && name[i] != '\0'; i++) {
        lower[i] = (char)tolower((uint8_t)name[i]);
    }
    type_search search = {.nearest.typed = name, .type = type};
    for (size_t i = 0; !search.found && nd_filesystem_at(i) != NULL; i++) {
        const nd_filesystem *filesystem = nd_filesystem_at(i);
        search.found = filesystem->parse_type(hints, lower, type);
        if (!search.found) {
            filesystem->list_types(hints, consider_type, &search);
        }
    }
    for (size_t i = 0; !search.found && nd_filesystem_at(i) != NULL; i++) {
        nd_filesystem_at(i)->list_types(hints, offer_type, &search.nearest);
    }
    if (!search.found && !nd_nearest_is_close(&search.nearest)) {
        return ND_FAIL_WITH(ND_WAY_LIST_TYPES, error, ND_INVALID, "no type '%s'.", name);
    }
    if (!search.found) {
        return ND_FAIL_WITH(ND_WAY_LIST_TYPES, error, ND_INVALID, "no type '%s'; did you mean %s?",
                            name, search.nearest.best);
    }
    return check_filesystem(type, hints, error);
}

/* The readings with the best score so far. */
typedef struct contest {
    nd_type leaders[MOST_TIED];
    size_t count;
    unsigned score;
} contest;

static void consider_reading(const nd_type *type, unsigned score, void *context)
{
    contest *contest = context;
    if (contest->count == 0 || score > contest->score) {
        contest->count = 0;
        contest->score = score;
    }
    if (score == contest->score && contest->count < MOST_TIED) {
        contest->leaders[contest->count++] = *type;
    }
}

/* Appends all that a user would get from a reading, and for a writer also where it would write. */
static void summarise(nd_disk *disk, const nd_type *type, bool for_writing, nd_buffer *summary)
{
    nd_error ignored;
    nd_volume volume = {0};
    nd_entry_list list = {0};
    if (!nd_volume_mount(&volume, disk, type, &ignored)) {
        return;
    }
    type->filesystem->list(&volume, &list, NULL, &ignored);
    for (size_t i = 0; i < list.count; i++) {
        const nd_entry *entry = &list.entries[i];
        nd_buffer_printf(summary, "%s/%s %zu\n", entry->folder, entry->name, entry->size);
        if (!entry->is_folder) {
            type->filesystem->read(&volume, entry, summary, &ignored);
        }
    }
    if (for_writing) {
        nd_volume_info info = {0};
        type->filesystem->describe(&volume, &info);
        nd_buffer_printf(summary, "%zu %zu", info.total_bytes, info.free_bytes);
    }
    nd_entry_list_free(&list);
    nd_volume_unmount(&volume);
}

static bool check_ties(nd_disk *disk, const contest *contest, bool for_writing, nd_error *error)
{
    nd_buffer first = {0};
    const nd_type *rival = NULL;
    if (contest->count > 1) {
        summarise(disk, &contest->leaders[0], for_writing, &first);
    }
    for (size_t i = 1; rival == NULL && i < contest->count; i++) {
        nd_buffer other = {0};
        summarise(disk, &contest->leaders[i], for_writing, &other);
        if (!nd_span_equal(nd_buffer_span(&first), nd_buffer_span(&other))) {
            rival = &contest->leaders[i];
        }
        nd_buffer_free(&other);
    }
    nd_buffer_free(&first);
    return rival == NULL ||
           ND_FAIL_WITH(ND_WAY_CHOOSE_TYPE, error, ND_AMBIGUOUS, "could be %s or %s",
                        contest->leaders[0].name, rival->name);
}

static bool detect_as_named(nd_disk *disk, const nd_hints *hints, nd_type *type, nd_error *error)
{
    nd_type wanted;
    if (hints->named != NULL) {
        wanted = *hints->named;
    } else if (!nd_type_find(hints->type, hints, &wanted, error)) {
        return false;
    }
    contest contest = {0};
    wanted.filesystem->probe(disk, hints, &wanted, consider_reading, &contest);
    if (contest.count == 0) {
        return ND_FAIL(error, ND_BAD_FORMAT, "not a disk of type %s", wanted.name);
    }
    *type = contest.leaders[0];
    return true;
}

/* A file system that has found files of its own has made its guesses already. */
static void invite_guesses(nd_disk *disk, contest *contest)
{
    for (size_t i = 0; contest->score < ND_SCORE_SOUND && nd_filesystem_at(i) != NULL; i++) {
        const nd_filesystem *filesystem = nd_filesystem_at(i);
        bool is_leading =
            contest->score >= ND_SCORE_DAMAGED && contest->leaders[0].filesystem == filesystem;
        if (filesystem->guess != NULL && !is_leading) {
            filesystem->guess(disk, consider_reading, contest);
        }
    }
}

bool nd_type_detect(nd_disk *disk, const nd_hints *hints, nd_type *type, nd_error *error)
{
    if (hints->type != NULL) {
        return detect_as_named(disk, hints, type, error);
    }
    /* All are asked even when one is wanted, or a disk of another system could pass for its own. */
    contest contest = {0};
    for (size_t i = 0; nd_filesystem_at(i) != NULL; i++) {
        nd_filesystem_at(i)->probe(disk, hints, NULL, consider_reading, &contest);
    }
    invite_guesses(disk, &contest);
    if (contest.count == 0) {
        return ND_FAIL_WITH(ND_WAY_NAME_TYPE, error, ND_BAD_FORMAT, "no %s file system found",
                            hints->filesystem != NULL ? hints->filesystem->title
                                                      : "FLEX, CP/M or ABC");
    }
    *type = contest.leaders[0];
    return check_filesystem(type, hints, error) &&
           check_ties(disk, &contest, hints->for_writing, error);
}
