/* The ABC disk controllers, through the ports of the bus alone. */
#include "support/support.h"
#include "system/abc/abc_bus.h"

enum { CARD_HD = 36, CARD_MF = 44, CARD_MO = 45, CARD_SF = 46 };
enum { READ = 0x03, WRITE = 0x0C, IDLE = 0x89, IDLE_AFTER_ERROR = 0x81, BUSY = 0x09 };

typedef struct rig {
    nd_disk disk;
    drive drive;
    drive_log log;
    abc_bus bus;
} rig;

static nd_geometry geometry_of(unsigned cylinders, unsigned heads, unsigned sectors, unsigned size)
{
    return (nd_geometry){
        .cylinders = cylinders,
        .heads = heads,
        .track = {.sector_count = sectors,
                  .sector_size = size,
                  .density = size == 128 ? ND_FM : ND_MFM},
        .first_number = 1,
        .rate = 250,
    };
}

/* Puts a disk in unit 1, whose every sector starts with its cylinder, head and number. */
static void start(rig *test, nd_geometry geometry, uint8_t card)
{
    nd_error error;
    nd_place place;
    *test = (rig){0};
    ASSERT_OK(nd_disk_complete(&test->disk, &geometry, 0, &error), error);
    ASSERT_OK(nd_disk_shape(&test->disk, &geometry, &error), error);
    for (size_t index = 0; nd_geometry_place(&geometry, index, &place); index++) {
        uint8_t *data = nd_disk_find(&test->disk, place)->data;
        data[0] = (uint8_t)place.cylinder;
        data[1] = (uint8_t)place.head;
        data[2] = (uint8_t)place.number;
    }
    test->disk.changed = false;
    test->drive = (drive){.disk = &test->disk, .unit = 1, .log = &test->log};
    abc_bus_start(&test->bus);
    abc_bus_connect(&test->bus, &test->drive, &geometry);
    abc_bus_out(&test->bus, 1, card);
}

static uint8_t command(rig *test, uint8_t steps, uint8_t selection, unsigned address)
{
    const uint8_t bytes[] = {steps, selection, (uint8_t)(address >> 8), (uint8_t)address};
    abc_bus_out(&test->bus, 2, 0);
    for (size_t i = 0; i < sizeof bytes; i++) {
        assert_int_equal(abc_bus_in(&test->bus, 1), BUSY);
        abc_bus_out(&test->bus, 0, bytes[i]);
    }
    return abc_bus_in(&test->bus, 1);
}

static void receive(rig *test, uint8_t data[ABC_SECTOR_SIZE])
{
    for (size_t i = 0; i < ABC_SECTOR_SIZE; i++) {
        assert_int_equal(abc_bus_in(&test->bus, 1), BUSY);
        data[i] = abc_bus_in(&test->bus, 0);
    }
    assert_int_equal(abc_bus_in(&test->bus, 1), IDLE);
}

static void send(rig *test, const uint8_t data[ABC_SECTOR_SIZE])
{
    for (size_t i = 0; i < ABC_SECTOR_SIZE; i++) {
        abc_bus_out(&test->bus, 0, data[i]);
    }
}

static void assert_error(rig *test, uint8_t error)
{
    assert_int_equal(abc_bus_in(&test->bus, 1), error ? IDLE_AFTER_ERROR : IDLE);
    assert_int_equal(abc_bus_in(&test->bus, 0), error);
}

static void each_card_finds_sector_16_and_the_end_of_its_disk(void **state)
{
    static const struct {
        unsigned cylinders, heads, sectors;
        uint8_t card;
        unsigned sector_16, last, past;
        uint8_t place[3];
    } cases[] = {
        {40, 1, 16, CARD_MO, 0x0200, 639 << 5, 640 << 5, {1, 0, 1}},
        {40, 2, 16, CARD_MO, 0x0200, 1279 << 5, 1280 << 5, {0, 1, 1}},
        {80, 2, 16, CARD_MF, 0x0080, 639 << 5 | 3, 640 << 5, {0, 1, 1}},
        {77, 2, 26, CARD_SF, 0x0080, 994 << 5 | 1, 994 << 5 | 2, {0, 1, 17}},
        {300, 1, 32, CARD_HD, 0x0010, 299 << 5 | 31, 300 << 5, {0, 0, 17}},
    };
    (void)state;
    for (size_t i = 0; i < ND_COUNT(cases); i++) {
        rig test;
        uint8_t data[ABC_SECTOR_SIZE];
        start(&test, geometry_of(cases[i].cylinders, cases[i].heads, cases[i].sectors, 256),
              cases[i].card);
        assert_int_equal(command(&test, READ, 1, cases[i].sector_16), BUSY);
        receive(&test, data);
        assert_memory_equal(data, cases[i].place, 3);
        command(&test, 0x01, 1, cases[i].last);
        assert_error(&test, 0);
        command(&test, READ, 1, cases[i].past);
        assert_error(&test, 0x21);
        command(&test, 0x80, 1, cases[i].past);
        assert_error(&test, 0x21);
        nd_disk_free(&test.disk);
    }
}

static void the_abc_830_spreads_its_sectors(void **state)
{
    static const uint8_t double_density[] = {1, 8, 15, 6, 13, 4, 11, 2, 9, 16, 7, 14, 5, 12, 3, 10};
    static const uint8_t single_density[] = {1, 11, 5, 15, 9, 3, 13, 7};
    rig test;
    uint8_t data[ABC_SECTOR_SIZE];
    (void)state;
    start(&test, geometry_of(40, 1, 16, 256), CARD_MO);
    for (unsigned sector = 0; sector < sizeof double_density; sector++) {
        command(&test, READ, 1, sector << 5);
        receive(&test, data);
        assert_int_equal(data[2], double_density[sector]);
    }
    nd_disk_free(&test.disk);

    start(&test, geometry_of(40, 1, 16, 128), CARD_MO);
    for (unsigned sector = 0; sector < sizeof single_density; sector++) {
        command(&test, READ, 1, sector << 5);
        receive(&test, data);
        assert_int_equal(data[2], single_density[sector]);
        assert_int_equal(data[128 + 2], single_density[sector] + 1);
    }
    nd_disk_free(&test.disk);
}

static void the_four_buffers_keep_their_bytes_until_written(void **state)
{
    rig test;
    uint8_t data[ABC_SECTOR_SIZE];
    (void)state;
    start(&test, geometry_of(80, 2, 16, 256), CARD_MF);
    for (uint8_t buffer = 0; buffer < 4; buffer++) {
        memset(data, 'A' + buffer, sizeof data);
        command(&test, 0x04, (uint8_t)(buffer << 6), 0);
        send(&test, data);
    }
    assert_false(test.disk.changed);
    command(&test, 0x08, 2 << 6 | 1, 0x0002);
    assert_error(&test, 0);
    assert_true(nd_all_equal(nd_disk_find(&test.disk, (nd_place){0, 0, 3})->data, 256, 'C'));
    command(&test, 0x02, 1 << 6, 0);
    receive(&test, data);
    assert_true(nd_all_equal(data, sizeof data, 'B'));
    nd_disk_free(&test.disk);
}

static void faults_reach_the_host_as_error_bytes(void **state)
{
    rig test;
    uint8_t data[ABC_SECTOR_SIZE] = {0};
    (void)state;
    start(&test, geometry_of(80, 2, 16, 256), CARD_MF);
    nd_disk_find(&test.disk, (nd_place){0, 0, 1})->status = ND_SECTOR_BAD_CRC;
    nd_disk_find(&test.disk, (nd_place){0, 0, 2})->status = ND_SECTOR_NO_DATA;
    nd_disk_find(&test.disk, (nd_place){0, 0, 3})->number = 99;
    const uint8_t errors[] = {0x08, 0x10, 0x10, 0x00};
    for (unsigned sector = 0; sector < sizeof errors; sector++) {
        command(&test, 0x01, 1, sector);
        assert_error(&test, errors[sector]);
    }
    command(&test, READ, 0, 0);
    assert_error(&test, 0x80);

    test.disk.write_protected = true;
    command(&test, WRITE, 1, 3);
    send(&test, data);
    assert_error(&test, 0x40);
    command(&test, 0x10, 0x08 | 1, 0x0000);
    assert_error(&test, 0x40);
    assert_false(test.disk.changed);

    abc_bus_out(&test.bus, 4, 0);
    assert_error(&test, 0);
    abc_bus_in(&test.bus, 7);
    assert_int_equal(abc_bus_in(&test.bus, 1), 0xFF);
    nd_disk_free(&test.disk);
}

static void formatting_follows_the_template(void **state)
{
    /* An ID field with size code 0, and the start of a data field. */
    uint8_t template[ABC_SECTOR_SIZE] = {0xFE, 0, 0, 1, 0, 0xF7, 0xFF, 0xFB, 0x40};
    rig test;
    (void)state;
    start(&test, geometry_of(40, 1, 16, 256), CARD_MO);
    command(&test, 0x04, 1, 0);
    send(&test, template);
    command(&test, 0x10, 0x08 | 1, 40);
    assert_error(&test, 0x02);
    command(&test, 0x10, 0x08 | 1, 39);
    assert_error(&test, 0);

    const nd_sector *last = nd_disk_find(&test.disk, (nd_place){39, 0, 16});
    assert_int_equal(last->density, ND_FM);
    assert_int_equal(last->size, 128);
    assert_true(nd_all_equal(last->data, last->size, 0x40));
    command(&test, READ, 1, 320 << 5);
    assert_error(&test, 0x21);
    nd_disk_free(&test.disk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_card_finds_sector_16_and_the_end_of_its_disk),
        cmocka_unit_test(the_abc_830_spreads_its_sectors),
        cmocka_unit_test(the_four_buffers_keep_their_bytes_until_written),
        cmocka_unit_test(faults_reach_the_host_as_error_bytes),
        cmocka_unit_test(formatting_follows_the_template),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
