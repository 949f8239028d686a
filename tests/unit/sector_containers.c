/* What IMD, Extended DSK and Teledisk can say of a sector, on small disks that are built here. */
#include "support/random_disk.h"

static const nd_geometry geometry = {
    .cylinders = 3,
    .heads = 2,
    .track = {.sector_count = 9, .sector_size = 512, .interleave = 2},
    .first_number = 1,
    .rate = 250,
};

static void make_odd_disk(nd_disk *disk)
{
    nd_error error;
    test_random random = {1};
    test_disk_fill(disk, &geometry, &random);
    nd_track *track = nd_disk_track(disk, 1, 1);
    track->sectors[0].status = ND_SECTOR_BAD_CRC;
    track->sectors[1].deleted = true;
    track->sectors[2].status = ND_SECTOR_NO_DATA;
    track->sectors[3].cylinder = 77;
    track->sectors[4].head = 0;
    track->sectors[5].size = 256;
    track->sectors[5].size_code = 1;
    track->sectors[6].number = track->sectors[7].number;
    nd_disk_track(disk, 1, 0)->count = 0;
    track = nd_disk_start_track(disk, 0, 0, 500, &error);
    for (uint8_t number = 1; number <= 52; number++) {
        nd_sector model = {.number = number, .density = ND_FM, .size = 128};
        test_random_fill(&random, nd_disk_add_sector(disk, track, &model, &error)->data, 128);
    }
}

static void odd_sectors_survive(void **state)
{
    (void)state;
    const nd_container *const containers[] = {&nd_imd_container, &nd_edsk_container};
    for (size_t i = 0; i < ND_COUNT(containers); i++) {
        nd_disk disk = {0};
        nd_disk copy = {0};
        nd_buffer bytes = {0};
        make_odd_disk(&disk);
        test_disk_write(containers[i], &disk, &geometry, (nd_span){0}, &bytes);
        test_disk_read(containers[i], nd_buffer_span(&bytes), &copy);
        test_disk_assert_same(&disk, &copy);
        assert_int_equal(nd_disk_track(&copy, 0, 0)->rate, 500);
        nd_buffer_free(&bytes);
        nd_disk_free(&copy);
        nd_disk_free(&disk);
    }
}

static void two_densities_on_a_track_are_reported(void **state)
{
    (void)state;
    const nd_container *const containers[] = {&nd_imd_container, &nd_edsk_container};
    for (size_t i = 0; i < ND_COUNT(containers); i++) {
        nd_error error;
        nd_disk disk = {0};
        nd_buffer bytes = {0};
        nd_report report = {0};
        make_odd_disk(&disk);
        nd_disk_find(&disk, (nd_place){2, 1, 4})->density = ND_FM;
        ASSERT_OK(containers[i]->write(&disk, &geometry, (nd_span){0}, &bytes, &report, &error),
                  error);
        assert_int_equal(report.damage_count, 1);
        assert_non_null(strstr(report.findings[0].message, "track 2 side 1 sector 4"));
        nd_report_free(&report);
        nd_buffer_free(&bytes);
        nd_disk_free(&disk);
    }
}

static void a_weak_sector_stays_weak_until_it_is_written(void **state)
{
    (void)state;
    enum { TRACK = 256, DATA = 512, GAP = TRACK + 0x16, WEAK_STATUS = TRACK + 0x1C };
    uint8_t file[DATA + 3 * 256] = "EXTENDED CPC DSK File\r\nDisk-Info\r\n";
    static const uint8_t sectors[] = {0, 0, 1, 1, 0x20, 0x20, 0, 2, 0, 0, 2, 1, 0, 0, 0, 1};
    file[0x30] = file[0x31] = 1;
    file[0x34] = 4;
    memcpy(file + TRACK, "Track-Info\r\n", 13);
    file[TRACK + 0x15] = 2;
    file[GAP] = 0x2A;
    memcpy(file + TRACK + 0x18, sectors, sizeof sectors);
    file[DATA + 256] = 0xFF; /* the second reading differs */

    nd_disk disk = {0};
    nd_buffer bytes = {0};
    nd_span original = {file, sizeof file};
    test_disk_read(&nd_edsk_container, original, &disk);
    nd_sector *weak = nd_disk_find(&disk, (nd_place){0, 0, 1});
    assert_int_equal(weak->status, ND_SECTOR_BAD_CRC);
    assert_int_equal(weak->size, 256);
    nd_disk_find(&disk, (nd_place){0, 0, 2})->data[0] = 7;
    test_disk_write(&nd_edsk_container, &disk, &geometry, original, &bytes);
    file[DATA + 512] = 7;
    assert_true(nd_span_equal(nd_buffer_span(&bytes), original));

    bytes.size = 0;
    weak->status = ND_SECTOR_GOOD;
    test_disk_write(&nd_edsk_container, &disk, &geometry, original, &bytes);
    file[DATA + 256] = file[WEAK_STATUS] = file[WEAK_STATUS + 1] = 0;
    assert_true(nd_span_equal(nd_buffer_span(&bytes), original));
    nd_buffer_free(&bytes);
    nd_disk_free(&disk);
}

static uint16_t teledisk_crc(const uint8_t *bytes, size_t size)
{
    unsigned crc = 0;
    for (size_t i = 0; i < 8 * size; i++) {
        unsigned carry = (crc >> 15 ^ (unsigned)bytes[i / 8] >> (7 - i % 8)) & 1;
        crc = crc << 1 ^ (carry ? 0xA097 : 0);
    }
    return (uint16_t)crc;
}

static void start_teledisk(nd_buffer *file, const char *signature, uint8_t version)
{
    uint8_t header[12] = {(uint8_t)signature[0], (uint8_t)signature[1], 0, 0, version, 0x82};
    nd_put_le16(header + 10, teledisk_crc(header, 10));
    nd_buffer_append(file, header, sizeof header);
}

/* A sector of 128 bytes that alternate between A and B, whichever way the block says so. */
static void add_sector(nd_buffer *file, uint8_t number, uint8_t flags, const char *block,
                       size_t size)
{
    uint8_t data[128];
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = (uint8_t)('A' + i % 2);
    }
    uint8_t header[] = {
        0, 0, number, 0, flags, (uint8_t)teledisk_crc(data, sizeof data), (uint8_t)size, 0};
    nd_buffer_append(file, header, size == 0 ? 6 : sizeof header);
    nd_buffer_append(file, block, size);
}

static void add_track(nd_buffer *file)
{
    uint8_t header[4] = {7};
    header[3] = (uint8_t)teledisk_crc(header, 3);
    nd_buffer_append(file, header, sizeof header);
    add_sector(file, 1, 0x00, "\1\100\0AB", 5);
    add_sector(file, 2, 0x04, "\2\0\2AB\1\77AB", 9);
    add_sector(file, 3, 0x02, "\2\2\40ABAB", 7);
    add_sector(file, 4, 0x20, "", 0);
    add_sector(file, 5, 0x00, "\1\100\0AC", 5);
    add_sector(file, 1, 0x01, "\1\100\0AB", 5);
    add_sector(file, 100, 0x40, "\1\100\0AB", 5);
    nd_buffer_append_byte(file, 0xFF);
}

static void assert_teledisk_track(nd_span file)
{
    static const nd_sector_status statuses[] = {ND_SECTOR_GOOD, ND_SECTOR_GOOD, ND_SECTOR_BAD_CRC,
                                                ND_SECTOR_NO_DATA, ND_SECTOR_BAD_CRC};
    nd_error error;
    nd_disk disk = {0};
    nd_report report = {0};
    assert_ptr_equal(nd_container_detect(file), &nd_td0_container);
    ASSERT_OK(nd_td0_container.read(file, &disk, &report, &error), error);
    const nd_track *track = nd_disk_track(&disk, 0, 0);
    assert_int_equal(track->rate, 500);
    assert_int_equal(track->count, ND_COUNT(statuses));
    for (size_t i = 0; i < ND_COUNT(statuses); i++) {
        assert_int_equal(track->sectors[i].status, statuses[i]);
        assert_int_equal(track->sectors[i].density, ND_FM);
        assert_int_equal(track->sectors[i].deleted, i == 1);
    }
    assert_memory_equal(track->sectors[2].data + 124, "ABAB", 4);
    assert_int_equal(report.damage_count, 1);
    assert_non_null(nd_report_find(&report, "bad-checksum"));
    assert_non_null(nd_report_find(&report, "no-id"));
    nd_report_free(&report);
    nd_disk_free(&disk);
}

static void teledisk_flags_and_packings_are_understood(void **state)
{
    (void)state;
    nd_buffer file = {0};
    start_teledisk(&file, "TD", 21);
    add_track(&file);
    assert_teledisk_track(nd_buffer_span(&file));
    nd_buffer_free(&file);
}

static void old_compression_is_read_across_blocks(void **state)
{
    (void)state;
    nd_buffer plain = {0};
    nd_buffer file = {0};
    add_track(&plain);
    start_teledisk(&file, "td", 11);
    for (size_t i = 0; i < plain.size; i++) {
        uint8_t block_of_one_code[] = {3, 0, plain.data[i], 0};
        nd_buffer_append(&file, block_of_one_code, sizeof block_of_one_code);
    }
    assert_teledisk_track(nd_buffer_span(&file));
    nd_buffer_free(&file);
    nd_buffer_free(&plain);
}

static void a_teledisk_file_cut_anywhere_is_never_taken_for_whole(void **state)
{
    (void)state;
    nd_buffer file = {0};
    start_teledisk(&file, "TD", 21);
    add_track(&file);
    for (size_t size = 0; size < file.size; size++) {
        nd_error error;
        nd_disk disk = {0};
        nd_report report = {0};
        if (nd_td0_container.read((nd_span){file.data, size}, &disk, &report, &error)) {
            assert_non_null(nd_report_find(&report, "truncated"));
        }
        nd_report_free(&report);
        nd_disk_free(&disk);
    }
    nd_buffer_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(odd_sectors_survive),
        cmocka_unit_test(two_densities_on_a_track_are_reported),
        cmocka_unit_test(a_weak_sector_stays_weak_until_it_is_written),
        cmocka_unit_test(teledisk_flags_and_packings_are_understood),
        cmocka_unit_test(old_compression_is_read_across_blocks),
        cmocka_unit_test(a_teledisk_file_cut_anywhere_is_never_taken_for_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
