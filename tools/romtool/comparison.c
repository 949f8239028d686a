/* Lists of differing addresses, as text or JSON. */
#include "romtool/comparison.h"

#include "cli/output.h"

enum { USUALLY_LISTED = 32, DATA_LINES = 8 };

const cli_option comparison_all_option = {
    .name = "all",
    .letter = 'a',
    .help = "list every differing address, not only the first 32",
};

typedef struct tally {
    size_t count;
    uint8_t raised;  /* bits that are somewhere 0 in the first and 1 in the second */
    uint8_t lowered; /* and the other way round */
} tally;

static size_t common_size(const comparison *pair)
{
    return nd_min(pair->first.size, pair->second.size);
}

/* The first differing offset from `offset` on, or the common size. */
static size_t next_difference(const comparison *pair, size_t offset)
{
    while (offset < common_size(pair) && pair->first.data[offset] == pair->second.data[offset]) {
        offset++;
    }
    return offset;
}

static tally count_differences(const comparison *pair)
{
    tally found = {0};
    for (size_t i = 0; i < common_size(pair); i++) {
        uint8_t changed = pair->first.data[i] ^ pair->second.data[i];
        found.count += changed != 0;
        found.raised |= changed & pair->second.data[i];
        found.lowered |= changed & pair->first.data[i];
    }
    return found;
}

static void print_json(const comparison *pair, tally found, size_t listed)
{
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "first", pair->first_name);
    cli_json_text(&json, "second", pair->second_name);
    cli_json_boolean(&json, "same", nd_span_equal(pair->first, pair->second));
    cli_json_number(&json, "first_size", pair->first.size);
    cli_json_number(&json, "second_size", pair->second.size);
    cli_json_number(&json, "differing_bytes", found.count);
    cli_json_open_array(&json, "differences");
    for (size_t offset = 0; listed > 0; listed--, offset++) {
        offset = next_difference(pair, offset);
        cli_json_open_object(&json, NULL);
        cli_json_number(&json, "address", pair->start + offset);
        cli_json_number(&json, "first", pair->first.data[offset]);
        cli_json_number(&json, "second", pair->second.data[offset]);
        cli_json_close_object(&json);
    }
    cli_json_close_array(&json);
    cli_json_end(&json);
}

/* One line alone points to a pin, and one direction alone to cells that fade or will not take. */
static void print_lines(const char *change, uint8_t bits)
{
    if (bits != 0) {
        printf("; %s in", change);
    }
    for (unsigned line = 0; line < DATA_LINES; line++) {
        if (bits >> line & 1) {
            printf(" D%u", line);
        }
    }
}

static void print_text(const comparison *pair, tally found, size_t listed)
{
    cli_print_safely(stdout, pair->first_name);
    fputs(" and ", stdout);
    cli_print_safely(stdout, pair->second_name);
    if (nd_span_equal(pair->first, pair->second)) {
        printf(" are the same: %zu bytes\n", pair->first.size);
        return;
    }
    fputs(" differ", stdout);
    if (pair->first.size != pair->second.size) {
        printf(" in size, %zu and %zu bytes, and", pair->first.size, pair->second.size);
    }
    printf(" at %zu of %zu addresses", found.count, common_size(pair));
    print_lines("0 became 1", found.raised);
    print_lines("1 became 0", found.lowered);
    putchar('\n');
    for (size_t i = 0, offset = 0; i < listed; i++, offset++) {
        offset = next_difference(pair, offset);
        printf("  %04zX  %02X  %02X\n", pair->start + offset, pair->first.data[offset],
               pair->second.data[offset]);
    }
    if (listed < found.count) {
        printf("  and %zu more, which --all lists\n", found.count - listed);
    }
}

cli_status comparison_print(const cli_call *call, const comparison *pair)
{
    tally found = count_differences(pair);
    size_t listed =
        cli_has(call, &comparison_all_option) ? found.count : nd_min(found.count, USUALLY_LISTED);
    if (cli_has(call, &cli_json_option)) {
        print_json(pair, found, listed);
    } else {
        print_text(pair, found, listed);
    }
    return nd_span_equal(pair->first, pair->second) ? CLI_DONE : CLI_NO;
}
