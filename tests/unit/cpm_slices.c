/* Telling the kinds of memory card apart, by the offsets that their makers publish. */
#include "base/bytes.h"
#include "fs/cpm/slices.h"
#include "support/support.h"

enum { K = 1024, M = 1024 * K, HD512_SLICE = 8519680 };

/* A blank card, with a directory entry at each of some offsets. */
typedef struct card {
    size_t size;
    size_t directories[2];
    uint8_t first_block;
    uint8_t partition_kind;
    size_t partition_start;
} card;

static bool fetch(const nd_input *input, size_t offset, uint8_t *bytes, size_t count,
                  nd_error *error)
{
    (void)error;
    const card *card = input->context;
    memset(bytes, 0xE5, count);
    if (offset == 0 && card->partition_kind != 0) {
        memset(bytes, 0, count);
    }
    if (offset == 0 && card->partition_kind != 0 && count == 512) {
        bytes[0x1C2] = card->partition_kind;
        nd_put_le32(bytes + 0x1C6, (uint32_t)(card->partition_start / 512));
        nd_put_le32(bytes + 0x1CA, 512 * M / 512);
        nd_put_le16(bytes + 0x1FE, 0xAA55);
    }
    if (offset != 0 && (offset == card->directories[0] || offset == card->directories[1])) {
        memset(bytes, 0, 32);
        memcpy(bytes + 1, "README  TXT", 12);
        bytes[15] = 1;
        bytes[16] = card->first_block;
    }
    return true;
}

static size_t find(card card, nd_cpm_slice slices[ND_CPM_MOST_SLICES])
{
    nd_input input = {.size = card.size, .fetch = fetch, .context = &card};
    return nd_cpm_find_slices(&input, slices, ND_CPM_MOST_SLICES);
}

static void an_rc2014_card_ends_in_a_small_drive(void **state)
{
    (void)state;
    nd_cpm_slice slices[ND_CPM_MOST_SLICES];
    assert_int_equal(
        find((card){.size = 128450560, .directories = {16 * K}, .first_block = 4}, slices), 16);
    assert_string_equal(slices[0].type, "rc2014-a");
    assert_string_equal(slices[1].type, "rc2014");
    assert_int_equal(slices[15].offset, 120 * M);
    assert_int_equal(slices[15].size, 2 * M);
    assert_int_equal(
        find((card){.size = 64225280, .directories = {8 * M}, .first_block = 4}, slices), 8);
    assert_int_equal(slices[7].size, 5 * M);
}

static void hd1k_slices_lie_in_their_partition_or_in_a_row(void **state)
{
    (void)state;
    nd_cpm_slice slices[ND_CPM_MOST_SLICES];
    assert_int_equal(
        find((card){.size = 49 * M, .partition_kind = 0x2E, .partition_start = M}, slices), 6);
    assert_string_equal(slices[5].type, "wbw-hd1k");
    assert_int_equal(slices[5].offset, 41 * M);
    assert_int_equal(
        find((card){.size = 24 * M, .directories = {16 * K}, .first_block = 8}, slices), 3);
    assert_string_equal(slices[0].type, "wbw-hd1k");
}

static void hd512_slices_stop_at_another_partition(void **state)
{
    (void)state;
    nd_cpm_slice slices[ND_CPM_MOST_SLICES];
    card mixed = {128 * M, {HD512_SLICE + 128 * K}, 4, 0x06, 64 * M};
    assert_int_equal(find(mixed, slices), 7);
    assert_string_equal(slices[0].type, "wbw-hd512");
    assert_int_equal(slices[6].offset, 6 * HD512_SLICE);
    assert_int_equal(find((card){.size = 4 * HD512_SLICE}, slices), 4);
}

static void one_disk_is_no_card(void **state)
{
    (void)state;
    nd_cpm_slice slices[ND_CPM_MOST_SLICES];
    assert_int_equal(find((card){.size = 8 * M, .directories = {16 * K}, .first_block = 8}, slices),
                     0);
    assert_int_equal(
        find((card){.size = 32 * M, .directories = {32 * K}, .first_block = 4}, slices), 0);
    assert_int_equal(find((card){.size = 100}, slices), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_rc2014_card_ends_in_a_small_drive),
        cmocka_unit_test(hd1k_slices_lie_in_their_partition_or_in_a_row),
        cmocka_unit_test(hd512_slices_stop_at_another_partition),
        cmocka_unit_test(one_disk_is_no_card),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
