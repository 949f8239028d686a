#include "fs/cpm/draft.h"

#include "base/limits.h"
#include "base/text.h"

#include <ctype.h>
#include <stdio.h>

enum {
    KILO = 1024,
    SMALLEST_BLOCK = 1024,
    MOST_NARROW_BLOCKS = 256,
    LONGEST_QUOTE = 40,
    LONGEST_5_INCH_TRACK = 6144, /* in bytes of data */
    CYLINDERS_8_INCH = 77,
    MOST_40_TRACK_CYLINDERS = 42,
    MOST_FLOPPY_TRACKS = 2 * 84,
};

static const char *const keywords[ND_CPM_SETTING_COUNT] = {
    [ND_CPM_SECLEN] = "seclen",
    [ND_CPM_TRACKS] = "tracks",
    [ND_CPM_SECTRK] = "sectrk",
    [ND_CPM_BLOCKSIZE] = "blocksize",
    [ND_CPM_MAXDIR] = "maxdir",
    [ND_CPM_BOOTTRK] = "boottrk",
    [ND_CPM_SKEW] = "skew",
    [ND_CPM_OS] = "os",
    [ND_CPM_BOOTSEC] = "bootsec",
    [ND_CPM_DIRBLKS] = "dirblks",
    [ND_CPM_LOGICALEXTENTS] = "logicalextents",
    [ND_CPM_SKEWTAB] = "skewtab",
    [ND_CPM_OFFSET] = "offset",
    [ND_CPM_SIDES] = "sides",
    [ND_CPM_DATARATE] = "datarate",
    [ND_CPM_FM] = "fm",
    [ND_CPM_LIBDSK_FORMAT] = "libdsk:format",
};

/* A word that a setting may have. A list of them ends in a NULL word. */
typedef struct choice {
    const char *word;
    unsigned value;
} choice;

static const choice dialects[] = {
    {"2.2", ND_CPM_2},   {"3", ND_CPM_3},    {"isx", ND_CPM_ISX},
    {"p2dos", ND_CPM_2}, {"zsys", ND_CPM_2}, {NULL, 0},
};
static const choice side_orders[] = {
    {"alt", ND_CPM_ALTERNATE}, {"outout", ND_CPM_OUT_OUT}, {"outback", ND_CPM_OUT_BACK}, {NULL, 0}};
static const choice rates[] = {{"sd", ND_RATE_5_INCH},
                               {"dd", ND_RATE_5_INCH},
                               {"hd", ND_RATE_8_INCH},
                               {"ed", ND_RATE_EXTRA_HIGH},
                               {NULL, 0}};
static const choice densities[] = {{"yes", ND_FM}, {"no", ND_MFM}, {NULL, 0}};

/* Those of libdsk's formats that number their sectors from other than 1, or order their sides. */
typedef struct libdsk_format {
    const char *name;
    unsigned first_number;
    nd_cpm_side_order side_order;
    unsigned tracks;
    unsigned sectors;
    unsigned sector_size;
} libdsk_format;

static const libdsk_format libdsk_formats[] = {
    {"cpcsys", 0x41, ND_CPM_ALTERNATE, 40, 9, 512},
    {"cpcdata", 0xC1, ND_CPM_ALTERNATE, 40, 9, 512},
    {"ampro400d", 17, ND_CPM_ALTERNATE, 80, 10, 512},
    {"ampro800", 17, ND_CPM_ALTERNATE, 160, 5, 1024},
    {"pcpm320", 1, ND_CPM_OUT_BACK, 80, 8, 512},
    {"ibm720", 1, ND_CPM_OUT_BACK, 160, 9, 512},
    {"ibm1200", 1, ND_CPM_OUT_BACK, 160, 15, 512},
    {"ibm1440", 1, ND_CPM_OUT_BACK, 160, 18, 512},
    {"acorn640", 0, ND_CPM_OUT_OUT, 160, 16, 256},
    {"mgt800", 1, ND_CPM_OUT_OUT, 160, 10, 512},
};

static int quoted_length(nd_span text)
{
    return (int)nd_min(text.size, LONGEST_QUOTE);
}

bool nd_cpm_draft_set(nd_cpm_draft *draft, nd_span keyword, nd_span value, size_t line,
                      nd_error *error)
{
    for (size_t i = 0; i < ND_CPM_SETTING_COUNT; i++) {
        if (nd_cpm_is_keyword(keyword, keywords[i])) {
            draft->values[i] = value;
            draft->lines[i] = line;
            return true;
        }
    }
    char typed[LONGEST_QUOTE + 1];
    snprintf(typed, sizeof typed, "%.*s", quoted_length(keyword), (const char *)keyword.data);
    nd_nearest nearest = {.typed = typed};
    for (size_t i = 0; i < ND_CPM_SETTING_COUNT; i++) {
        nd_nearest_offer(&nearest, keywords[i]);
    }
    return ND_FAIL(error, ND_BAD_FORMAT, "line %zu: no keyword '%s'; did you mean %s?", line, typed,
                   nearest.best);
}

static bool is_given(const nd_cpm_draft *draft, nd_cpm_setting setting)
{
    return draft->lines[setting] != 0;
}

static bool refuse(const nd_cpm_draft *draft, nd_cpm_setting setting, const char *rule,
                   nd_error *error)
{
    return ND_FAIL(error, ND_BAD_FORMAT, "line %zu: %s %s", draft->lines[setting],
                   keywords[setting], rule);
}

static bool only_word(nd_span value, nd_span *word)
{
    nd_span surplus;
    return nd_text_next_word(&value, NULL, word) && !nd_text_next_word(&value, NULL, &surplus);
}

/* These two leave their result alone if the setting is not given. */
static bool get_number(const nd_cpm_draft *draft, nd_cpm_setting setting, uint32_t *number,
                       nd_error *error)
{
    nd_span word;
    return !is_given(draft, setting) ||
           (only_word(draft->values[setting], &word) && nd_text_number(word, number)) ||
           refuse(draft, setting, "takes one whole number", error);
}

static bool get_choice(const nd_cpm_draft *draft, nd_cpm_setting setting, const choice *choices,
                       unsigned *value)
{
    nd_span word;
    if (!is_given(draft, setting)) {
        return true;
    }
    for (; choices->word != NULL && only_word(draft->values[setting], &word); choices++) {
        if (nd_cpm_is_keyword(word, choices->word)) {
            *value = choices->value;
            return true;
        }
    }
    return false;
}

static bool check_complete(const nd_cpm_draft *draft, nd_error *error)
{
    for (nd_cpm_setting setting = 0; setting <= ND_CPM_BOOTTRK; setting++) {
        bool is_replaced = setting == ND_CPM_BOOTTRK && is_given(draft, ND_CPM_BOOTSEC);
        if (!is_given(draft, setting) && !is_replaced) {
            return ND_FAIL(error, ND_BAD_FORMAT, "line %zu: %.*s has no %s", draft->line,
                           quoted_length(draft->name), (const char *)draft->name.data,
                           keywords[setting]);
        }
    }
    return true;
}

static bool is_power_of_two(uint32_t number, uint32_t least, uint32_t most)
{
    return number >= least && number <= most && (number & (number - 1)) == 0;
}

static bool define_tracks(const nd_cpm_draft *draft, nd_cpm_definition *definition, nd_error *error)
{
    uint32_t system_tracks = 0;
    if (!get_number(draft, ND_CPM_SECLEN, &definition->sector_size, error) ||
        !get_number(draft, ND_CPM_SECTRK, &definition->sectors_per_track, error) ||
        !get_number(draft, ND_CPM_TRACKS, &definition->tracks, error) ||
        !get_number(draft, ND_CPM_BOOTTRK, &system_tracks, error)) {
        return false;
    }
    uint64_t sectors = (uint64_t)definition->tracks * definition->sectors_per_track;
    if (!is_power_of_two(definition->sector_size, ND_CPM_RECORD_SIZE, ND_CPM_LARGEST_BLOCK)) {
        return refuse(draft, ND_CPM_SECLEN, "must be 128, 256, 512 or a higher power of 2", error);
    }
    if (sectors == 0 || sectors > INT32_MAX / definition->sector_size) {
        return refuse(draft, ND_CPM_TRACKS, "and sectrk give an empty or a huge disk", error);
    }
    if (system_tracks >= definition->tracks) {
        return refuse(draft, ND_CPM_BOOTTRK, "must be less than tracks", error);
    }
    definition->system_sectors = system_tracks * definition->sectors_per_track;
    return get_number(draft, ND_CPM_BOOTSEC, &definition->system_sectors, error) &&
           (definition->system_sectors < sectors ||
            refuse(draft, ND_CPM_BOOTSEC, "leaves no room for files", error));
}

static bool define_blocks(const nd_cpm_draft *draft, nd_cpm_definition *definition, nd_error *error)
{
    if (!get_number(draft, ND_CPM_BLOCKSIZE, &definition->block_size, error) ||
        !get_number(draft, ND_CPM_MAXDIR, &definition->slot_count, error) ||
        !get_number(draft, ND_CPM_DIRBLKS, &definition->reserved_blocks, error) ||
        !get_number(draft, ND_CPM_LOGICALEXTENTS, &definition->extents_per_slot, error)) {
        return false;
    }
    uint32_t size = definition->block_size;
    if (!is_power_of_two(size, SMALLEST_BLOCK, ND_CPM_LARGEST_BLOCK) ||
        size < definition->sector_size) {
        return refuse(draft, ND_CPM_BLOCKSIZE,
                      "must be 1024, 2048, 4096, 8192 or 16384, and no less than seclen", error);
    }
    size_t count = nd_cpm_block_count(definition);
    uint32_t most_extents = size / SMALLEST_BLOCK / (count > MOST_NARROW_BLOCKS ? 2 : 1);
    if (most_extents == 0 || count > ND_CPM_MOST_BLOCKS) {
        return refuse(draft, ND_CPM_BLOCKSIZE, "is too small for a disk of this size", error);
    }
    size_t directory = nd_divide_up((size_t)definition->slot_count * ND_CPM_SLOT_SIZE, size);
    if (directory == 0 || directory >= count || definition->slot_count > ND_CPM_MOST_SLOTS) {
        return refuse(draft, ND_CPM_MAXDIR, "must be 1 to 8192, and leave room for files", error);
    }
    uint32_t reserved = definition->reserved_blocks;
    if (reserved != 0 && (reserved < directory || reserved >= count)) {
        return refuse(draft, ND_CPM_DIRBLKS, "must hold maxdir, and leave room for files", error);
    }
    return is_power_of_two(definition->extents_per_slot, 0, most_extents) ||
           refuse(draft, ND_CPM_LOGICALEXTENTS, "must be a power of 2 that an entry can hold",
                  error);
}

void nd_cpm_set_skew(nd_cpm_definition *definition, size_t step)
{
    size_t count = definition->sectors_per_track;
    definition->has_skew = true;
    bool taken[ND_CPM_MOST_SKEWED] = {false};
    size_t place = 0;
    for (size_t i = 0; i < count; i++) {
        while (taken[place]) {
            place = (place + 1) % count;
        }
        taken[place] = true;
        definition->skew[i] = (uint8_t)place;
        place = (place + step) % count;
    }
}

static bool parse_skew_table(nd_span value, size_t count, uint8_t skew[ND_CPM_MOST_SKEWED])
{
    bool taken[ND_CPM_MOST_SKEWED] = {false};
    size_t listed = 0;
    for (nd_span word; nd_text_next_word(&value, ",", &word); listed++) {
        uint32_t place = 0;
        if (!nd_text_number(word, &place) || place >= count || taken[place]) {
            return false;
        }
        taken[place] = true;
        skew[listed] = (uint8_t)place;
    }
    return listed == count;
}

static bool define_skew(const nd_cpm_draft *draft, nd_cpm_definition *definition, nd_error *error)
{
    uint32_t step = 0;
    size_t count = definition->sectors_per_track;
    bool has_table = is_given(draft, ND_CPM_SKEWTAB);
    if (!get_number(draft, ND_CPM_SKEW, &step, error)) {
        return false;
    }
    if (step <= 1 && !has_table) {
        return true;
    }
    if (count > ND_CPM_MOST_SKEWED) {
        return refuse(draft, ND_CPM_SECTRK, "must be at most 256 on a disk with skew", error);
    }
    definition->has_skew = true;
    if (!has_table) {
        nd_cpm_set_skew(definition, step);
        return true;
    }
    if (step > 1) {
        return refuse(draft, ND_CPM_SKEWTAB, "cannot be given together with skew", error);
    }
    return parse_skew_table(draft->values[ND_CPM_SKEWTAB], count, definition->skew) ||
           refuse(draft, ND_CPM_SKEWTAB, "must list each sector once, counting from 0", error);
}

/* Only the first letter of a unit counts: 2KB, 1000trk. Returns 0 for an unknown one. */
static uint64_t unit_size(const nd_cpm_definition *definition, uint8_t letter)
{
    switch (tolower(letter)) {
    case 'k':
        return KILO;
    case 'm':
        return KILO * KILO;
    case 's':
        return definition->sector_size;
    case 't':
        return (uint64_t)definition->sector_size * definition->sectors_per_track;
    default:
        return 0;
    }
}

static bool parse_offset(nd_span word, nd_cpm_definition *definition)
{
    if (nd_text_number(word, &definition->offset)) {
        return definition->offset <= ND_MOST_BYTES;
    }
    nd_span digits = {word.data, 0};
    while (digits.size + 1 < word.size && isdigit(word.data[digits.size])) {
        digits.size++;
    }
    uint32_t count = 0;
    uint64_t unit = unit_size(definition, word.data[digits.size]);
    if (!nd_text_number(digits, &count) || unit == 0 || count * unit > ND_MOST_BYTES) {
        return false;
    }
    definition->offset = (uint32_t)(count * unit);
    return true;
}

static bool define_offset(const nd_cpm_draft *draft, nd_cpm_definition *definition, nd_error *error)
{
    nd_span word;
    return !is_given(draft, ND_CPM_OFFSET) ||
           (only_word(draft->values[ND_CPM_OFFSET], &word) && parse_offset(word, definition)) ||
           refuse(draft, ND_CPM_OFFSET, "takes bytes, or a number with K, M, T or S, up to 64M",
                  error);
}

nd_geometry nd_cpm_likely_geometry(const nd_cpm_definition *definition)
{
    uint32_t tracks = definition->tracks;
    uint32_t sectors = definition->sectors_per_track;
    bool is_8_inch = tracks % CYLINDERS_8_INCH == 0;
    size_t longest = is_8_inch ? 2 * LONGEST_5_INCH_TRACK : LONGEST_5_INCH_TRACK;
    nd_geometry geometry = {
        .cylinders = tracks,
        .heads = 1,
        .track = {.sector_count = sectors, .sector_size = definition->sector_size},
        .first_number = 1,
        .raw.header_size = definition->offset,
    };
    bool can_split = definition->side_order != ND_CPM_OUT_BACK && tracks <= MOST_FLOPPY_TRACKS;
    bool is_long = (size_t)sectors * definition->sector_size > longest;
    if (can_split && is_long && tracks <= MOST_FLOPPY_TRACKS / 2 && sectors % 2 == 0 &&
        definition->side_order == ND_CPM_ALTERNATE) {
        geometry.heads = 2;
        geometry.track.sector_count /= 2;
    } else if (can_split && tracks > MOST_40_TRACK_CYLINDERS && tracks % 2 == 0) {
        geometry.heads = 2;
        geometry.cylinders /= 2;
        geometry.raw.order =
            definition->side_order == ND_CPM_OUT_OUT ? ND_ORDER_SIDES : ND_ORDER_PHYSICAL;
    }
    size_t track_size = (size_t)geometry.track.sector_count * definition->sector_size;
    geometry.rate =
        is_8_inch || track_size > LONGEST_5_INCH_TRACK ? ND_RATE_8_INCH : ND_RATE_5_INCH;
    size_t longest_in_fm = LONGEST_5_INCH_TRACK / 2 * geometry.rate / ND_RATE_5_INCH - KILO / 2;
    geometry.track.density = track_size <= longest_in_fm ? ND_FM : ND_MFM;
    return geometry;
}

const char *nd_cpm_libdsk_format(const nd_cpm_definition *definition, const nd_view *view)
{
    const nd_geometry *geometry = &view->geometry;
    bool is_raw = nd_disk_is_flat(view->disk);
    bool has_sides = definition->side_order != ND_CPM_ALTERNATE && geometry->heads == 2 &&
                     geometry->raw.order == ND_ORDER_PHYSICAL;
    for (size_t i = 0; (has_sides || !is_raw) && i < ND_COUNT(libdsk_formats); i++) {
        const libdsk_format *format = &libdsk_formats[i];
        if (format->side_order == definition->side_order && format->tracks == definition->tracks &&
            format->sectors == definition->sectors_per_track &&
            format->sector_size == definition->sector_size &&
            (is_raw || format->first_number == geometry->first_number)) {
            return format->name;
        }
    }
    return NULL;
}

/* Through libdsk, cpmtools keeps a raw image cylinder by cylinder, whatever the order of sides. */
static void follow_libdsk(const nd_cpm_draft *draft, nd_cpm_definition *definition)
{
    nd_span word;
    for (size_t i = 0; is_given(draft, ND_CPM_LIBDSK_FORMAT) && i < ND_COUNT(libdsk_formats); i++) {
        const libdsk_format *format = &libdsk_formats[i];
        if (!only_word(draft->values[ND_CPM_LIBDSK_FORMAT], &word) ||
            !nd_cpm_is_keyword(word, format->name)) {
            continue;
        }
        definition->geometry.first_number = format->first_number;
        if (format->side_order != ND_CPM_ALTERNATE && format->tracks == definition->tracks) {
            definition->side_order = format->side_order;
            definition->geometry.heads = 2;
            definition->geometry.cylinders = definition->tracks / 2;
            definition->geometry.track.sector_count = definition->sectors_per_track;
            definition->geometry.raw.order = ND_ORDER_PHYSICAL;
        }
    }
}

static bool define_medium(const nd_cpm_draft *draft, nd_cpm_definition *definition, nd_error *error)
{
    unsigned side_order = ND_CPM_ALTERNATE;
    if (!get_choice(draft, ND_CPM_SIDES, side_orders, &side_order)) {
        return refuse(draft, ND_CPM_SIDES, "must be alt, outout or outback", error);
    }
    definition->side_order = side_order;
    nd_geometry *geometry = &definition->geometry;
    *geometry = nd_cpm_likely_geometry(definition);
    unsigned density = geometry->track.density;
    if (!get_choice(draft, ND_CPM_FM, densities, &density)) {
        return refuse(draft, ND_CPM_FM, "must be yes or no", error);
    }
    geometry->track.density = density;
    follow_libdsk(draft, definition);
    return get_choice(draft, ND_CPM_DATARATE, rates, &geometry->rate) ||
           refuse(draft, ND_CPM_DATARATE, "must be SD, DD, HD or ED", error);
}

bool nd_cpm_draft_define(const nd_cpm_draft *draft, nd_cpm_definition *definition, nd_error *error)
{
    if (draft->name.size == 0 || draft->name.size >= ND_TYPE_NAME_SIZE) {
        return ND_FAIL(error, ND_BAD_FORMAT, "line %zu: diskdef takes a name of 1 to %d characters",
                       draft->line, ND_TYPE_NAME_SIZE - 1);
    }
    unsigned dialect = ND_CPM_2;
    if (!get_choice(draft, ND_CPM_OS, dialects, &dialect)) {
        return refuse(draft, ND_CPM_OS, "must be 2.2, 3, isx, p2dos or zsys", error);
    }
    *definition = (nd_cpm_definition){.dialect = dialect};
    memcpy(definition->name, draft->name.data, draft->name.size);
    return check_complete(draft, error) && define_tracks(draft, definition, error) &&
           define_blocks(draft, definition, error) && define_skew(draft, definition, error) &&
           define_offset(draft, definition, error) && define_medium(draft, definition, error);
}
