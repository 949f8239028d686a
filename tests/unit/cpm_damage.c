/* Seeded damage to CP/M directories: the type is still found, and repair loses no readable file. */
#include "fs/volume.h"
#include "host/diskdefs.h"
#include "support/support.h"

#include <stdio.h>

enum { FILE_COUNT = 10, LARGEST_FILE = 24000, SLOT_SIZE = 32, ROUNDS = 60 };

typedef struct subject {
    const char *type;
    size_t directory; /* offset in the image */
} subject;

static const subject subjects[] = {
    {"kpm-200k", 0x2800}, {"kpm-400k", 0x2800}, {"kpm-800k", 0x2800}, {"nkc-800k", 0x5000}};

static void make_disk(const subject *subject, nd_disk *disk, nd_type *type, test_random *random)
{
    static uint8_t bytes[LARGEST_FILE];
    nd_error error;
    nd_volume volume;
    ASSERT_OK(nd_type_find(subject->type, &(nd_hints){0}, type, &error), error);
    ASSERT_OK(nd_volume_format(&volume, disk, type, (nd_date){0}, &error), error);
    for (unsigned i = 0; i < FILE_COUNT; i++) {
        nd_entry entry = {0};
        size_t size = test_random_below(random, i % 2 == 0 ? LARGEST_FILE : LARGEST_FILE / 8);
        snprintf(entry.name, sizeof entry.name, "F%u.DAT", i / 2);
        snprintf(entry.folder, sizeof entry.folder, "%u", i % 2);
        test_random_fill(random, bytes, size);
        ASSERT_OK(nd_cpm_filesystem.create(&volume, &entry, (nd_span){bytes, size}, &error), error);
    }
    nd_volume_unmount(&volume);
}

static void spoil(uint8_t *directory, test_random *random)
{
    for (uint32_t count = 1 + test_random_below(random, 3); count > 0; count--) {
        uint8_t *slot = directory + test_random_below(random, FILE_COUNT + 2) * SLOT_SIZE;
        const uint8_t *other = directory + test_random_below(random, FILE_COUNT) * SLOT_SIZE;
        size_t start = test_random_below(random, 2) * 16;
        switch (test_random_below(random, 4)) {
        case 0:
            test_random_fill(random, slot, SLOT_SIZE);
            break;
        case 1:
            memmove(slot + start, other + start, SLOT_SIZE / 2);
            break;
        default:
            test_random_fill(random, slot + test_random_below(random, SLOT_SIZE), 1);
        }
    }
}

typedef struct contents {
    nd_buffer files[4 * FILE_COUNT];
    size_t count;
} contents;

static contents read_readable(const nd_volume *volume)
{
    nd_error error;
    nd_entry_list list = {0};
    contents found = {0};
    ASSERT_OK(nd_cpm_filesystem.list(volume, &list, NULL, &error), error);
    for (size_t i = 0; i < list.count && found.count < ND_COUNT(found.files); i++) {
        nd_buffer *bytes = &found.files[found.count];
        if (nd_cpm_filesystem.read(volume, &list.entries[i], bytes, &error) && bytes->size > 0) {
            found.count++;
        } else {
            nd_buffer_free(bytes);
        }
    }
    nd_entry_list_free(&list);
    return found;
}

/* A file that gets back a lost entry grows, and has data where it had a hole. */
static bool is_within(const nd_buffer *old, const nd_buffer *new)
{
    for (size_t i = 0; i < old->size; i++) {
        if (i == new->size || (old->data[i] != new->data[i] && old->data[i] != 0)) {
            return false;
        }
    }
    return true;
}

static void assert_kept(contents *before, contents *after)
{
    for (size_t i = 0; i < before->count; i++) {
        bool is_kept = false;
        for (size_t j = 0; j < after->count; j++) {
            is_kept |= is_within(&before->files[i], &after->files[j]);
        }
        assert_true(is_kept);
        nd_buffer_free(&before->files[i]);
    }
    for (size_t j = 0; j < after->count; j++) {
        nd_buffer_free(&after->files[j]);
    }
}

static void assert_repairable(nd_disk *disk, const nd_type *type)
{
    nd_error error;
    nd_volume volume;
    nd_report report = {0};
    ASSERT_OK(nd_volume_mount(&volume, disk, type, &error), error);
    contents before = read_readable(&volume);
    ASSERT_OK(nd_cpm_filesystem.repair(&volume, NULL, &error), error);
    nd_volume_unmount(&volume);

    ASSERT_OK(nd_volume_mount(&volume, disk, type, &error), error);
    ASSERT_OK(nd_cpm_filesystem.check(&volume, &report, &error), error);
    ASSERT_OK(nd_report_check(&report, &error), error);
    contents after = read_readable(&volume);
    assert_kept(&before, &after);
    nd_report_free(&report);
    nd_volume_unmount(&volume);
}

static void damaged_disks_are_recognised_and_mended(void **state)
{
    (void)state;
    nd_error error;
    nd_diskdefs *diskdefs = nd_diskdefs_load(NULL, &error);
    for (uint64_t round = 0; round < ROUNDS * ND_COUNT(subjects); round++) {
        const subject *subject = &subjects[round % ND_COUNT(subjects)];
        test_random random = {round + 1};
        nd_disk disk = {0};
        nd_type type;
        make_disk(subject, &disk, &type, &random);
        spoil(disk.flat.data + subject->directory, &random);
        ASSERT_OK(nd_type_detect(&disk, &(nd_hints){.diskdefs = diskdefs}, &type, &error), error);
        assert_string_equal(type.name, subject->type);
        assert_repairable(&disk, &type);
        nd_disk_free(&disk);
    }
    nd_diskdefs_free(diskdefs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(damaged_disks_are_recognised_and_mended)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
