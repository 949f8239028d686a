/* What CP/M 3 adds to a directory: time stamps and the label. */
#include "fs/cpm/cpm.h"

#include <stdio.h>

/* A stamp. */
enum { STAMP_DAY = 0, STAMP_HOUR = 2, STAMP_MINUTE = 3, STAMP_SIZE = 4 };

/* Every fourth slot may hold these for each of the three before it. */
enum { STAMPS_START = 1, STAMPS_SIZE = 10, CREATED = 0, UPDATED = 4 };

enum { LABEL_MODE = 12, LABEL_EXISTS = 0x01, LABEL_CREATED = 24, LABEL_UPDATED = 28 };

enum { SECONDS_PER_DAY = 24 * 60 * 60, DAY_ZERO = 2921 }; /* 1977-12-31, in days from 1970 */

static int from_decimal_digits(uint8_t byte)
{
    return (byte >> 4) * 10 + (byte & 0x0F);
}

static uint8_t to_decimal_digits(int number)
{
    return (uint8_t)(number / 10 << 4 | number % 10);
}

static nd_date get_stamp(const uint8_t *stamp)
{
    time_t day = nd_get_le16(stamp + STAMP_DAY);
    if (day == 0) {
        return (nd_date){0};
    }
    nd_date date = nd_date_from_time((DAY_ZERO + day) * SECONDS_PER_DAY);
    date.hour = from_decimal_digits(stamp[STAMP_HOUR]);
    date.minute = from_decimal_digits(stamp[STAMP_MINUTE]);
    return nd_date_is_valid(date) ? date : (nd_date){0};
}

static void put_stamp(uint8_t *stamp, nd_date date)
{
    time_t day = nd_date_is_valid(date) ? nd_date_to_time(date) / SECONDS_PER_DAY - DAY_ZERO : 0;
    memset(stamp, 0, STAMP_SIZE);
    if (day > 0 && day <= UINT16_MAX) {
        nd_put_le16(stamp + STAMP_DAY, (size_t)day);
        stamp[STAMP_HOUR] = date.has_time ? to_decimal_digits(date.hour) : 0;
        stamp[STAMP_MINUTE] = date.has_time ? to_decimal_digits(date.minute) : 0;
    }
}

static uint8_t *stamps_of(const nd_cpm_directory *directory, size_t position)
{
    size_t holder = position | (ND_CPM_SLOTS_PER_RECORD - 1);
    if (holder == position || holder >= directory->slot_count ||
        directory->kinds[holder] != ND_CPM_SLOT_STAMPS) {
        return NULL;
    }
    return nd_cpm_slot_at(directory, holder) + STAMPS_START +
           position % ND_CPM_SLOTS_PER_RECORD * STAMPS_SIZE;
}

nd_date nd_cpm_date(const nd_cpm_directory *directory, size_t position)
{
    const uint8_t *stamps = stamps_of(directory, position);
    if (stamps == NULL) {
        return (nd_date){0};
    }
    nd_date updated = get_stamp(stamps + UPDATED);
    return nd_date_is_valid(updated) ? updated : get_stamp(stamps + CREATED);
}

void nd_cpm_set_date(nd_cpm_directory *directory, size_t position, nd_date date)
{
    uint8_t *stamps = stamps_of(directory, position);
    if (stamps != NULL) {
        memset(stamps, 0, STAMPS_SIZE);
        put_stamp(stamps + CREATED, date);
        put_stamp(stamps + UPDATED, date);
    }
}

void nd_cpm_describe_label(const nd_cpm_directory *directory, nd_volume_info *info)
{
    const uint8_t *slot = nd_cpm_find_slot(directory, ND_CPM_SLOT_LABEL);
    if (slot != NULL) {
        uint8_t field[ND_NAME_FIELD_SIZE];
        char name[ND_NAME_SIZE];
        nd_cpm_slot_name(slot, field);
        nd_name_from_field(field, name);
        snprintf(info->label, sizeof info->label, "%s", name);
        info->date = get_stamp(slot + LABEL_CREATED);
    }
    slot = nd_cpm_find_slot(directory, ND_CPM_SLOT_CDOS_LABEL);
    for (size_t i = 0; slot != NULL && i < ND_STEM_LENGTH && slot[ND_CPM_NAME + i] > ' '; i++) {
        info->label[i] = (char)(slot[ND_CPM_NAME + i] & INT8_MAX);
    }
}

static bool parse_label(const nd_volume *volume, const char *label,
                        uint8_t field[ND_NAME_FIELD_SIZE], nd_error *error)
{
    memset(field, ' ', ND_NAME_FIELD_SIZE);
    if (label[0] != '\0' && !nd_name_to_field(label, ' ', field, error)) {
        return false;
    }
    for (size_t i = 0; i < ND_NAME_FIELD_SIZE; i++) {
        if (field[i] < ' ' || field[i] > '~') {
            return ND_FAIL(error, ND_INVALID, "a label takes only printable characters");
        }
        field[i] = nd_charset_upper(volume->charset, field[i]);
    }
    return true;
}

static uint8_t *add_label(nd_volume *volume, nd_error *error)
{
    nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    size_t position = nd_cpm_next_free_slot(directory, 0);
    if (directory->layout.definition->dialect != ND_CPM_3) {
        nd_error_set(error, ND_UNSUPPORTED, "a %s disk has no label; only CP/M 3 disks have one",
                     volume->type.name);
        return NULL;
    }
    if (position == directory->slot_count) {
        nd_error_set(error, ND_FULL, "the directory is full; remove a file");
        return NULL;
    }
    uint8_t *slot = memset(nd_cpm_slot_at(directory, position), 0, ND_CPM_SLOT_SIZE);
    slot[ND_CPM_STATUS] = ND_CPM_LABEL_STATUS;
    slot[LABEL_MODE] = LABEL_EXISTS;
    put_stamp(slot + LABEL_CREATED, volume->today);
    return slot;
}

/* An empty label keeps its slot, which also says whether the system stamps files. */
bool nd_cpm_set_label(nd_volume *volume, const nd_volume_info *info, nd_error *error)
{
    uint8_t field[ND_NAME_FIELD_SIZE];
    uint8_t *slot = nd_cpm_find_slot(nd_cpm_directory_of(volume), ND_CPM_SLOT_LABEL);
    if (info->has_number) {
        return ND_FAIL(error, ND_UNSUPPORTED, "a CP/M disk has no number");
    }
    if (slot == NULL && info->label[0] == '\0') {
        return true;
    }
    if (!parse_label(volume, info->label, field, error) ||
        (slot == NULL && (slot = add_label(volume, error)) == NULL)) {
        return false;
    }
    nd_cpm_slot_set_name(slot, field);
    nd_date created = get_stamp(slot + LABEL_CREATED);
    if (nd_date_to_time(volume->today) >= nd_date_to_time(created)) {
        put_stamp(slot + LABEL_UPDATED, volume->today);
    }
    nd_cpm_directory_store(nd_cpm_directory_of(volume));
    return true;
}
