/* Recognising FLEX on disks with tracks, as imaging programs leave them. */
#include "fs/volume.h"
#include "support/support.h"

enum { FILE_SIZE = 124 * 252 }; /* whole sectors of FLEX and of MiniFLEX */

static void make_bytes(uint8_t bytes[FILE_SIZE])
{
    test_random_fill(&(test_random){1}, bytes, FILE_SIZE);
}

static void make_disk(nd_disk *disk, const char *type_name)
{
    nd_error error;
    nd_type type;
    nd_volume volume;
    uint8_t bytes[FILE_SIZE];
    make_bytes(bytes);
    ASSERT_OK(nd_type_find(type_name, &(nd_hints){0}, &type, &error), error);
    ASSERT_OK(nd_volume_format(&volume, disk, &type, (nd_date){0}, &error), error);
    ASSERT_OK(nd_flex_filesystem.create(&volume, &(nd_entry){.name = "A.DAT"},
                                        (nd_span){bytes, sizeof bytes}, &error),
              error);
    nd_volume_unmount(&volume);
    ASSERT_OK(nd_disk_shape(disk, &type.geometry, &error), error);
}

static void remove_sector(nd_disk *disk, nd_place place)
{
    nd_track *track = nd_disk_track(disk, place.cylinder, place.head);
    *nd_disk_find(disk, place) = track->sectors[track->count - 1];
    track->count--;
}

/* The disk is of that type, gives its file, and has that one kind of damage or none. Frees it. */
static void assert_reads(nd_disk *disk, const char *type_name, const char *damage)
{
    nd_error error;
    nd_type type;
    nd_volume volume;
    nd_entry entry;
    nd_buffer read = {0};
    nd_report report = {0};
    uint8_t bytes[FILE_SIZE];
    make_bytes(bytes);
    ASSERT_OK(nd_type_detect(disk, &(nd_hints){0}, &type, &error), error);
    assert_string_equal(type.name, type_name);
    ASSERT_OK(nd_volume_mount(&volume, disk, &type, &error), error);
    ASSERT_OK(nd_volume_find(&volume, "A.DAT", &entry, &error), error);
    ASSERT_OK(nd_flex_filesystem.read(&volume, &entry, &read, &error), error);
    assert_true(nd_span_equal(nd_buffer_span(&read), (nd_span){bytes, sizeof bytes}));
    ASSERT_OK(nd_flex_filesystem.check(&volume, &report, &error), error);
    assert_int_equal(report.damage_count, damage != NULL);
    assert_true(damage == NULL || nd_report_find(&report, damage) != NULL);
    nd_report_free(&report);
    nd_buffer_free(&read);
    nd_volume_unmount(&volume);
    nd_disk_free(disk);
}

static void the_boot_sectors_of_6800_disks_are_numbered_from_0(void **state)
{
    (void)state;
    const char *const types[] = {"flex-35x10", "flex-40x36", "miniflex"};
    for (size_t i = 0; i < 2 * ND_COUNT(types); i++) {
        nd_disk disk = {0};
        make_disk(&disk, types[i / 2]);
        nd_disk_find(&disk, (nd_place){0, 0, 1})->number = 0;
        nd_disk_find(&disk, (nd_place){0, 0, 2})->number = i % 2 == 0 ? 1 : 2;
        assert_reads(&disk, types[i / 2], NULL);
    }
}

static void a_sector_missing_from_track_0_does_not_renumber_side_1(void **state)
{
    (void)state;
    nd_disk disk = {0};
    make_disk(&disk, "flex-40x36");
    remove_sector(&disk, (nd_place){0, 0, 10});
    assert_reads(&disk, "flex-40x36", "bad-sector");
}

static void a_one_sided_disk_may_have_an_old_format_on_its_back(void **state)
{
    (void)state;
    nd_error error;
    nd_disk disk = {0};
    make_disk(&disk, "flex-35x10");
    for (unsigned cylinder = 0; cylinder < 35; cylinder++) {
        nd_track *back = nd_disk_start_track(&disk, cylinder, 1, 250, &error);
        for (uint8_t number = 11; number <= 20; number++) {
            nd_sector model = {.number = number, .size_code = 1, .density = ND_FM, .size = 256};
            ASSERT_OK(back != NULL && nd_disk_add_sector(&disk, back, &model, &error), error);
        }
    }
    assert_reads(&disk, "flex-35x10", NULL);
}

static void tracks_stand_in_for_a_wiped_geometry(void **state)
{
    (void)state;
    nd_disk disk = {0};
    make_disk(&disk, "flex-40x18");
    memset(nd_disk_find(&disk, (nd_place){0, 0, 3})->data + 38, 0, 2);
    assert_reads(&disk, "flex-40x18", "geometry");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_boot_sectors_of_6800_disks_are_numbered_from_0),
        cmocka_unit_test(a_sector_missing_from_track_0_does_not_renumber_side_1),
        cmocka_unit_test(a_one_sided_disk_may_have_an_old_format_on_its_back),
        cmocka_unit_test(tracks_stand_in_for_a_wiped_geometry),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
