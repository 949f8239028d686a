#include "support/random_disk.h"

void test_disk_fill(nd_disk *disk, const nd_geometry *geometry, test_random *random)
{
    nd_error error;
    ASSERT_OK(nd_disk_start_track(disk, 0, 0, geometry->rate, &error), error);
    ASSERT_OK(nd_disk_complete(disk, geometry, 0, &error), error);
    nd_place place;
    for (size_t index = 0; nd_geometry_place(geometry, index, &place); index++) {
        nd_sector *sector = nd_disk_find(disk, place);
        test_random_fill(random, sector->data, sector->size);
        if (test_random_below(random, 4) == 0) {
            memset(sector->data, sector->data[0], sector->size);
        }
    }
    disk->changed = false;
}

void test_disk_write(const nd_container *container, const nd_disk *disk,
                     const nd_geometry *geometry, nd_span original, nd_buffer *bytes)
{
    nd_report report = {0};
    nd_error error;
    ASSERT_OK(container->write(disk, geometry, original, bytes, &report, &error), error);
    ASSERT_OK(nd_report_check(&report, &error), error);
    nd_report_free(&report);
}

void test_disk_read(const nd_container *container, nd_span bytes, nd_disk *disk)
{
    nd_report report = {0};
    nd_error error;
    nd_source source;
    ASSERT_OK(nd_source_of_memory("image", bytes, &source, &error), error);
    const nd_container *flux = nd_container_detect_parts(&source);
    assert_string_equal((flux != NULL ? flux : nd_container_detect(bytes))->name, container->name);
    ASSERT_OK(nd_container_read(container, &source, &(nd_read_options){0}, disk, &report, &error),
              error);
    nd_source_free(&source);
    ASSERT_OK(nd_report_check(&report, &error), error);
    nd_report_free(&report);
}

static void assert_same_sector(const nd_sector *expected, const nd_sector *actual)
{
    assert_int_equal(actual->cylinder, expected->cylinder);
    assert_int_equal(actual->head, expected->head);
    assert_int_equal(actual->number, expected->number);
    assert_int_equal(actual->size_code, expected->size_code);
    assert_int_equal(actual->density, expected->density);
    assert_int_equal(actual->status, expected->status);
    if (expected->status != ND_SECTOR_NO_DATA) {
        assert_int_equal(actual->deleted, expected->deleted);
        assert_int_equal(actual->size, expected->size);
        assert_memory_equal(actual->data, expected->data, expected->size);
    }
}

static nd_track track_at(const nd_disk *disk, unsigned cylinder, unsigned head)
{
    const nd_track *track = nd_disk_track(disk, cylinder, head);
    return track == NULL ? (nd_track){0} : *track;
}

void test_disk_assert_same(const nd_disk *expected, const nd_disk *actual)
{
    for (unsigned i = 0; i < nd_max(expected->cylinders, actual->cylinders) * ND_MOST_HEADS; i++) {
        nd_track wanted = track_at(expected, i / ND_MOST_HEADS, i % ND_MOST_HEADS);
        nd_track found = track_at(actual, i / ND_MOST_HEADS, i % ND_MOST_HEADS);
        assert_int_equal(found.count, wanted.count);
        assert_true(wanted.count == 0 || found.rate == wanted.rate);
        for (size_t j = 0; j < nd_min(wanted.count, found.count); j++) {
            assert_same_sector(&wanted.sectors[j], &found.sectors[j]);
        }
    }
}
