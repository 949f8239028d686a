/* Both cores fetch without looking at the page. Here is where that must not show. */
#include "support/support.h"

#include "cpu/m6809.h"
#include "cpu/z80.h"

#include <stdlib.h>

enum { PAGE = Z80_PAGE_SIZE, BORDER = 0x4000, OTHER_CODE = 0xFF, LONGEST = 5, DATA = 0x8000 };

/* The pages on either side of a border lie far apart on the host. */
typedef struct rig {
    uint8_t after[PAGE], gap[PAGE], before[PAGE], spare[PAGE], data[PAGE];
    z80 z80;
    m6809 m6809;
    unsigned reads;
} rig;

static uint8_t peek_after(void *context, uint16_t address)
{
    return ((rig *)context)->after[address % PAGE];
}

static uint8_t read_after(void *context, uint16_t address)
{
    ((rig *)context)->reads++;
    return peek_after(context, address);
}

static void switch_bank(void *context, uint16_t address, uint8_t value)
{
    (void)address, (void)value;
    rig *rig = context;
    z80_map(&rig->z80, BORDER - PAGE, PAGE, rig->spare, NULL);
    m6809_map(&rig->m6809, BORDER - PAGE, PAGE, rig->spare, NULL);
}

static void map(rig *rig, uint16_t address, uint8_t *memory)
{
    z80_map(&rig->z80, address, PAGE, memory, memory);
    m6809_map(&rig->m6809, address, PAGE, memory, memory);
}

static rig *create(uint16_t border, bool maps_after)
{
    rig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    memset(rig->gap, OTHER_CODE, PAGE);
    memset(rig->spare, OTHER_CODE, PAGE);
    z80_start(&rig->z80, &(z80_bus){.peek = peek_after, .write = switch_bank}, rig);
    rig->m6809.read = read_after;
    rig->m6809.write = switch_bank;
    rig->m6809.context = rig;
    map(rig, (uint16_t)(border - PAGE), rig->before);
    map(rig, border, maps_after ? rig->after : NULL);
    map(rig, DATA, rig->data);
    return rig;
}

/* Puts the first `split` bytes before the border. */
static void lay(rig *rig, const uint8_t *code, size_t size, size_t split)
{
    memcpy(rig->before + PAGE - split, code, split);
    memcpy(rig->after, code + split, size - split);
}

static void for_each_split(void (*try)(rig *rig, uint16_t start, size_t split))
{
    static const uint16_t borders[] = {BORDER, 0};
    for (size_t i = 0; i < 2 * ND_COUNT(borders); i++) {
        for (size_t split = 0; split <= LONGEST + 2; split++) {
            rig *rig = create(borders[i / 2], i % 2);
            try(rig, (uint16_t)(borders[i / 2] - split), split);
            free(rig);
        }
    }
}

static void try_z80(rig *rig, uint16_t start, size_t split)
{
    /* NOP; LD BC,(8000h) after a void prefix; INC BC; HALT */
    static const uint8_t code[] = {0x00, 0xDD, 0xED, 0x4B, 0x00, 0x80, 0x03, 0x76};
    lay(rig, code, sizeof code, split);
    nd_put_le16(rig->data, 0x1234);
    rig->z80.registers.pc = start;
    z80_run(&rig->z80, 4 + 24 + 6 + 4);
    assert_true(rig->z80.halted);
    assert_int_equal(rig->z80.registers.bc, 0x1235);
    assert_int_equal(rig->z80.registers.pc, (uint16_t)(start + sizeof code));
    assert_int_equal(rig->z80.registers.r, 6);
}

static void try_m6809(rig *rig, uint16_t start, size_t split)
{
    /* NOP; LDY $8000,X; INCA; SYNC */
    static const uint8_t code[] = {0x12, 0x10, 0xAE, 0x89, 0x80, 0x00, 0x4C, 0x13};
    lay(rig, code, sizeof code, split);
    nd_put_be16(rig->data, 0x1234);
    rig->m6809.registers.pc = start;
    assert_int_equal(m6809_run(&rig->m6809, 100), M6809_ASLEEP);
    assert_int_equal(rig->m6809.registers.y, 0x1234);
    assert_int_equal(rig->m6809.registers.a, 1);
    assert_int_equal(rig->m6809.registers.pc, (uint16_t)(start + sizeof code));
    assert_true(rig->reads == 0 || rig->reads == sizeof code - split);
}

static void an_instruction_may_lie_across_any_border(void **state)
{
    (void)state;
    for_each_split(try_z80);
    for_each_split(try_m6809);
}

static void code_that_switches_its_own_bank_goes_on_in_the_new_one(void **state)
{
    (void)state;
    rig *rig = create(BORDER, true);
    memcpy(rig->before, "\x32\x00\x20\x06\x01\x76", 6); /* LD (2000h),A; LD B,1; HALT */
    memcpy(rig->spare + 3, "\x06\x02\x76", 3);          /* LD B,2; HALT */
    rig->z80.registers.pc = BORDER - PAGE;
    z80_run(&rig->z80, 100);
    assert_int_equal(z80_high(rig->z80.registers.bc), 2);

    map(rig, BORDER - PAGE, rig->before);
    memcpy(rig->before, "\xB7\x20\x00\xC6\x01\x13", 6); /* STA $2000; LDB #1; SYNC */
    memcpy(rig->spare + 3, "\xC6\x02\x13", 3);          /* LDB #2; SYNC */
    rig->m6809.registers.pc = BORDER - PAGE;
    m6809_run(&rig->m6809, 100);
    assert_int_equal(rig->m6809.registers.b, 2);
    free(rig);
}

/* SCF shows in bits 5 and 3 whether the instruction before it worked the flags out. */
static void q_lasts_for_one_instruction_however_a_run_is_cut(void **state)
{
    (void)state;
    static const struct {
        uint8_t between[2];
        uint8_t hidden;
    } samples[] = {
        {{0xFE, 0x28}, 0x00}, /* CP 28h */
        {{0x00, 0x00}, 0x28}, /* NOP; NOP */
        {{0xDD, 0x00}, 0x28}, /* NOP with a prefix */
        {{0x00, 0xDD}, 0x28}, /* NOP, and SCF's prefix */
    };
    for (size_t i = 0; i < 2 * ND_COUNT(samples); i++) {
        /* XOR A; CP 28h; the sample; SCF; HALT */
        uint8_t code[] = {0xAF, 0xFE, 0x28, 0, 0, 0x37, 0x76};
        rig *rig = create(BORDER, true);
        memcpy(code + 3, samples[i / 2].between, 2);
        lay(rig, code, sizeof code, 0);
        rig->z80.registers.pc = BORDER;
        while (!rig->z80.halted) {
            z80_run(&rig->z80, rig->z80.cycles + (i % 2 ? 1 : 100));
        }
        assert_int_equal(rig->z80.registers.f & (Z80_BIT_5 | Z80_BIT_3), samples[i / 2].hidden);
        free(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_instruction_may_lie_across_any_border),
        cmocka_unit_test(code_that_switches_its_own_bank_goes_on_in_the_new_one),
        cmocka_unit_test(q_lasts_for_one_instruction_however_a_run_is_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
