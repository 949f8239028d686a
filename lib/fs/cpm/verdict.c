/* The outcome of a search in words, and as a definition. */
#include "fs/cpm/guess.h"

#include "fs/cpm/draft.h"

#include <stdio.h>

enum { SAFE_LEAD = 16 * ND_CPM_BIT, FEWEST_SMOOTH = 16, KILO = 1024, PHRASE_SIZE = 112 };

/* The step that gives its skew: 1 for none, and 0 if only a table does. */
static size_t skew_step(const nd_cpm_definition *definition)
{
    size_t count = definition->sectors_per_track;
    nd_cpm_definition stepped = *definition;
    for (size_t step = 1; definition->has_skew && step < count; step++) {
        nd_cpm_set_skew(&stepped, step);
        if (memcmp(stepped.skew, definition->skew, count) == 0) {
            return step;
        }
    }
    return definition->has_skew ? 0 : 1;
}

static const char *describe_order(const nd_cpm_candidate *candidate)
{
    switch (candidate->definition.side_order) {
    case ND_CPM_OUT_OUT:
        return ", one side after the other";
    case ND_CPM_OUT_BACK:
        return ", side 1 backwards";
    default:
        return candidate->geometry.raw.order == ND_ORDER_SIDES ? ", stored by sides" : "";
    }
}

static const char *describe(const nd_cpm_candidate *candidate, char phrase[PHRASE_SIZE])
{
    const nd_cpm_definition *definition = &candidate->definition;
    size_t step = skew_step(definition);
    char skew[ND_TYPE_NAME_SIZE];
    snprintf(skew, sizeof skew, "skew %zu", step);
    if (candidate->is_known) {
        snprintf(phrase, PHRASE_SIZE, "%s%s", definition->name, describe_order(candidate));
        return phrase;
    }
    snprintf(phrase, PHRASE_SIZE, "%u x %u bytes a track, %s, %uK blocks%s",
             (unsigned)definition->sectors_per_track, (unsigned)definition->sector_size,
             step == 0   ? "a skew table"
             : step == 1 ? "no skew"
                         : skew,
             (unsigned)definition->block_size / KILO, describe_order(candidate));
    return phrase;
}

/* Empty if there is none. */
static const char *describe_doubt(const nd_cpm_verdict *verdict, char doubt[ND_DOUBT_SIZE])
{
    char phrase[PHRASE_SIZE];
    doubt[0] = '\0';
    if (verdict->proof.support == ND_CPM_BELIED) {
        snprintf(doubt, ND_DOUBT_SIZE,
                 "the data does not run on as the files should, so they are likely to be wrong");
    } else if (verdict->has_rival && verdict->lead < SAFE_LEAD) {
        snprintf(doubt, ND_DOUBT_SIZE, "the content hardly rules out %s, which gives other files",
                 describe(&verdict->rival, phrase));
    } else if (!verdict->best.is_known && verdict->proof.smooth < FEWEST_SMOOTH) {
        snprintf(doubt, ND_DOUBT_SIZE,
                 "too little of the data runs on to prove the order of the sectors");
    }
    return doubt;
}

void nd_cpm_set_doubt(const nd_cpm_verdict *verdict, nd_type *type)
{
    const nd_cpm_definition *known = &verdict->best.definition;
    char phrase[PHRASE_SIZE];
    char doubt[ND_DOUBT_SIZE];
    bool is_in_doubt = describe_doubt(verdict, doubt)[0] != '\0';
    nd_buffer text = {0};
    if (!verdict->best.is_known) {
        type->certainty = ND_GUESSED;
        nd_buffer_printf(&text, "no known type fits, so the layout is a guess (%s)",
                         describe(&verdict->best, phrase));
    } else if (is_in_doubt) {
        /* The types of our machines and the user's own have the benefit of a mere doubt. */
        bool is_likely =
            known->standing >= ND_CPM_REQUESTED && verdict->proof.support != ND_CPM_BELIED;
        type->certainty = is_likely ? ND_ASSUMED : ND_GUESSED;
        nd_buffer_printf(&text, "the type %s is in doubt", known->name);
    }
    nd_buffer_printf(&text, "%s%s", is_in_doubt ? ": " : "", doubt);
    snprintf(type->doubt, sizeof type->doubt, "%.*s", (int)text.size,
             text.size > 0 ? (const char *)text.data : "");
    nd_buffer_free(&text);
}

static void write_evidence(const nd_cpm_layout *layout, const nd_cpm_verdict *verdict,
                           nd_buffer *text)
{
    nd_cpm_evidence evidence = nd_cpm_gather_evidence(layout);
    const nd_cpm_weight *weight = &verdict->best.weight;
    char place[ND_CPM_PLACE_SIZE];
    char phrase[PHRASE_SIZE];
    nd_buffer_printf(text, "# Evidence:\n#   the directory begins at %s\n",
                     nd_cpm_place(layout, 0, place));
    nd_buffer_printf(text,
                     "#   entries with just the blocks that their records need: %zu; others: %zu\n",
                     evidence.exact + evidence.empty, nd_cpm_count_bad(&evidence));
    nd_buffer_printf(text, "#   records of files: %zu; never written: %zu\n", weight->records,
                     weight->hollow);
    nd_buffer_printf(text, "#   files with an end mark in their last record: %zu\n", weight->ended);
    nd_buffer_printf(text,
                     "#   sector ends where the data runs on: %zu; where it seems not to: %zu\n",
                     verdict->proof.smooth, verdict->proof.broken);
    if (verdict->has_rival) {
        nd_buffer_printf(text, "#   lead over the next best (%s): %ld bits\n",
                         describe(&verdict->rival, phrase), verdict->lead / ND_CPM_BIT);
    }
    if (verdict->best.is_known) {
        nd_buffer_printf(text, "# This is the known type %s.\n", layout->definition->name);
    }
}

static void write_doubts(const nd_cpm_layout *layout, const nd_cpm_verdict *verdict,
                         nd_buffer *text)
{
    const nd_cpm_definition *definition = layout->definition;
    char doubt[ND_DOUBT_SIZE];
    if (describe_doubt(verdict, doubt)[0] != '\0') {
        nd_buffer_printf(text, "# Doubt: %s.\n", doubt);
    }
    if (!verdict->best.is_known) {
        nd_buffer_printf(
            text,
            "# Before writing: maxdir and tracks are the most that the disk has room for, and\n"
            "# its own system may use fewer.\n");
    }
    if (!verdict->best.is_known && !definition->has_skew && nd_disk_is_flat(layout->view.disk)) {
        nd_buffer_printf(text, "# With no skew, a raw image does not show seclen and sectrk.\n");
    }
    bool is_in_a_row =
        nd_disk_is_flat(layout->view.disk) &&
        (layout->view.geometry.heads == 1 || (definition->side_order == ND_CPM_OUT_OUT &&
                                              layout->view.geometry.raw.order == ND_ORDER_SIDES));
    if (describe_order(&verdict->best)[0] != '\0' && !is_in_a_row &&
        nd_cpm_libdsk_format(definition, &layout->view) == NULL) {
        nd_buffer_printf(text, "# cpmtools cannot be told this order of the sides%s.\n",
                         describe_order(&verdict->best));
    }
}

static void write_skew(const nd_cpm_definition *definition, nd_buffer *text)
{
    size_t step = skew_step(definition);
    if (step != 0) {
        nd_buffer_printf(text, "  skew %zu\n", step);
        return;
    }
    for (size_t i = 0; i < definition->sectors_per_track; i++) {
        nd_buffer_printf(text, "%s%u", i == 0 ? "  skewtab " : ",", definition->skew[i]);
    }
    nd_buffer_append_byte(text, '\n');
}

static void write_number(nd_buffer *text, const char *keyword, size_t number, bool is_needed)
{
    if (is_needed) {
        nd_buffer_printf(text, "  %s %zu\n", keyword, number);
    }
}

void nd_cpm_write_verdict(nd_disk *disk, const nd_cpm_verdict *verdict, nd_buffer *text)
{
    static const char *const dialects[] = {
        [ND_CPM_2] = "2.2", [ND_CPM_3] = "3", [ND_CPM_ISX] = "isx"};
    nd_cpm_layout layout = nd_cpm_candidate_layout(disk, &verdict->best);
    const nd_cpm_definition *definition = layout.definition;
    size_t system = definition->system_sectors;
    write_evidence(&layout, verdict, text);
    write_doubts(&layout, verdict, text);
    nd_buffer_printf(text, "diskdef guess\n");
    write_number(text, "seclen", definition->sector_size, true);
    write_number(text, "tracks", definition->tracks, true);
    write_number(text, "sectrk", definition->sectors_per_track, true);
    write_number(text, "blocksize", definition->block_size, true);
    write_number(text, "maxdir", definition->slot_count, true);
    write_number(text, "dirblks", definition->reserved_blocks, definition->reserved_blocks != 0);
    write_number(text, "logicalextents", definition->extents_per_slot,
                 definition->extents_per_slot != 0);
    write_skew(definition, text);
    write_number(text, "boottrk", system / definition->sectors_per_track, true);
    write_number(text, "bootsec", system, system % definition->sectors_per_track != 0);
    write_number(text, "offset", definition->offset, definition->offset != 0);
    if (definition->side_order != ND_CPM_ALTERNATE) {
        nd_buffer_printf(text, "  sides %s\n",
                         definition->side_order == ND_CPM_OUT_OUT ? "outout" : "outback");
    }
    const char *format = nd_cpm_libdsk_format(definition, &layout.view);
    if (format != NULL) {
        nd_buffer_printf(text, "  libdsk:format %s\n", format);
    }
    nd_buffer_printf(text, "  os %s\nend\n", dialects[definition->dialect]);
}
