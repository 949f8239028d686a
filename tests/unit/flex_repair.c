/* FLEX disks damaged at random: a repair leaves them sound and keeps every file that could be read.
 */
#include "fs/volume.h"
#include "support/support.h"

#include <stdio.h>

enum { FILE_COUNT = 14, ROUNDS = 1500, SECTOR_SIZE = 256, TRACKS = 12, SECTORS = 7 };

static const nd_filesystem *const flex = &nd_flex_filesystem;

static void make_disk(nd_disk *disk, nd_type *type, test_random *random)
{
    nd_error error;
    nd_volume volume;
    ASSERT_OK(nd_type_find("flex-12x7", &(nd_hints){0}, type, &error), error);
    ASSERT_OK(nd_volume_format(&volume, disk, type, (nd_date){0}, &error), error);
    for (unsigned i = 0; i < FILE_COUNT; i++) {
        uint8_t bytes[1000];
        nd_entry entry = {.is_random = i % 5 == 0};
        size_t size = entry.is_random ? sizeof bytes : test_random_below(random, sizeof bytes);
        snprintf(entry.name, sizeof entry.name, "F%u.DAT", i);
        test_random_fill(random, bytes, size);
        ASSERT_OK(flex->create(&volume, &entry, (nd_span){bytes, size}, &error), error);
    }
    for (unsigned i = 0; i < 2; i++) {
        nd_entry entry;
        ASSERT_OK(nd_volume_find(&volume, i == 0 ? "F3.DAT" : "F10.DAT", &entry, &error), error);
        ASSERT_OK(flex->remove(&volume, &entry, &error), error);
    }
    nd_volume_unmount(&volume);
}

static void put_address(uint8_t *bytes, test_random *random)
{
    bytes[0] = (uint8_t)test_random_below(random, TRACKS + 1);
    bytes[1] = (uint8_t)test_random_below(random, SECTORS + 1);
}

static uint8_t *any_entry(nd_disk *disk, test_random *random)
{
    size_t slot = test_random_below(random, FILE_COUNT);
    return disk->flat.data + (4 + slot / 10) * SECTOR_SIZE + 16 + slot % 10 * 24;
}

static void damage(nd_disk *disk, test_random *random)
{
    uint8_t *sector = disk->flat.data + test_random_below(random, TRACKS * SECTORS) * SECTOR_SIZE;
    uint8_t *entry = any_entry(disk, random);
    switch (test_random_below(random, 10)) {
    case 0:
        test_random_fill(random, entry + test_random_below(random, 24), 1);
        break;
    case 1:
        put_address(entry + 13, random);
        break;
    case 2:
        memmove(entry, any_entry(disk, random), test_random_below(random, 2) == 0 ? 11 : 24);
        break;
    case 3:
        memmove(entry + 13, any_entry(disk, random) + 13, 6);
        break;
    case 4:
        entry[0] = test_random_below(random, 2) == 0 ? 0x00 : 0xFF;
        break;
    case 5:
        put_address(disk->flat.data + 2 * SECTOR_SIZE + 29, random);
        break;
    case 6:
        put_address(disk->flat.data + (4 + test_random_below(random, 3)) * SECTOR_SIZE, random);
        break;
    case 7:
        test_random_fill(random, sector, SECTOR_SIZE);
        break;
    default:
        put_address(sector, random);
    }
}

/* A random file's map may be written anew, so only what follows it counts. */
static bool is_kept(const nd_volume *volume, nd_span bytes, bool is_random)
{
    nd_error error;
    nd_entry_list list = {0};
    bool is_found = false;
    size_t skipped = is_random ? nd_min(bytes.size, 504) : 0;
    ASSERT_OK(flex->list(volume, &list, NULL, &error), error);
    for (size_t i = 0; !is_found && i < list.count; i++) {
        nd_buffer now = {0};
        ASSERT_OK(flex->read(volume, &list.entries[i], &now, &error), error);
        is_found = now.size == bytes.size &&
                   (now.size == 0 || nd_span_equal(nd_span_from(nd_buffer_span(&now), skipped),
                                                   nd_span_from(bytes, skipped)));
        nd_buffer_free(&now);
    }
    nd_entry_list_free(&list);
    return is_found;
}

static void assert_sound_with_files_of(nd_disk *disk, nd_disk *original, const nd_type *type)
{
    nd_error error;
    nd_volume before;
    nd_volume after;
    nd_report report = {0};
    nd_entry_list list = {0};
    ASSERT_OK(nd_volume_mount(&before, original, type, &error), error);
    ASSERT_OK(nd_volume_mount(&after, disk, type, &error), error);
    ASSERT_OK(flex->check(&after, &report, &error) && nd_report_check(&report, &error), error);
    assert_null(nd_report_find(&report, "lost-space"));
    assert_null(nd_report_find(&report, "unreachable"));
    ASSERT_OK(flex->list(&before, &list, NULL, &error), error);
    for (size_t i = 0; i < list.count; i++) {
        nd_buffer bytes = {0};
        if (flex->read(&before, &list.entries[i], &bytes, &error)) {
            assert_true(is_kept(&after, nd_buffer_span(&bytes), list.entries[i].is_random));
        }
        nd_buffer_free(&bytes);
    }
    nd_entry_list_free(&list);
    nd_report_free(&report);
    nd_volume_unmount(&before);
    nd_volume_unmount(&after);
}

static bool repair(nd_disk *disk, const nd_type *type)
{
    nd_error error;
    nd_volume volume;
    ASSERT_OK(nd_volume_mount(&volume, disk, type, &error), error);
    disk->changed = false;
    bool done = flex->repair(&volume, NULL, &error);
    assert_true(done || (error.status == ND_FULL && !disk->changed));
    nd_volume_unmount(&volume);
    return done;
}

static void repair_mends_random_damage(void **state)
{
    (void)state;
    size_t refusals = 0;
    for (uint64_t seed = 1; seed <= ROUNDS; seed++) {
        nd_error error;
        nd_type type;
        nd_disk disk = {0};
        nd_disk original = {0};
        test_random random = {seed};
        make_disk(&disk, &type, &random);
        for (uint32_t count = 1 + test_random_below(&random, 6); count > 0; count--) {
            damage(&disk, &random);
        }
        if (seed % 8 == 0) {
            disk.flat.size -= test_random_below(&random, (TRACKS - 1) * SECTORS * SECTOR_SIZE);
        }
        ASSERT_OK(nd_disk_copy(&disk, &original, &error), error);
        if (repair(&disk, &type)) {
            assert_sound_with_files_of(&disk, &original, &type);
        } else {
            refusals++;
        }
        nd_disk_free(&disk);
        nd_disk_free(&original);
    }
    assert_true(refusals < ROUNDS / 50);
}

static void repair_leaves_a_sound_disk_alone(void **state)
{
    (void)state;
    nd_type type;
    nd_disk disk = {0};
    make_disk(&disk, &type, &(test_random){1});
    assert_true(repair(&disk, &type));
    assert_false(disk.changed);
    nd_disk_free(&disk);
}

static void spoil(nd_disk *disk, unsigned track, unsigned number, nd_sector_status status)
{
    nd_disk_find(disk, (nd_place){track, 0, number})->status = status;
}

static void any_unreadable_sector_is_found_and_mended(void **state)
{
    (void)state;
    for (unsigned round = 2 * 4; round < 2 * TRACKS * SECTORS; round++) {
        nd_error error;
        nd_type type;
        nd_disk disk = {0};
        nd_disk original = {0};
        nd_volume volume;
        nd_report report = {0};
        make_disk(&disk, &type, &(test_random){1});
        ASSERT_OK(nd_disk_shape(&disk, &type.geometry, &error), error);
        spoil(&disk, round / 2 / SECTORS, round / 2 % SECTORS + 1,
              round % 2 == 0 ? ND_SECTOR_BAD_CRC : ND_SECTOR_NO_DATA);
        ASSERT_OK(nd_type_detect(&disk, &(nd_hints){0}, &type, &error), error);
        ASSERT_OK(nd_volume_mount(&volume, &disk, &type, &error), error);
        ASSERT_OK(flex->check(&volume, &report, &error), error);
        assert_non_null(nd_report_find(&report, "bad-sector"));
        nd_volume_unmount(&volume);

        ASSERT_OK(nd_disk_copy(&disk, &original, &error), error);
        assert_true(repair(&disk, &type));
        assert_sound_with_files_of(&disk, &original, &type);
        nd_report_free(&report);
        nd_disk_free(&disk);
        nd_disk_free(&original);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(repair_mends_random_damage),
        cmocka_unit_test(repair_leaves_a_sound_disk_alone),
        cmocka_unit_test(any_unreadable_sector_is_found_and_mended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
