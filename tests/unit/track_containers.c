/* DMK and HFE: what real images leave untried. */
#include "support/random_disk.h"

#include "container/hfe.h"

static const nd_geometry mixed = {
    .cylinders = 2,
    .heads = 1,
    .track = {.sector_count = 18, .sector_size = 256, .interleave = 3},
    .has_first_tracks = true,
    .first_tracks = {{.sector_count = 10, .sector_size = 256, .density = ND_FM}},
    .first_number = 1,
    .rate = 250,
};

typedef struct sample {
    nd_disk disk;
    nd_buffer bytes;
} sample;

static void make_hfe(sample *sample)
{
    *sample = (struct sample){0};
    test_disk_fill(&sample->disk, &mixed, &(test_random){1});
    test_disk_write(&nd_hfe_container, &sample->disk, &mixed, (nd_span){0}, &sample->bytes);
}

static void assert_holds(const nd_container *container, const sample *sample)
{
    nd_disk read = {0};
    test_disk_read(container, nd_buffer_span(&sample->bytes), &read);
    test_disk_assert_same(&sample->disk, &read);
    nd_disk_free(&read);
}

static void free_sample(sample *sample)
{
    nd_disk_free(&sample->disk);
    nd_buffer_free(&sample->bytes);
}

static nd_hfe_side side_of(const nd_buffer *file, unsigned cylinder)
{
    nd_hfe hfe;
    nd_error error;
    ASSERT_OK(nd_hfe_open(nd_buffer_span(file), &hfe, &error), error);
    return nd_hfe_find_side(&hfe, cylinder, 0);
}

static void an_id_field_has_the_crc_that_controllers_write(void **state)
{
    (void)state;
    uint8_t field[ND_FIELD_ID_SIZE];
    nd_field_make_id(&(nd_sector){.number = 1, .size_code = 2}, field);
    assert_memory_equal(field, "\xFE\0\0\x01\x02\xCA\x6F", sizeof field);
    nd_field_make_id(&(nd_sector){.number = 1, .size_code = 1, .density = ND_FM}, field);
    assert_memory_equal(field, "\xFE\0\0\x01\x01\xC2\xE2", sizeof field);
}

static void one_track_may_mix_densities_and_sizes(void **state)
{
    (void)state;
    sample sample = {0};
    test_disk_fill(&sample.disk, &mixed, &(test_random){1});
    nd_track *track = nd_disk_track(&sample.disk, 1, 0);
    track->count = 6;
    track->sectors[2].density = ND_FM;
    track->sectors[4].size = 128;
    track->sectors[4].size_code = 0;
    test_disk_write(&nd_hfe_container, &sample.disk, &mixed, (nd_span){0}, &sample.bytes);
    assert_holds(&nd_hfe_container, &sample);
    free_sample(&sample);
}

static void a_sector_may_straddle_the_index_at_any_cell(void **state)
{
    (void)state;
    sample sample;
    make_hfe(&sample);
    for (unsigned cylinder = 0; cylinder < mixed.cylinders; cylinder++) {
        uint8_t bits[2][ND_HFE_LONGEST_SIDE];
        nd_hfe_side side = side_of(&sample.bytes, cylinder);
        nd_cells cells = {bits[0], 8 * side.size};
        nd_cells turned = {bits[1], 8 * side.size};
        nd_hfe_gather(sample.bytes.data, side, cells.bits);
        nd_hfe_gather(sample.bytes.data, side, turned.bits);
        for (size_t shift = 700; shift < 2000; shift += 13) {
            nd_disk disk = {0};
            nd_cells_survey survey;
            nd_error error;
            for (size_t i = 0; i < cells.count; i++) {
                nd_cell_set(&turned, i, nd_cell(&cells, (i + shift) % cells.count));
            }
            nd_track *track = nd_disk_start_track(&disk, 0, 0, 0, &error);
            ASSERT_OK(track != NULL && nd_cells_decode(&turned, &disk, track, &survey, &error),
                      error);
            assert_int_equal(track->count, nd_disk_track(&sample.disk, cylinder, 0)->count);
            assert_int_equal(nd_disk_find(&disk, (nd_place){0, 0, 1})->status, ND_SECTOR_GOOD);
            nd_disk_free(&disk);
        }
    }
    free_sample(&sample);
}

static void fm_need_not_be_stored_doubled(void **state)
{
    (void)state;
    sample sample;
    make_hfe(&sample);
    uint8_t bits[ND_HFE_LONGEST_SIDE];
    nd_hfe_side side = side_of(&sample.bytes, 0);
    nd_cells cells = {bits, 8 * side.size};
    nd_hfe_gather(sample.bytes.data, side, bits);
    for (size_t i = 0; i < cells.count / 2; i++) {
        nd_cell_set(&cells, i, nd_cell(&cells, 2 * i + 1));
    }
    nd_hfe_scatter(bits, side, sample.bytes.data);
    sample.bytes.data[ND_HFE_CYLINDERS_AT] = 1;
    nd_put_le16(sample.bytes.data + ND_HFE_RATE_AT, 125);
    nd_put_le16(sample.bytes.data + ND_HFE_BLOCK_SIZE + 2, side.size);
    nd_disk_track(&sample.disk, 1, 0)->count = 0;
    assert_holds(&nd_hfe_container, &sample);
    free_sample(&sample);
}

/* Changes a sector of each of the first two cylinders, and returns how many file bytes changed. */
static size_t change_in_place(sample *sample)
{
    nd_buffer original = sample->bytes;
    nd_geometry geometry;
    assert_true(nd_disk_observe(&sample->disk, &geometry));
    for (unsigned cylinder = 0; cylinder < 2; cylinder++) {
        nd_disk_find(&sample->disk, (nd_place){cylinder, 0, 3})->data[7] ^= 0x10;
    }
    sample->bytes = (nd_buffer){0};
    test_disk_write(&nd_hfe_container, &sample->disk, &geometry, nd_buffer_span(&original),
                    &sample->bytes);
    assert_holds(&nd_hfe_container, sample);
    assert_int_equal(sample->bytes.size, original.size);
    size_t changed = 0;
    for (size_t i = 0; i < original.size; i++) {
        changed += sample->bytes.data[i] != original.data[i];
    }
    nd_buffer_free(&original);
    return changed;
}

static void a_change_to_a_real_image_touches_only_the_byte_and_its_crc(void **state)
{
    (void)state;
    static const char *const names[] = {"containers/O1CPMU.hfe.xz",
                                        "containers/sector_test_360k.hfe.xz"};
    for (size_t i = 0; i < ND_COUNT(names); i++) {
        sample sample = {0};
        test_corpus_read(names[i], &sample.bytes);
        test_disk_read(&nd_hfe_container, nd_buffer_span(&sample.bytes), &sample.disk);
        assert_in_range(change_in_place(&sample), 2, 2 * 12);
        free_sample(&sample);
    }
}

static void a_sector_that_had_no_data_gets_its_track_formatted_anew(void **state)
{
    (void)state;
    sample sample = {0};
    test_disk_fill(&sample.disk, &mixed, &(test_random){1});
    nd_sector *sector = nd_disk_find(&sample.disk, (nd_place){1, 0, 5});
    sector->status = ND_SECTOR_NO_DATA;
    test_disk_write(&nd_hfe_container, &sample.disk, &mixed, (nd_span){0}, &sample.bytes);
    sector->status = ND_SECTOR_GOOD;
    assert_true(change_in_place(&sample) > sector->size);
    free_sample(&sample);
}

static void what_no_hfe_track_holds_is_named(void **state)
{
    (void)state;
    nd_geometry geometry = {
        .cylinders = 1,
        .heads = 1,
        .track = {.sector_count = 60, .sector_size = 256},
        .first_number = 1,
        .rate = 250,
    };
    sample sample = {0};
    nd_report report = {0};
    nd_error error;
    test_disk_fill(&sample.disk, &geometry, &(test_random){1});
    ASSERT_OK(nd_hfe_write(&sample.disk, &geometry, (nd_span){0}, &sample.bytes, &report, &error),
              error);
    assert_non_null(nd_report_find(&report, "long-track"));
    assert_false(nd_report_check(&report, &error));
    assert_non_null(strstr(error.message, "track 0 side 0 sector 51"));
    nd_disk_track(&sample.disk, 0, 0)->count = 50;
    assert_holds(&nd_hfe_container, &sample);
    nd_report_free(&report);
    free_sample(&sample);
}

/* Version 3's opcodes as they are stored; and 3, as an operand. */
enum { NOTHING = 0x0F, INDEX = 0x8F, CELL_TIME = 0x4F, SKIP = 0xCF, WEAK = 0x2F, THREE = 0xC0 };

/* Stores the last cylinder from its middle on, with opcodes strewn in and one byte made weak. */
static void make_version_3(sample *sample, size_t weak_at)
{
    uint8_t plain[ND_HFE_LONGEST_SIDE];
    nd_buffer stored = {0};
    nd_hfe_side side = side_of(&sample->bytes, 1);
    nd_hfe_gather(sample->bytes.data, side, plain);
    for (size_t step = 0; step < side.size; step++) {
        size_t i = (step + side.size / 2) % side.size;
        uint8_t byte = i == weak_at ? WEAK : plain[i];
        nd_buffer_fill(&stored, INDEX, i == 0);
        if (i % 97 == 1) {
            /* The byte in two parts: three cells after five skipped, and five after three. */
            const uint8_t parts[] = {NOTHING, CELL_TIME, NOTHING,
                                     SKIP,    0xA0,      (uint8_t)(byte << 5),
                                     SKIP,    THREE,     byte & 0xF8};
            nd_buffer_append(&stored, parts, sizeof parts);
        } else {
            nd_buffer_append_byte(&stored, byte);
        }
    }
    nd_buffer_append_byte(&stored, CELL_TIME); /* cut off by the track's end */
    side.size = stored.size;
    nd_buffer_fill(&sample->bytes, 0, 2 * stored.size);
    nd_hfe_scatter(stored.data, side, sample->bytes.data);
    nd_put_le16(sample->bytes.data + ND_HFE_BLOCK_SIZE + ND_HFE_TABLE_ENTRY_SIZE + 2,
                2 * side.size);
    memmove(sample->bytes.data, "HXCHFEV3", strlen(ND_HFE_SIGNATURE));
    nd_buffer_free(&stored);
}

static void version_3_is_read_and_converted_but_not_changed(void **state)
{
    (void)state;
    sample sample;
    nd_buffer converted = {0};
    nd_error error;
    make_hfe(&sample);
    make_version_3(&sample, SIZE_MAX);
    assert_holds(&nd_hfe_container, &sample);

    nd_span original = nd_buffer_span(&sample.bytes);
    test_disk_write(&nd_hfe_container, &sample.disk, &mixed, original, &converted);
    assert_true(nd_span_starts_with(nd_buffer_span(&converted), ND_HFE_SIGNATURE));
    sample.disk.changed = true;
    assert_false(nd_hfe_write(&sample.disk, &mixed, original, &converted, NULL, &error));
    assert_int_equal(error.status, ND_READ_ONLY);
    nd_buffer_free(&converted);
    free_sample(&sample);
}

static void weak_cells_make_a_crc_error(void **state)
{
    (void)state;
    sample sample;
    nd_disk read = {0};
    make_hfe(&sample);
    make_version_3(&sample, 400);
    test_disk_read(&nd_hfe_container, nd_buffer_span(&sample.bytes), &read);
    assert_int_equal(nd_disk_find(&read, (nd_place){1, 0, 1})->status, ND_SECTOR_BAD_CRC);
    assert_int_equal(nd_disk_find(&read, (nd_place){1, 0, 2})->status, ND_SECTOR_GOOD);
    nd_disk_free(&read);
    free_sample(&sample);
}

enum { DMK_HEADER = 16, DMK_TABLE = 128, DMK_TRACK = 0x1900, DMK_MFM = 0x8000 };
enum { DMK_ONE_SIDE = 0x10, DMK_ONCE = 0x80 };

static void append_dmk_field(nd_buffer *bytes, const nd_sector *sector, nd_span field,
                             size_t copies)
{
    nd_buffer_fill(bytes, 0x4E, 11 * copies);
    nd_buffer_fill(bytes, 0, 6 * copies);
    nd_buffer_fill(bytes, ND_FIELD_SYNC, sector->density == ND_MFM ? 3 : 0);
    for (size_t i = 0; i < field.size; i++) {
        nd_buffer_fill(bytes, field.data[i], copies);
    }
}

static void append_dmk_track(nd_buffer *bytes, const nd_track *track, size_t fm_copies)
{
    size_t start = bytes->size;
    nd_buffer_fill(bytes, 0, DMK_TABLE);
    for (size_t i = 0; i < track->count; i++) {
        const nd_sector *sector = &track->sectors[i];
        size_t copies = sector->density == ND_FM ? fm_copies : 1;
        uint8_t field[ND_FIELD_MOST_BYTES];
        nd_field_make_id(sector, field);
        append_dmk_field(bytes, sector, (nd_span){field, ND_FIELD_ID_SIZE}, copies);
        size_t pointer = bytes->size - ND_FIELD_ID_SIZE * copies - start;
        nd_put_le16(bytes->data + start + 2 * i,
                    pointer | (sector->density == ND_MFM ? DMK_MFM : 0U));
        if (sector->status != ND_SECTOR_NO_DATA) {
            append_dmk_field(bytes, sector, (nd_span){field, nd_field_make_data(sector, field)},
                             copies);
        }
    }
    nd_buffer_fill(bytes, 0x4E, start + DMK_TRACK - bytes->size);
}

static void make_dmk(sample *sample, uint8_t flags)
{
    const uint8_t header[DMK_HEADER] = {0, 2, DMK_TRACK & 0xFF, DMK_TRACK >> 8, flags};
    *sample = (struct sample){0};
    test_disk_fill(&sample->disk, &mixed, &(test_random){1});
    nd_buffer_append(&sample->bytes, header, sizeof header);
    for (unsigned cylinder = 0; cylinder < mixed.cylinders; cylinder++) {
        nd_track *track = nd_disk_track(&sample->disk, cylinder, 0);
        track->sectors[1].deleted = true;
        track->sectors[2].status = ND_SECTOR_BAD_CRC;
        track->sectors[3].status = ND_SECTOR_NO_DATA;
        append_dmk_track(&sample->bytes, track, (flags & DMK_ONCE) != 0 ? 1 : 2);
    }
}

static void dmk_keeps_marks_and_errors_however_fm_is_stored(void **state)
{
    (void)state;
    static const uint8_t flags[] = {DMK_ONE_SIDE, DMK_ONE_SIDE | DMK_ONCE};
    for (size_t i = 0; i < ND_COUNT(flags); i++) {
        sample sample;
        make_dmk(&sample, flags[i]);
        assert_holds(&nd_dmk_container, &sample);
        free_sample(&sample);
    }
}

/* A file cut anywhere is refused, or read with a report and with no wrong data passed as good. */
static void assert_cuts_are_noticed(const nd_container *container, sample *sample)
{
    for (size_t size = 0; size + ND_HFE_BLOCK_SIZE < sample->bytes.size; size += 331) {
        nd_buffer cut = {0};
        nd_disk read = {0};
        nd_report report = {0};
        nd_error error;
        nd_place place;
        nd_buffer_append(&cut, sample->bytes.data, size);
        if (container->read(nd_buffer_span(&cut), &read, &report, &error)) {
            assert_non_null(nd_report_find(&report, "truncated"));
        }
        for (size_t index = 0; nd_geometry_place(&mixed, index, &place); index++) {
            const nd_sector *sector = nd_disk_find(&read, place);
            if (sector != NULL && sector->status == ND_SECTOR_GOOD) {
                assert_memory_equal(sector->data, nd_disk_find(&sample->disk, place)->data, 256);
            }
        }
        nd_report_free(&report);
        nd_disk_free(&read);
        nd_buffer_free(&cut);
    }
    free_sample(sample);
}

static void a_truncated_image_is_read_as_far_as_it_goes(void **state)
{
    (void)state;
    sample sample;
    make_hfe(&sample);
    assert_cuts_are_noticed(&nd_hfe_container, &sample);
    make_dmk(&sample, DMK_ONE_SIDE);
    assert_cuts_are_noticed(&nd_dmk_container, &sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_id_field_has_the_crc_that_controllers_write),
        cmocka_unit_test(one_track_may_mix_densities_and_sizes),
        cmocka_unit_test(a_sector_may_straddle_the_index_at_any_cell),
        cmocka_unit_test(fm_need_not_be_stored_doubled),
        cmocka_unit_test(a_change_to_a_real_image_touches_only_the_byte_and_its_crc),
        cmocka_unit_test(a_sector_that_had_no_data_gets_its_track_formatted_anew),
        cmocka_unit_test(what_no_hfe_track_holds_is_named),
        cmocka_unit_test(version_3_is_read_and_converted_but_not_changed),
        cmocka_unit_test(weak_cells_make_a_crc_error),
        cmocka_unit_test(dmk_keeps_marks_and_errors_however_fm_is_stored),
        cmocka_unit_test(a_truncated_image_is_read_as_far_as_it_goes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
