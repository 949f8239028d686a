/* The marks that a bent pin, a dead line or the wrong chip type leave in a dump. */
#include "rom/inspect.h"

enum {
    DATA_LINES = 8,
    PROM_DATA_LINES = 4,
    HIGH_NIBBLE = 0xF0,
    LARGEST_PROM = 1024,
    /* With fewer changes from one byte to the next, a line may well stand still by chance. */
    TELLING_CHANGES = 100,
};

uint64_t nd_rom_sum(nd_span bytes)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        sum += bytes.data[i];
    }
    return sum;
}

/* The bits that are not the same in every byte. */
static uint8_t moving_bits(nd_span bytes)
{
    uint8_t moving = 0;
    for (size_t i = 1; i < bytes.size; i++) {
        moving |= bytes.data[i] ^ bytes.data[0];
    }
    return moving;
}

bool nd_rom_is_four_bits_wide(nd_span bytes)
{
    if (bytes.size > LARGEST_PROM) {
        return false;
    }
    uint8_t moving = moving_bits(bytes);
    return moving != 0 && (moving & HIGH_NIBBLE) == 0;
}

static bool is_telling(nd_span bytes)
{
    size_t changes = 0;
    for (size_t i = 1; i < bytes.size && changes < TELLING_CHANGES; i++) {
        changes += bytes.data[i] != bytes.data[i - 1];
    }
    return changes == TELLING_CHANGES;
}

/* Whether the address line of this weight makes no difference. */
static bool ignores_line(nd_span bytes, size_t weight)
{
    if (bytes.size % (2 * weight) != 0) {
        return false;
    }
    for (size_t at = 0; at < bytes.size; at += 2 * weight) {
        if (memcmp(bytes.data + at, bytes.data + at + weight, weight) != 0) {
            return false;
        }
    }
    return true;
}

static void inspect_address_lines(nd_span bytes, nd_report *report)
{
    nd_span unit = bytes;
    while (ignores_line(unit, unit.size / 2)) {
        unit.size /= 2;
    }
    if (unit.size < bytes.size) {
        nd_report_add(report, ND_ODDITY, "repeats", NULL,
                      "repeated halves: the same %zu bytes come %zu times; a smaller chip was read "
                      "as a larger one, or the top address line is stuck",
                      unit.size, bytes.size / unit.size);
    }
    for (unsigned line = 0; (size_t)2 << line < unit.size; line++) {
        if (ignores_line(unit, (size_t)1 << line)) {
            nd_report_add(report, ND_ODDITY, "stuck-address-line", NULL,
                          "address line A%u makes no difference, so it may be stuck", line);
        }
    }
}

static bool move_together(nd_span bytes, unsigned line, unsigned other)
{
    for (size_t i = 0; i < bytes.size; i++) {
        if ((bytes.data[i] >> line ^ bytes.data[i] >> other) & 1) {
            return false;
        }
    }
    return true;
}

static void inspect_data_lines(nd_span bytes, nd_report *report)
{
    uint8_t moving = moving_bits(bytes);
    unsigned lines = nd_rom_is_four_bits_wide(bytes) ? PROM_DATA_LINES : DATA_LINES;
    for (unsigned line = 0; line < lines; line++) {
        if ((moving >> line & 1) == 0) {
            nd_report_add(report, ND_ODDITY, "stuck-data-line", NULL,
                          "data line D%u is always %u, so it may be stuck", line,
                          bytes.data[0] >> line & 1U);
        } else if (line + 1 < lines && move_together(bytes, line, line + 1)) {
            nd_report_add(report, ND_ODDITY, "joined-data-lines", NULL,
                          "data lines D%u and D%u always agree, so they may be shorted", line,
                          line + 1);
        }
    }
}

void nd_rom_inspect(nd_span bytes, nd_report *report)
{
    if (bytes.size < 2) {
        return;
    }
    if (nd_all_equal(bytes.data, bytes.size, bytes.data[0])) {
        nd_report_add(report, ND_ODDITY, "blank", NULL,
                      "every byte is %02X: the chip is blank or dead, or the socket was empty",
                      bytes.data[0]);
        return;
    }
    inspect_address_lines(bytes, report);
    if (is_telling(bytes)) {
        inspect_data_lines(bytes, report);
    }
}
