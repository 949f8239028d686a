/* Placing programs in chips, judged by a loader that goes byte by byte as the machine's does. */
#include "rom/promdisk_builder.h"
#include "rom/promdisk_layout.h"
#include "support/support.h"

#include <stdio.h>

enum { MEMORY_SIZE = 0x10000, SMALL_ROOM = ND_PROMDISK_SIZE_2764 - ND_PROMDISK_TRAILER_SIZE };

/* The card: an empty socket reads as FF, and a chip repeats through the 64K. */
static uint8_t card_read(const nd_promdisk *set, unsigned socket, uint16_t address)
{
    bool has_chip = socket < ND_PROMDISK_SOCKETS && set->chips[socket].size > 0;
    return has_chip ? set->chips[socket].data[address % set->chips[socket].size] : 0xFF;
}

static uint16_t card_word(const nd_promdisk *set, unsigned socket, unsigned address)
{
    return (uint16_t)(card_read(set, socket, (uint16_t)address) << 8 |
                      card_read(set, socket, (uint16_t)(address + 1)));
}

static uint16_t card_mask(const nd_promdisk *set, unsigned socket)
{
    return card_word(set, socket, 0xFFFE) & 0xFF00;
}

/* Returns the start address. It sees a chip's end only after a byte of data. */
static unsigned load(const nd_promdisk *set, unsigned socket, unsigned offset, uint8_t *memory)
{
    uint16_t at = (uint16_t)(offset | card_mask(set, socket));
    unsigned start = 0xFFFF;
    for (unsigned segments = 0; start == 0xFFFF; segments++) {
        assert_true(segments < 1000);
        unsigned address = card_word(set, socket, at);
        unsigned last = card_word(set, socket, at + 2U);
        start = card_word(set, socket, at + 4U);
        at += 6;
        do {
            memory[address++] = card_read(set, socket, at++);
            if (at == (card_word(set, socket, 0xFFFC) | card_mask(set, socket))) {
                socket = card_read(set, socket, 0xFFFF);
                at = card_mask(set, socket);
            }
        } while (address <= last);
    }
    return start;
}

static void assert_loads(const nd_promdisk *set, const nd_promdisk_command *command,
                         const nd_program *program)
{
    static uint8_t loaded[MEMORY_SIZE];
    static uint8_t wanted[MEMORY_SIZE];
    memset(loaded, 0, sizeof loaded);
    memset(wanted, 0, sizeof wanted);
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        memcpy(wanted + segment->address, segment->bytes.data, segment->bytes.size);
    }
    assert_int_equal(load(set, command->socket, command->offset, loaded), program->entry);
    assert_true(memcmp(loaded, wanted, sizeof loaded) == 0);
    assert_true(command->is_whole);
    assert_int_equal(command->program.count, program->count);
}

static void add_segment(nd_program *program, uint32_t address, size_t size, test_random *random)
{
    static uint8_t bytes[MEMORY_SIZE];
    nd_error error;
    test_random_fill(random, bytes, size);
    ASSERT_OK(nd_program_add(program, address, (nd_span){bytes, size}, &error), error);
    program->has_entry = true;
    program->entry = address;
}

static nd_promdisk_builder begin(size_t chip_size)
{
    nd_error error;
    nd_promdisk_builder builder = {0};
    for (size_t socket = 0; socket < ND_COUNT(builder.sizes); socket++) {
        builder.sizes[socket] = chip_size;
    }
    ASSERT_OK(nd_promdisk_begin(&builder, &error), error);
    return builder;
}

static bool add_plain(nd_promdisk_builder *builder, const char *name, size_t size, nd_error *error)
{
    nd_program program = {0};
    add_segment(&program, 0, size, &(test_random){size});
    bool done = nd_promdisk_add_command(builder, name, &program, NULL, error);
    nd_program_free(&program);
    return done;
}

static nd_promdisk_listing list_sound(const nd_promdisk *set)
{
    nd_error error;
    nd_report report = {0};
    nd_promdisk_listing listing = {0};
    ASSERT_OK(nd_promdisk_verify(set, &report, &error) && nd_report_check(&report, &error), error);
    ASSERT_OK(nd_promdisk_list(set, &listing, NULL, &error), error);
    nd_report_free(&report);
    return listing;
}

static void no_header_meets_a_trailer_at_any_distance(void **state)
{
    (void)state;
    for (size_t distance = 0; distance < 40; distance++) {
        nd_error error;
        nd_promdisk_builder builder = begin(ND_PROMDISK_SIZE_2764);
        nd_program program = {0};
        test_random random = {distance + 1};
        add_segment(&program, 0x1000, 1, &random);
        add_segment(&program, 0x2000, 3, &random);
        add_segment(&program, 0x3000, 9, &random);
        size_t filler = 3 * (size_t)SMALL_ROOM - ND_PROMDISK_HEADER_SIZE - distance;
        ASSERT_OK(add_plain(&builder, "FILLER", filler, &error), error);
        ASSERT_OK(nd_promdisk_add_command(&builder, "TEST", &program, NULL, &error), error);

        nd_promdisk_listing listing = list_sound(&builder.set);
        assert_loads(&builder.set, &listing.commands[1], &program);
        nd_promdisk_listing_free(&listing);
        nd_program_free(&program);
        nd_promdisk_free(&builder.set);
    }
}

static void assert_only_cleared(const nd_promdisk *before, const nd_promdisk *after)
{
    uint8_t set_bits = 0;
    for (unsigned socket = 0; socket < ND_PROMDISK_SOCKETS; socket++) {
        for (size_t i = 0; i < before->chips[socket].size; i++) {
            set_bits |= after->chips[socket].data[i] & (uint8_t)~before->chips[socket].data[i];
        }
    }
    assert_int_equal(set_bits, 0);
}

/* Each command is added as by a run of its own, which knows only the chips. */
static bool add_to_burnt(nd_promdisk_builder *builder, const char *name, const nd_program *program)
{
    nd_error error;
    nd_promdisk_builder next = {0};
    memcpy(next.sizes, builder->sizes, sizeof next.sizes);
    for (unsigned socket = 0; socket < ND_PROMDISK_SOCKETS; socket++) {
        const nd_buffer *chip = &builder->set.chips[socket];
        nd_buffer_append(&next.set.chips[socket], chip->data, chip->size);
    }
    ASSERT_OK(nd_promdisk_begin(&next, &error), error);
    if (!nd_promdisk_add_command(&next, name, program, NULL, &error)) {
        assert_int_equal(error.status, ND_FULL);
        nd_promdisk_free(&next.set);
        return false;
    }
    assert_only_cleared(&builder->set, &next.set);
    nd_promdisk_free(&builder->set);
    *builder = next;
    return true;
}

static void random_programs_fill_mixed_chips_by_clearing_bits(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 6; seed++) {
        test_random random = {seed};
        nd_promdisk_builder builder = begin(0);
        for (size_t socket = 0; socket < ND_COUNT(builder.sizes); socket++) {
            builder.sizes[socket] = (size_t)ND_PROMDISK_SIZE_2764 << test_random_below(&random, 3);
        }
        nd_program programs[200] = {0};
        size_t count = 0;
        for (bool fits = true; fits; count += fits) {
            char name[ND_PROMDISK_FILE_NAME_SIZE];
            snprintf(name, sizeof name, "P%u", (unsigned)count);
            nd_program *program = &programs[count];
            uint32_t most = test_random_below(&random, 2) == 0 ? 8 : 3000;
            for (uint32_t i = test_random_below(&random, 12) + 1; i > 0; i--) {
                add_segment(program, i * 0x1000, 1 + test_random_below(&random, most), &random);
            }
            nd_buffer *last = &program->segments[program->count - 1].bytes;
            last->data[last->size - 1] = ND_PROMDISK_BLANK;
            fits = add_to_burnt(&builder, name, program);
        }
        nd_promdisk_listing listing = list_sound(&builder.set);
        assert_int_equal(listing.count, count);
        assert_true(count > 20);
        for (size_t i = 0; i < count; i++) {
            assert_loads(&builder.set, &listing.commands[i], &programs[i]);
            nd_program_free(&programs[i]);
        }
        nd_program_free(&programs[count]);
        nd_promdisk_listing_free(&listing);
        nd_promdisk_free(&builder.set);
    }
}

static void the_card_fills_to_its_last_byte(void **state)
{
    (void)state;
    nd_error error;
    nd_promdisk_builder builder = begin(ND_PROMDISK_SIZE_27256);
    ASSERT_OK(add_plain(&builder, "FIRST", 0x7800 - 0x1D50 - 6, &error), error);
    for (char name[] = "A"; name[0] < 'A' + 11; name[0]++) {
        ASSERT_OK(add_plain(&builder, name, 0x7FFC - 6, &error), error);
    }
    assert_false(add_plain(&builder, "LAST", 0x7FFC - 5, &error));
    assert_non_null(strstr(error.message, ", 1 more than"));
    ASSERT_OK(add_plain(&builder, "LAST", 0x7FFC - 6, &error), error);
    assert_int_equal(builder.set.chips[0].data[0x7FFF], 0xFF);
    nd_promdisk_listing listing = list_sound(&builder.set);
    assert_int_equal(listing.commands[0].socket, 12);
    assert_int_equal(listing.commands[12].socket, 0);
    nd_promdisk_listing_free(&listing);
    nd_promdisk_free(&builder.set);
}

static void a_full_catalogue_keeps_its_end_mark(void **state)
{
    (void)state;
    nd_error error;
    nd_promdisk_builder builder = begin(ND_PROMDISK_SIZE_27256);
    for (unsigned i = 0; i < 169; i++) {
        char name[ND_PROMDISK_FILE_NAME_SIZE];
        snprintf(name, sizeof name, "C%07u", i);
        ASSERT_OK(add_plain(&builder, name, 1, &error), error);
    }
    ASSERT_OK(add_plain(&builder, "ABCD", 1, &error), error);
    assert_false(add_plain(&builder, "EFGH", 1, &error));
    assert_non_null(strstr(error.message, "catalogue is full"));
    ASSERT_OK(add_plain(&builder, "EFG", 1, &error), error);
    assert_int_equal(builder.set.chips[12].data[0x7FFB], 0xFF);
    nd_promdisk_free(&builder.set);
}

/* ONE is at 12:1D50. TWO is at 11:0000 and ends in socket 8. Their entries are at 7800 and 7807. */
static const struct {
    unsigned socket;
    size_t offset;
    const char *bytes;
    size_t size;
    const char *kind;
    const char *words;
} faults[] = {
    {12, 0x0000, "\x00", 1, "no-mark", "$11"},
    {12, 0x0001, "\xFF\xFF\xFF\xFF\xFF\xFF", 6, "bad-program", "power-on"},
    {12, 0x0E34, "\xFF\xFF", 2, "bad-program", "function key"},
    {12, 0x1D50, "\x10\x00", 2, "bad-program", "before it begins"},
    {12, 0x1D52, "\x70\x00", 2, "bad-program", "into the catalogue"},
    {12, 0x1D50, "\xFF\xF6\xFF\xFF", 4, "bad-program", "memory map"},
    {12, 0x1D50, "\xE0\x20\xE0\x29", 4, "bad-program", "ports"},
    {12, 0x1D54, "\xFF\xFF", 2, "bad-program", "blank"},
    {12, 0x7804, "\x0E", 1, "bad-program", "no socket 14"},
    {12, 0x7804, "\x03", 1, "bad-program", "socket 3 is empty"},
    {12, 0x780C, "\x1F\xF6", 2, "bad-program", "trailer"},
    {12, 0x780C, "\x1F\xF9", 2, "bad-program", "trailer"},
    {12, 0x7807, "ONE", 3, "duplicate", "hidden"},
    {12, 0x7800, "one", 3, "bad-name", "capital"},
    {12, 0x780E, "X", 1, "bad-catalogue", "end mark"},
    {12, 0x7FFE, "\xC0", 1, "bad-trailer", "socket 12"},
    {11, 0x1FFC, "\x3F", 1, "bad-trailer", "socket 11"},
    {11, 0x1FFF, "\xFF", 1, "bad-program", "no link"},
    {11, 0x1FFF, "\x02", 1, "bad-program", "socket 2 is empty"},
    {10, 0x1FFF, "\x0B", 1, "bad-program", "has been through"},
    {10, 0x1FFF, "\x0C", 1, "bad-program", "something else"},
};

static void verify_names_each_fault(void **state)
{
    (void)state;
    for (size_t i = 0; i < ND_COUNT(faults); i++) {
        nd_error error;
        nd_report report = {0};
        nd_promdisk_builder builder = begin(ND_PROMDISK_SIZE_2764);
        ASSERT_OK(add_plain(&builder, "ONE", 10, &error), error);
        ASSERT_OK(add_plain(&builder, "TWO", 30000, &error), error);
        memcpy(builder.set.chips[faults[i].socket].data + faults[i].offset, faults[i].bytes,
               faults[i].size);
        ASSERT_OK(nd_promdisk_verify(&builder.set, &report, &error), error);
        const nd_finding *finding = nd_report_find(&report, faults[i].kind);
        if (finding == NULL || finding->severity != ND_DAMAGE ||
            strstr(finding->message, faults[i].words) == NULL) {
            fail_msg("fault %zu: no %s with '%s'", i, faults[i].kind, faults[i].words);
        }
        nd_report_free(&report);
        nd_promdisk_free(&builder.set);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_header_meets_a_trailer_at_any_distance),
        cmocka_unit_test(random_programs_fill_mixed_chips_by_clearing_bits),
        cmocka_unit_test(the_card_fills_to_its_last_byte),
        cmocka_unit_test(a_full_catalogue_keeps_its_end_mark),
        cmocka_unit_test(verify_names_each_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
