/* The WD179x, driven as a guest would. Commands and status bits are those of the data sheet. */
#include "chip/wd179x.h"

#include "support/support.h"

enum { CLOCK_RATE = 1000000, TURN = CLOCK_RATE / 5, SECTORS = 5, SECTOR_SIZE = 512 };
enum { RESTORE = 0x08, SEEK = 0x18, VERIFY = 0x04, STEP_IN = 0x48, STEP = 0x28, UPDATE = 0x10 };
enum { READ = 0x88, WRITE = 0xA8, MULTIPLE = 0x10, READ_ADDRESS = 0xC0, ABORT = 0xD0 };
enum { READ_TRACK = 0xE0, WRITE_TRACK = 0xF0 };
enum { BUSY = 0x01, INDEX = 0x02, TRACK_ZERO = 0x04, LOST_DATA = 0x04, CRC_ERROR = 0x08 };
enum { NOT_FOUND = 0x10, DELETED = 0x20, PROTECTED = 0x40, NOT_READY = 0x80 };

typedef struct bench {
    nd_disk disk;
    drive_log log;
    drive drive;
    wd179x chip;
    uint64_t now;
    uint8_t bytes[WD179X_LONGEST_TRACK];
} bench;

static nd_sector *sector_at(bench *bench, unsigned cylinder, unsigned head, unsigned number)
{
    nd_sector *sector = nd_disk_find(&bench->disk, (nd_place){cylinder, head, number});
    assert_non_null(sector);
    return sector;
}

static int set_up(void **state)
{
    static const nd_geometry geometry = {
        .cylinders = 4,
        .heads = 2,
        .track = {.sector_count = SECTORS, .sector_size = SECTOR_SIZE},
        .first_number = 1,
        .rate = 250,
    };
    bench *bench = test_calloc(1, sizeof *bench);
    nd_error error;
    ASSERT_OK(nd_disk_complete(&bench->disk, &geometry, 0, &error), error);
    ASSERT_OK(nd_disk_shape(&bench->disk, &geometry, &error), error);
    test_random_fill(&(test_random){1}, bench->disk.flat.data, bench->disk.flat.size);
    bench->disk.changed = false;
    bench->drive = (drive){.disk = &bench->disk, .log = &bench->log};
    wd179x_reset(&bench->chip, CLOCK_RATE);
    bench->chip.wiring.drive = &bench->drive;
    *state = bench;
    return 0;
}

static int tear_down(void **state)
{
    bench *bench = *state;
    nd_disk_free(&bench->disk);
    test_free(bench);
    return 0;
}

static void put(bench *bench, unsigned address, uint8_t value)
{
    wd179x_write(&bench->chip, address, value, bench->now);
}

static uint8_t get(bench *bench, unsigned address)
{
    return wd179x_read(&bench->chip, address, bench->now);
}

static void seek(bench *bench, uint8_t cylinder, uint8_t flags)
{
    put(bench, WD179X_DATA, cylinder);
    put(bench, WD179X_COMMAND, SEEK | flags);
}

/* Returns how many bytes came. */
static size_t fetch(bench *bench, uint8_t command, uint8_t number)
{
    size_t count = 0;
    put(bench, WD179X_SECTOR, number);
    put(bench, WD179X_COMMAND, command);
    while (wd179x_data_request(&bench->chip, bench->now)) {
        assert_false(wd179x_interrupt(&bench->chip, bench->now));
        bench->bytes[count++] = get(bench, WD179X_DATA);
    }
    return count;
}

/* Sends `bytes`, and then `filler` for as long as the chip asks. */
static size_t send(bench *bench, uint8_t command, nd_span bytes, uint8_t filler)
{
    size_t count = 0;
    put(bench, WD179X_COMMAND, command);
    for (; wd179x_data_request(&bench->chip, bench->now); count++) {
        put(bench, WD179X_DATA, count < bytes.size ? bytes.data[count] : filler);
    }
    return count;
}

static void reads_the_sector_under_the_chosen_head(void **state)
{
    bench *bench = *state;
    seek(bench, 2, 0);
    bench->chip.wiring.head = 1;
    assert_int_equal(fetch(bench, READ, 3), SECTOR_SIZE);
    assert_memory_equal(bench->bytes, sector_at(bench, 2, 1, 3)->data, SECTOR_SIZE);
    assert_true(wd179x_interrupt(&bench->chip, bench->now));
    assert_int_equal(get(bench, WD179X_STATUS), 0);
    assert_false(wd179x_interrupt(&bench->chip, bench->now));

    bench->chip.wiring.side_in_command = true;
    fetch(bench, READ, 3);
    assert_memory_equal(bench->bytes, sector_at(bench, 2, 0, 3)->data, SECTOR_SIZE);
    fetch(bench, READ | WD179X_SIDE_BIT, 3);
    assert_memory_equal(bench->bytes, sector_at(bench, 2, 1, 3)->data, SECTOR_SIZE);
}

static void finds_a_sector_on_either_side_if_wired_so(void **state)
{
    bench *bench = *state;
    sector_at(bench, 0, 1, 1)->number = 6;
    assert_int_equal(fetch(bench, READ, 6), 0);
    bench->chip.wiring.any_head = true;
    assert_int_equal(fetch(bench, READ, 6), SECTOR_SIZE);
    send(bench, WRITE, (nd_span){0}, 0x55);
    assert_true(nd_all_equal(sector_at(bench, 0, 1, 6)->data, SECTOR_SIZE, 0x55));
}

static void keeps_the_head_apart_from_the_track_register(void **state)
{
    bench *bench = *state;
    put(bench, WD179X_TRACK, 0xFF);
    seek(bench, 0, 0);
    assert_true(get(bench, WD179X_STATUS) & TRACK_ZERO);
    put(bench, WD179X_COMMAND, STEP_IN);
    put(bench, WD179X_COMMAND, STEP | UPDATE);
    assert_int_equal(bench->drive.cylinder, 2);
    assert_int_equal(get(bench, WD179X_TRACK), 1);
    assert_int_equal(fetch(bench, READ, 1), 0);
    assert_int_equal(get(bench, WD179X_STATUS), NOT_FOUND);
    seek(bench, 2, VERIFY);
    assert_true(get(bench, WD179X_STATUS) & NOT_FOUND);
    put(bench, WD179X_COMMAND, RESTORE | VERIFY);
    assert_int_equal(get(bench, WD179X_STATUS) & (TRACK_ZERO | NOT_FOUND), TRACK_ZERO);
}

static void shows_the_guest_each_kind_of_damage(void **state)
{
    bench *bench = *state;
    sector_at(bench, 0, 0, 1)->status = ND_SECTOR_BAD_CRC;
    sector_at(bench, 0, 0, 2)->deleted = true;
    sector_at(bench, 0, 0, 3)->status = ND_SECTOR_NO_DATA;
    sector_at(bench, 0, 0, 4)->density = ND_FM;
    static const struct {
        size_t size;
        nd_sector_status logged;
        uint8_t number, status;
    } cases[] = {
        {SECTOR_SIZE, ND_SECTOR_BAD_CRC, 1, CRC_ERROR}, {SECTOR_SIZE, ND_SECTOR_GOOD, 2, DELETED},
        {0, ND_SECTOR_NO_DATA, 3, NOT_FOUND},           {0, ND_SECTOR_MISSING, 4, NOT_FOUND},
        {0, ND_SECTOR_MISSING, 9, NOT_FOUND},
    };
    for (size_t i = 0; i < ND_COUNT(cases); i++) {
        assert_int_equal(fetch(bench, READ, cases[i].number), cases[i].size);
        assert_int_equal(get(bench, WD179X_STATUS), cases[i].status);
        assert_int_equal(drive_log_recall(&bench->log, 0)->status, cases[i].logged);
    }
    bench->drive.disk = NULL;
    assert_int_equal(fetch(bench, READ, 1), 0);
    assert_int_equal(get(bench, WD179X_STATUS), NOT_READY);
}

static void a_write_heals_a_sector_unless_the_disk_is_protected(void **state)
{
    bench *bench = *state;
    nd_sector *sector = sector_at(bench, 0, 0, 1);
    sector->status = ND_SECTOR_BAD_CRC;
    bench->disk.write_protected = true;
    assert_int_equal(send(bench, WRITE, (nd_span){0}, 0x55), 0);
    assert_int_equal(get(bench, WD179X_STATUS), PROTECTED);
    assert_int_equal(send(bench, WRITE_TRACK, (nd_span){0}, 0x55), 0);
    assert_false(bench->disk.changed);

    bench->disk.write_protected = false;
    assert_int_equal(send(bench, WRITE | 0x01, (nd_span){0}, 0x55), SECTOR_SIZE);
    assert_true(bench->disk.changed);
    fetch(bench, READ, 1);
    assert_int_equal(get(bench, WD179X_STATUS), DELETED);
    assert_true(nd_all_equal(bench->bytes, SECTOR_SIZE, 0x55));
}

static void a_transfer_that_nobody_serves_ends_with_lost_data(void **state)
{
    bench *bench = *state;
    static const uint8_t commands[] = {READ, WRITE, WRITE_TRACK};
    for (size_t i = 0; i < ND_COUNT(commands); i++) {
        put(bench, WD179X_COMMAND, commands[i]);
        assert_true(get(bench, WD179X_STATUS) & BUSY);
        bench->now = wd179x_next_event(&bench->chip);
        assert_int_equal(get(bench, WD179X_STATUS), LOST_DATA);
    }
    assert_false(bench->disk.changed);
}

static void reads_several_sectors_until_the_track_ends(void **state)
{
    bench *bench = *state;
    assert_int_equal(fetch(bench, READ | MULTIPLE, 2), 4 * SECTOR_SIZE);
    assert_memory_equal(bench->bytes, sector_at(bench, 0, 0, 2)->data, 4 * SECTOR_SIZE);
    assert_int_equal(get(bench, WD179X_STATUS), BUSY);
    bench->now += TURN;
    assert_int_equal(get(bench, WD179X_STATUS), NOT_FOUND);
}

static void an_abort_interrupts_only_when_asked_to(void **state)
{
    bench *bench = *state;
    put(bench, WD179X_COMMAND, READ);
    put(bench, WD179X_COMMAND, ABORT);
    assert_false(wd179x_interrupt(&bench->chip, bench->now));
    assert_int_equal(get(bench, WD179X_STATUS), 0);

    put(bench, WD179X_COMMAND, ABORT | 0x08);
    get(bench, WD179X_STATUS);
    assert_true(wd179x_interrupt(&bench->chip, bench->now));

    put(bench, WD179X_COMMAND, ABORT | 0x04);
    bench->now = TURN - 1;
    assert_false(wd179x_interrupt(&bench->chip, bench->now));
    assert_false(get(bench, WD179X_STATUS) & INDEX);
    bench->now = TURN;
    assert_true(wd179x_interrupt(&bench->chip, bench->now));
    assert_true(get(bench, WD179X_STATUS) & INDEX);
}

/* CA6F is the CRC that follows this ID on every PC disk. */
static void reads_the_addresses_in_turn_with_their_crc(void **state)
{
    bench *bench = *state;
    assert_int_equal(fetch(bench, READ_ADDRESS, 9), 6);
    assert_memory_equal(bench->bytes, ((uint8_t[]){0, 0, 1, 2, 0xCA, 0x6F}), 6);
    assert_int_equal(get(bench, WD179X_SECTOR), 0);
    fetch(bench, READ_ADDRESS, 9);
    assert_int_equal(bench->bytes[2], 2);
    bench->chip.wiring.density = ND_FM;
    assert_int_equal(fetch(bench, READ_ADDRESS, 9), 0);
    assert_int_equal(get(bench, WD179X_STATUS), NOT_FOUND);
}

/* D2C3 and 5D30 are the CRCs of the first ID and of blank data on an IBM 3740 disk. */
static void formats_a_track_and_reads_it_back_whole(void **state)
{
    bench *bench = *state;
    nd_buffer template = {0};
    for (uint8_t number = 3; number >= 1; number--) {
        nd_buffer_append(&template, (uint8_t[]){0xFF, 0, 0xFE, 0, 0, number, 0, 0xF7, 0, 0xFB}, 10);
        nd_buffer_fill(&template, 0xE5, 128);
        nd_buffer_append_byte(&template, 0xF7);
    }
    bench->chip.wiring.density = ND_FM;
    assert_int_equal(send(bench, WRITE_TRACK, nd_buffer_span(&template), 0xFF), 3125 - 6);
    nd_buffer_free(&template);
    assert_int_equal(get(bench, WD179X_STATUS), 0);
    const nd_track *track = nd_disk_track(&bench->disk, 0, 0);
    assert_int_equal(track->count, 3);
    assert_int_equal(track->sectors[0].number, 3);
    assert_int_equal(fetch(bench, READ, 2), 128);
    assert_int_equal(get(bench, WD179X_STATUS), 0);

    size_t size = fetch(bench, READ_TRACK, 0);
    assert_int_equal(size, 3125);
    assert_non_null(memmem(bench->bytes, size, "\xFE\0\0\x01\0\xD2\xC3", 7));
    assert_non_null(memmem(bench->bytes, size, "\xE5\xE5\x5D\x30", 4));
}

static void random_commands_never_leave_it_busy(void **state)
{
    bench *bench = *state;
    test_random random = {7};
    for (unsigned round = 0; round < 400; round++) {
        bench->chip.wiring.eight_inch = test_random_below(&random, 2);
        put(bench, WD179X_SECTOR, (uint8_t)test_random_below(&random, SECTORS + 2));
        put(bench, WD179X_COMMAND, (uint8_t)test_random_below(&random, 256));
        for (uint32_t count = test_random_below(&random, 12000); count > 0; count--) {
            put(bench, WD179X_DATA, (uint8_t)(0xF0 + test_random_below(&random, 19)));
            get(bench, WD179X_DATA);
        }
        bench->now += TURN;
        assert_false(get(bench, WD179X_STATUS) & BUSY);
        put(bench, WD179X_COMMAND, RESTORE);
    }
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(reads_the_sector_under_the_chosen_head),
        TEST(finds_a_sector_on_either_side_if_wired_so),
        TEST(keeps_the_head_apart_from_the_track_register),
        TEST(shows_the_guest_each_kind_of_damage),
        TEST(a_write_heals_a_sector_unless_the_disk_is_protected),
        TEST(a_transfer_that_nobody_serves_ends_with_lost_data),
        TEST(reads_several_sectors_until_the_track_ends),
        TEST(an_abort_interrupts_only_when_asked_to),
        TEST(reads_the_addresses_in_turn_with_their_crc),
        TEST(formats_a_track_and_reads_it_back_whole),
        TEST(random_commands_never_leave_it_busy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
