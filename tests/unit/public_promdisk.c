/* Sets of EPROMs, as a program that has only nordisk.h would build them. */
#include "nordisk.h"
#include "support/support.h"

#include <stdio.h>
#include <unistd.h>

enum { CATALOGUE = 0x7800, TRAILER_SIZE = 4, HEADER_SIZE = 6, RECORD_SIZE = 200 };
enum { NAMES = 8, MOST_RECORDS = 110, STEPS = 150, SMALL_CHIP = 8192 };

/* A FLEX binary that loads so many records of one byte at 0, and starts there. */
typedef struct binary {
    uint8_t bytes[MOST_RECORDS * (4 + RECORD_SIZE) + 3];
    size_t size;
} binary;

static binary make_binary(size_t records, uint8_t byte)
{
    binary file = {0};
    for (size_t i = 0; i < records; i++) {
        size_t address = i * RECORD_SIZE;
        const uint8_t head[] = {0x02, (uint8_t)(address >> 8), (uint8_t)address, RECORD_SIZE};
        memcpy(file.bytes + file.size, head, sizeof head);
        memset(file.bytes + file.size + sizeof head, byte, RECORD_SIZE);
        file.size += sizeof head + RECORD_SIZE;
    }
    file.bytes[file.size] = 0x16;
    file.size += 3;
    return file;
}

static bool add(nordisk_promdisk *set, const char *name, size_t records, uint8_t byte,
                unsigned flags, nordisk_error *error)
{
    binary file = make_binary(records, byte);
    return nordisk_promdisk_add_program(set, name, file.bytes, file.size, flags, error);
}

/* Finds the command and follows it through the chips. No records means that it must not be there.
 */
static void assert_holds(const nordisk_promdisk *set, const char *name, size_t records,
                         uint8_t byte)
{
    size_t size = 0;
    const uint8_t *entry = (const uint8_t *)nordisk_promdisk_chip(set, 12, &size) + CATALOGUE;
    while (*entry != 0xFF && strcmp((const char *)entry, name) != 0) {
        entry += strlen((const char *)entry) + 4;
    }
    assert_int_equal(*entry == 0xFF, records == 0);
    if (records == 0) {
        return;
    }
    entry += strlen(name) + 1;
    const uint8_t *chip = nordisk_promdisk_chip(set, entry[0], &size);
    size_t offset = (size_t)(entry[1] << 8 | entry[2]);
    assert_non_null(chip);
    assert_int_equal(chip[offset + 2] << 8 | chip[offset + 3], records * RECORD_SIZE - 1);
    offset += HEADER_SIZE;
    for (size_t i = 0; i < records * RECORD_SIZE; i++, offset++) {
        if (offset == size - TRAILER_SIZE) {
            chip = nordisk_promdisk_chip(set, chip[size - 1], &size);
            assert_non_null(chip);
            offset = 0;
        }
        if (chip[offset] != byte) {
            fail_msg("%s differs at %zu", name, i);
        }
    }
}

static void any_series_of_changes_keeps_every_other_command(void **state)
{
    (void)state;
    nordisk_error error;
    nordisk_promdisk *set = nordisk_promdisk_new(&error);
    for (unsigned socket = 0; socket < 12; socket++) {
        ASSERT_OK(nordisk_promdisk_choose_chip(set, socket, SMALL_CHIP, &error), error);
    }
    size_t records[NAMES] = {0};
    uint8_t bytes[NAMES] = {0};
    size_t refusals = 0;
    size_t repackings = 0;
    test_random random = {1};
    for (size_t step = 0; step < STEPS; step++) {
        size_t which = test_random_below(&random, NAMES);
        size_t count =
            step % 8 == 0 ? 0 : MOST_RECORDS - test_random_below(&random, MOST_RECORDS / 2);
        uint8_t byte = (uint8_t)test_random_below(&random, UINT8_MAX + 1);
        const char name[] = {(char)('A' + which), '\0'};
        bool done = count == 0 ? nordisk_promdisk_remove(set, name, &error)
                               : add(set, name, count, byte, NORDISK_REPLACE, &error);
        nordisk_finding finding;
        if (done) {
            records[which] = count;
            bytes[which] = byte;
            repackings += nordisk_promdisk_finding_at(set, 0, &finding);
        } else {
            assert_int_equal(error.code, count == 0 ? NORDISK_NOT_FOUND : NORDISK_FULL);
            refusals += count > 0;
        }
        for (size_t i = 0; i < NAMES; i++) {
            assert_holds(set, (char[]){(char)('A' + i), '\0'}, records[i], bytes[i]);
        }
    }
    assert_true(refusals > 0 && repackings > 0);
    nordisk_promdisk_close(set);
}

static void commands_come_from_an_open_disk(void **state)
{
    (void)state;
    nordisk_error error;
    binary file = make_binary(2, 0x12);
    nordisk_image *image = nordisk_format("never-saved.dsk", "flex-35x10", &error);
    ASSERT_OK(nordisk_write(image, "ONE.CMD", file.bytes, file.size, 0, &error) &&
                  nordisk_write(image, "TWO.CMD", file.bytes, file.size, 0, &error),
              error);
    nordisk_promdisk *set = nordisk_promdisk_new(&error);
    ASSERT_OK(nordisk_promdisk_add_from(set, image, "TWO.CMD", 0, &error), error);
    assert_false(nordisk_promdisk_add_from(set, image, "TWO.CMD", 0, &error));
    assert_int_equal(error.code, NORDISK_EXISTS);
    ASSERT_OK(nordisk_promdisk_add_from(set, image, NULL, 0, &error), error);
    nordisk_finding finding;
    assert_true(nordisk_promdisk_finding_at(set, 0, &finding));
    assert_string_equal(finding.kind, "skipped");
    ASSERT_OK(nordisk_promdisk_add_from(set, image, "ONE.CMD", NORDISK_AS_FLEX, &error), error);
    ASSERT_OK(nordisk_promdisk_add_epcat(set, 0, &error), error);
    const char *const names[] = {"TWO.CMD", "ONE.CMD", "EPCAT.CMD", "FLEX.SYS"};
    for (size_t i = 0; i < 4; i++) {
        assert_string_equal(nordisk_promdisk_file_name(set, i), names[i]);
    }
    assert_null(nordisk_promdisk_file_name(set, 4));
    assert_holds(set, "ONE", 2, 0x12);
    nordisk_promdisk_close(set);
    nordisk_close(image);
}

static void a_saved_set_says_what_its_chips_need_and_loses_no_other_change(void **state)
{
    (void)state;
    char folder[] = "/tmp/nordisk-promdisk-XXXXXX";
    assert_non_null(mkdtemp(folder));
    nordisk_error error;
    nordisk_promdisk *set = nordisk_promdisk_new(&error);
    ASSERT_OK(add(set, "ONE", 1, 1, 0, &error), error);
    assert_int_equal(nordisk_promdisk_chip_needs(set, 12), NORDISK_CHIP_NEW);
    ASSERT_OK(nordisk_promdisk_save(set, folder, 0, &error), error);
    nordisk_promdisk *other = nordisk_promdisk_open(folder, &error);
    ASSERT_OK(other != NULL && add(set, "TWO", 1, 2, 0, &error), error);
    assert_int_equal(nordisk_promdisk_chip_needs(set, 12), NORDISK_CHIP_BURN_OVER);
    ASSERT_OK(nordisk_promdisk_save(set, folder, 0, &error), error);

    ASSERT_OK(nordisk_promdisk_remove(other, "one.cmd", &error), error);
    assert_int_equal(nordisk_promdisk_chip_needs(other, 12), NORDISK_CHIP_ERASE);
    assert_false(nordisk_promdisk_save(other, folder, 0, &error));
    assert_int_equal(error.code, NORDISK_EXISTS);
    ASSERT_OK(nordisk_promdisk_add(other, folder, 0, &error), error);
    assert_holds(other, "TWO", 1, 2);
    nordisk_promdisk_close(other);
    nordisk_promdisk_close(set);

    char chip[TEST_PATH_SIZE];
    snprintf(chip, sizeof chip, "%s/eprom12.bin", folder);
    assert_int_equal(unlink(chip), 0);
    assert_int_equal(rmdir(folder), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_series_of_changes_keeps_every_other_command),
        cmocka_unit_test(commands_come_from_an_open_disk),
        cmocka_unit_test(a_saved_set_says_what_its_chips_need_and_loses_no_other_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
