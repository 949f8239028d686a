/* Each machine's page registers, the files that describe them, and what can be wrong. */
#include "rom/map.h"

#include "base/text.h"
#include "rom/table.h"

#include <stdlib.h>
#include <strings.h>

static const char machine_words[] = "machine maskin";

static const nd_map_machine machines[] = {
    {
        .name = "abc806",
        .blocks = 32,
        .pages = ND_MAP_PAGES,
        .enable = 0x80,
        .vital = {"the BASIC ROM", "the BASIC ROM", "the BASIC ROM", "the BASIC ROM",
                  "the BASIC ROM", "the BASIC ROM", "the DOS ROM",
                  "the option ROM and the screen", [15] = "the stack and the system variables"},
    },
    {
        .name = "epcuf",
        .blocks = 256,
        .pages = 14,
        .standard = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
        .vital = {[12] = "FLEX and its stack", [13] = "FLEX"},
    },
    {
        .name = "swtpc",
        .blocks = 256,
        .pages = ND_MAP_PAGES,
        .inverted = 0x0F,
        .standard = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 0xF1, 0xF0},
        .vital = {[12] = "FLEX and its stack",
                  [13] = "FLEX and the monitor's stack",
                  [14] = "the I/O ports",
                  [15] = "the monitor ROM"},
    },
};

static const nd_map_machine *find_machine(const char *name, nd_error *error)
{
    for (size_t i = 0; i < ND_COUNT(machines); i++) {
        if (strcasecmp(name, machines[i].name) == 0) {
            return &machines[i];
        }
    }
    nd_error_set(error, ND_INVALID,
                 "no page registers are known for '%s'; the machines are abc806, epcuf and swtpc",
                 name);
    return NULL;
}

static void start_map(nd_map *map, const nd_map_machine *machine)
{
    map->machine = machine;
    memcpy(map->registers, machine->standard, ND_MAP_PAGES);
}

static int block_in(const nd_map_machine *machine, uint8_t value)
{
    if ((value & machine->enable) != machine->enable) {
        return ND_MAP_OFF;
    }
    return value ^ machine->enable ^ machine->inverted;
}

int nd_map_block(const nd_map *map, size_t page)
{
    return block_in(map->machine, map->registers[page]);
}

static bool is_standard(const nd_map *map, size_t page)
{
    return nd_map_block(map, page) == block_in(map->machine, map->machine->standard[page]);
}

const char *nd_map_hidden(const nd_map *map, size_t page)
{
    return is_standard(map, page) ? NULL : map->machine->vital[page];
}

static void check_page(const nd_map *map, size_t page, nd_report *report)
{
    int block = nd_map_block(map, page);
    if (block >= (int)map->machine->blocks) {
        nd_report_add(report, ND_DAMAGE, "no-such-block", NULL,
                      "page %zu: block %d does not exist; the %s has blocks 0 to %u", page, block,
                      map->machine->name, map->machine->blocks - 1);
    }
    for (size_t earlier = 0; block != ND_MAP_OFF && earlier < page; earlier++) {
        if (nd_map_block(map, earlier) == block) {
            nd_report_add(report, ND_ODDITY, "shared-block", NULL,
                          "pages %zu and %zu are both on block %d", earlier, page, block);
            break;
        }
    }
    if (nd_map_hidden(map, page) != NULL) {
        nd_report_add(report, ND_ODDITY, "hides-system", NULL, "page %zu hides %s", page,
                      nd_map_hidden(map, page));
    }
}

void nd_map_check(const nd_map *map, nd_report *report)
{
    for (size_t page = 0; page < ND_MAP_PAGES; page++) {
        if (page < map->machine->pages) {
            check_page(map, page, report);
        } else if (!is_standard(map, page)) {
            nd_report_add(report, ND_ODDITY, "no-effect", NULL,
                          "page %zu is not mapped on the %s, so its register has no effect", page,
                          map->machine->name);
        }
    }
}

typedef struct loading {
    nd_map *map;
    bool machine_is_settled;
    size_t line_of_page[ND_MAP_PAGES]; /* 0 until the table has given the page */
} loading;

static bool read_dump(nd_span bytes, void *context)
{
    if (bytes.size == ND_MAP_PAGES) {
        memcpy(((loading *)context)->map->registers, bytes.data, ND_MAP_PAGES);
    }
    return bytes.size == ND_MAP_PAGES;
}

static bool read_machine(const char *name, loading *state, nd_error *error)
{
    const nd_map_machine *machine = find_machine(name, error);
    if (machine == NULL) {
        return false;
    }
    if (machine != state->map->machine) {
        if (state->machine_is_settled) {
            return ND_FAIL(error, ND_BAD_FORMAT, "the table is for the %s, but is read for the %s",
                           machine->name, state->map->machine->name);
        }
        start_map(state->map, machine);
    }
    state->machine_is_settled = true;
    return true;
}

/* A page's number, or its first address. One or four bare digits are hexadecimal: C, C000. */
static bool read_page(const char *word, uint32_t *page)
{
    size_t length = strlen(word);
    if ((length == 1 || length == 4) && strspn(word, "0123456789abcdef") == length) {
        *page = (uint32_t)strtoul(word, NULL, 16);
    } else if (!nd_text_number(nd_span_of_text(word), page)) {
        return false;
    }
    if (*page % ND_MAP_PAGE_SIZE == 0) {
        *page /= ND_MAP_PAGE_SIZE;
    }
    return *page < ND_MAP_PAGES;
}

static bool read_block(const char *word, const nd_map_machine *machine, uint8_t *value,
                       nd_error *error)
{
    if (strcmp(word, "off") == 0 || strcmp(word, "av") == 0) {
        *value = 0;
        return machine->enable != 0 ||
               ND_FAIL(error, ND_BAD_FORMAT,
                       "the %s cannot switch a page off; leave the page out to keep its block",
                       machine->name);
    }
    uint32_t block = 0;
    if (!nd_text_number(nd_span_of_text(word), &block)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "'%s' is neither a block number nor 'off'", word);
    }
    if (block >= machine->blocks) {
        return ND_FAIL(error, ND_DAMAGED, "block %u does not exist; the %s has blocks 0 to %u",
                       (unsigned)block, machine->name, machine->blocks - 1);
    }
    *value = (uint8_t)(machine->enable | (block ^ machine->inverted));
    return true;
}

static bool read_row(const nd_table_row *row, void *context, nd_error *error)
{
    loading *state = context;
    if (nd_text_has_word(machine_words, row->words[0])) {
        return read_machine(row->words[1], state, error);
    }
    state->machine_is_settled = true;
    uint32_t page = 0;
    if (!read_page(row->words[0], &page)) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "'%s' is not a page; give 0 to 15, or an address such as $C000",
                       row->words[0]);
    }
    if (state->line_of_page[page] != 0) {
        return ND_FAIL(error, ND_BAD_FORMAT, "page %u was already given on line %zu",
                       (unsigned)page, state->line_of_page[page]);
    }
    state->line_of_page[page] = row->line;
    return read_block(row->words[1], state->map->machine, &state->map->registers[page], error);
}

bool nd_map_load(nd_span file, const char *machine, nd_map *map, nd_error *error)
{
    static const nd_table_form form = {
        .columns = 2,
        .settings = machine_words,
        .row_shape = "a page and a block",
        .dump_shape = "16 register bytes",
        .read_row = read_row,
        .read_dump = read_dump,
    };
    const nd_map_machine *found = machine != NULL ? find_machine(machine, error) : &machines[0];
    if (found == NULL) {
        return false;
    }
    start_map(map, found);
    loading state = {.map = map, .machine_is_settled = machine != NULL};
    return nd_table_load(file, &form, &state, error);
}
