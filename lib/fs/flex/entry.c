#include "fs/flex/entry.h"

enum {
    ENTRY_ATTRIBUTES = 11,
    ENTRY_HOUR = 12, /* these two are spare on most systems */
    ENTRY_MINUTE = 20,
    ENTRY_DATE = 21,
    RANDOM_MARK = 2,
    SPARE_ATTRIBUTES = 0x0F,

    DATE_MONTH = 0,
    DATE_DAY = 1,
    DATE_YEAR = 2,
    FIRST_YEAR = 1975,
    BASE_YEAR = 1900,
    CENTURY = 100,

    /* nd_entry.native: the spare attribute bits, and above them these. */
    NATIVE_IS_FLEX = 1 << 4,
    NATIVE_IS_EMPTY = 1 << 5,
    NATIVE_HAS_LONG_YEAR = 1 << 6,
    NATIVE_HOUR_SHIFT = 8,
    NATIVE_MINUTE_SHIFT = 16,
};

static const struct {
    unsigned attribute;
    uint8_t bit;
} attribute_bits[] = {
    {.attribute = ND_WRITE_PROTECTED, .bit = 0x80},
    {.attribute = ND_DELETE_PROTECTED, .bit = 0x40},
    {.attribute = ND_READ_PROTECTED, .bit = 0x20},
    {.attribute = ND_HIDDEN, .bit = 0x10},
};

/* The year 2024 is found both as 24 and as 124. */
nd_date nd_flex_get_date(const uint8_t *bytes)
{
    int year = BASE_YEAR + bytes[DATE_YEAR];
    nd_date date = {
        .year = year < FIRST_YEAR ? year + CENTURY : year,
        .month = bytes[DATE_MONTH],
        .day = bytes[DATE_DAY],
    };
    return nd_date_is_valid(date) ? date : (nd_date){0};
}

void nd_flex_put_date(uint8_t *bytes, nd_date date)
{
    bool fits =
        nd_date_is_valid(date) && date.year >= FIRST_YEAR && date.year <= BASE_YEAR + UINT8_MAX;
    int year = date.year < FIRST_YEAR + CENTURY ? date.year % CENTURY : date.year - BASE_YEAR;
    bytes[DATE_MONTH] = fits ? (uint8_t)date.month : 0;
    bytes[DATE_DAY] = fits ? (uint8_t)date.day : 0;
    bytes[DATE_YEAR] = fits ? (uint8_t)year : 0;
}

nd_flex_extent nd_flex_entry_extent(const uint8_t *stored)
{
    return nd_flex_get_extent(stored + ND_FLEX_ENTRY_EXTENT);
}

bool nd_flex_entry_is_random(const nd_flex_disk *disk, const uint8_t *stored)
{
    return !disk->variant->is_mini && stored[ND_FLEX_ENTRY_RANDOM] != 0;
}

bool nd_flex_entry_is_in_use(const uint8_t *stored)
{
    return stored[0] != ND_FLEX_NEVER_USED && (stored[0] & ND_FLEX_DELETED_BIT) == 0;
}

static bool is_printable(uint8_t code)
{
    return code >= ' ' && code <= '~';
}

bool nd_flex_entry_is_plausible(const nd_flex_disk *disk, const uint8_t *stored)
{
    bool has_name = is_printable(stored[0]) || (stored[0] & ND_FLEX_DELETED_BIT) != 0;
    for (size_t i = 1; has_name && i < ND_NAME_FIELD_SIZE; i++) {
        has_name = stored[i] == 0 || is_printable(stored[i]);
    }
    nd_flex_extent extent = nd_flex_entry_extent(stored);
    if (!has_name || extent.count > (size_t)disk->tracks * disk->track_sectors) {
        return false;
    }
    return nd_flex_is_chainable(disk, extent.first) || nd_flex_is_chainable(disk, extent.last) ||
           (extent.first == 0 && extent.count == 0);
}

nd_flex_census nd_flex_take_census(const nd_flex_disk *disk, const uint8_t *data)
{
    nd_flex_census census = {0};
    for (size_t i = 0; i < disk->variant->entries_per_sector; i++) {
        const uint8_t *stored = data + disk->variant->first_entry + i * ND_FLEX_ENTRY_SIZE;
        if (nd_flex_entry_is_plausible(disk, stored)) {
            census.plausible++;
        } else if (nd_flex_entry_is_in_use(stored)) {
            census.implausible++;
        }
    }
    return census;
}

static uint32_t native_bits(const uint8_t *stored)
{
    return NATIVE_IS_FLEX | (stored[ENTRY_ATTRIBUTES] & SPARE_ATTRIBUTES) |
           (nd_flex_entry_extent(stored).first == 0 ? NATIVE_IS_EMPTY : 0U) |
           (stored[ENTRY_DATE + DATE_YEAR] >= CENTURY ? NATIVE_HAS_LONG_YEAR : 0U) |
           (uint32_t)stored[ENTRY_HOUR] << NATIVE_HOUR_SHIFT |
           (uint32_t)stored[ENTRY_MINUTE] << NATIVE_MINUTE_SHIFT;
}

void nd_flex_entry_decode(const nd_flex_disk *disk, const uint8_t *stored, size_t slot,
                          nd_entry *entry)
{
    *entry = (nd_entry){
        .size = nd_flex_entry_extent(stored).count * disk->variant->payload_size,
        .date = disk->variant->is_mini ? (nd_date){0} : nd_flex_get_date(stored + ENTRY_DATE),
        .is_random = nd_flex_entry_is_random(disk, stored),
        .is_deleted = (stored[0] & ND_FLEX_DELETED_BIT) != 0,
        .handle = (uint32_t)slot,
        .native = native_bits(stored),
    };
    nd_name_from_field(stored, entry->name);
    if (entry->is_deleted) {
        entry->name[0] = '?';
    }
    for (size_t i = 0; i < ND_COUNT(attribute_bits); i++) {
        if ((stored[ENTRY_ATTRIBUTES] & attribute_bits[i].bit) != 0) {
            entry->attributes |= attribute_bits[i].attribute;
        }
    }
}

static bool is_legal_part(const uint8_t *part, size_t size)
{
    for (size_t i = 0; i < size && part[i] != 0; i++) {
        uint8_t code = nd_charset_upper(ND_CHARSET_ASCII, part[i]);
        bool is_letter = code >= 'A' && code <= 'Z';
        bool may_follow = (code >= '0' && code <= '9') || code == '-' || code == '_';
        if (!is_letter && (i == 0 || !may_follow)) {
            return false;
        }
    }
    return true;
}

bool nd_flex_name_to_field(const char *name, uint8_t field[ND_NAME_FIELD_SIZE], nd_error *error)
{
    return nd_name_to_field(name, 0, field, error) &&
           ((is_legal_part(field, ND_STEM_LENGTH) &&
             is_legal_part(field + ND_STEM_LENGTH, ND_EXTENSION_LENGTH)) ||
            ND_FAIL(error, ND_INVALID,
                    "a FLEX name and its extension start with a letter and go on with letters, "
                    "digits, - and _"));
}

static bool encode_name(const nd_entry *model, uint8_t *stored, nd_error *error)
{
    /* Real disks hold names such as SK*DOS.SYS, and a copy keeps them. */
    if ((nd_flex_entry_is_native(model) || model->keeps_name) &&
        is_printable((uint8_t)model->name[0])) {
        return nd_name_to_field(model->name, 0, stored, error);
    }
    return nd_flex_name_to_field(model->name, stored, error);
}

bool nd_flex_entry_encode(const nd_flex_disk *disk, const nd_entry *model,
                          uint8_t stored[ND_FLEX_ENTRY_SIZE], nd_error *error)
{
    memset(stored, 0, ND_FLEX_ENTRY_SIZE);
    if (!encode_name(model, stored, error)) {
        return false;
    }
    stored[ENTRY_ATTRIBUTES] = model->native & SPARE_ATTRIBUTES;
    nd_flex_entry_set_attributes(stored, model->attributes);
    if (disk->variant->is_mini) {
        return !model->is_random || ND_FAIL(error, ND_UNSUPPORTED, "MiniFLEX has no random files");
    }
    stored[ND_FLEX_ENTRY_RANDOM] = model->is_random ? RANDOM_MARK : 0;
    stored[ENTRY_HOUR] = (uint8_t)(model->native >> NATIVE_HOUR_SHIFT);
    stored[ENTRY_MINUTE] = (uint8_t)(model->native >> NATIVE_MINUTE_SHIFT);
    nd_flex_put_date(stored + ENTRY_DATE, model->date);
    if ((model->native & NATIVE_HAS_LONG_YEAR) != 0 && stored[ENTRY_DATE + DATE_MONTH] != 0) {
        stored[ENTRY_DATE + DATE_YEAR] = (uint8_t)(model->date.year - BASE_YEAR);
    }
    return true;
}

bool nd_flex_entry_is_native(const nd_entry *model)
{
    return (model->native & NATIVE_IS_FLEX) != 0;
}

bool nd_flex_entry_was_empty(const nd_entry *model)
{
    return (model->native & NATIVE_IS_EMPTY) != 0;
}

void nd_flex_entry_set_attributes(uint8_t *stored, unsigned attributes)
{
    stored[ENTRY_ATTRIBUTES] &= SPARE_ATTRIBUTES;
    for (size_t i = 0; i < ND_COUNT(attribute_bits); i++) {
        if ((attributes & attribute_bits[i].attribute) != 0) {
            stored[ENTRY_ATTRIBUTES] |= attribute_bits[i].bit;
        }
    }
}
