/* The table of chip types, and what each can hold. */
#include "rom/chip.h"

#include "base/text.h"

#include <ctype.h>

static const nd_chip chips[] = {
    {.name = "82S131", .size = 512, .mask = 0x0F, .blank = 0x00, .has_fuses = true},
    /* Harris's part fits the same socket, but its fuses blow the other way. */
    {.name = "7621", .size = 512, .mask = 0x0F, .blank = 0x0F, .has_fuses = true},
    {.name = "2708", .size = 1024, .mask = 0xFF, .blank = 0xFF},
    {.name = "2716", .size = 2048, .mask = 0xFF, .blank = 0xFF},
    {.name = "2732", .size = 4096, .mask = 0xFF, .blank = 0xFF},
    {.name = "2764", .size = 8192, .mask = 0xFF, .blank = 0xFF},
    {.name = "27128", .size = 16384, .mask = 0xFF, .blank = 0xFF},
    {.name = "27256", .size = 32768, .mask = 0xFF, .blank = 0xFF},
    {.name = "27512", .size = 65536, .mask = 0xFF, .blank = 0xFF},
};

static const struct {
    const char *number;
    const char *same_as;
} equivalents[] = {
    {"82S130", "82S131"}, {"74S570", "82S131"}, {"74S571", "82S131"}, {"7620", "7621"}};

enum { MARKING_SIZE = 40 };

/* Upper case, without the letters by which 27C64 and 27HC64 differ from 2764. */
static void simplify(const char *name, char marking[MARKING_SIZE])
{
    size_t length = 0;
    for (; *name != '\0' && length + 1 < MARKING_SIZE; name++) {
        bool after_family = length >= 2 && memcmp(marking + length - 2, "27", 2) == 0;
        if (!after_family || strchr("CcHh", *name) == NULL) {
            marking[length++] = (char)toupper((unsigned char)*name);
        }
    }
    marking[length] = '\0';
}

/* A maker's prefix may stand before the number, and a revision, speed or package after it. */
static bool bears_number(const char *marking, const char *number)
{
    const char *found = strstr(marking, number);
    return found != NULL && !isdigit((unsigned char)found[strlen(number)]) &&
           (found == marking || !isdigit((unsigned char)marking[0]));
}

static const nd_chip *find_marking(const char *marking)
{
    for (size_t i = 0; i < ND_COUNT(equivalents); i++) {
        if (bears_number(marking, equivalents[i].number)) {
            marking = equivalents[i].same_as;
        }
    }
    for (size_t i = 0; i < ND_COUNT(chips); i++) {
        if (bears_number(marking, chips[i].name)) {
            return &chips[i];
        }
    }
    return NULL;
}

const nd_chip *nd_chip_find(const char *name, nd_error *error)
{
    char marking[MARKING_SIZE];
    simplify(name, marking);
    const nd_chip *chip = find_marking(marking);
    uint32_t size = 0;
    if (chip == NULL && nd_text_number(nd_span_of_text(name), &size)) {
        chip = nd_chip_of_size(size);
    }
    if (chip == NULL) {
        nd_nearest nearest = {.typed = marking};
        for (size_t i = 0; i < ND_COUNT(chips); i++) {
            nd_nearest_offer(&nearest, chips[i].name);
        }
        nd_error_set(error, ND_INVALID,
                     "unknown chip type '%s'; did you mean %s? There are 2708 to 27512, 82S131 "
                     "and 7621",
                     name, nearest.best);
    }
    return chip;
}

bool nd_chip_erases_electrically(const char *name)
{
    /* How the numbers of EEPROMs and flash memories begin. */
    static const char *const families[] = {"26C", "27E", "27SF", "27VF", "28",
                                           "29",  "39",  "49",   "52B",  "58"};
    char marking[MARKING_SIZE];
    simplify(name, marking);
    const char *number = marking + strcspn(marking, "0123456789");
    for (size_t i = 0; i < ND_COUNT(families); i++) {
        if (strncmp(number, families[i], strlen(families[i])) == 0) {
            return true;
        }
    }
    /* Winbond's are numbered as if they had a window. */
    return strncmp(marking, "W27", strlen("W27")) == 0;
}

const nd_chip *nd_chip_of_size(size_t size)
{
    for (size_t i = 0; i < ND_COUNT(chips); i++) {
        if (chips[i].size == size) {
            return &chips[i];
        }
    }
    return NULL;
}

static bool refuse_size(const nd_chip *chip, size_t size, nd_error *error)
{
    const nd_chip *larger = chips;
    while (larger < chips + ND_COUNT(chips) - 1 && larger->size < size) {
        larger++;
    }
    return ND_FAIL(error, ND_FULL, "%zu bytes do not fit a %s, which holds %zu: %zu too many; %s%s",
                   size, chip->name, chip->size, size - chip->size,
                   larger->size < size ? "split them" : "split them, or take a ",
                   larger->size < size ? "" : larger->name);
}

/* Programmers read the data lines that a PROM lacks as all ones or all zeros. */
static bool drop_missing_lines(const nd_chip *chip, nd_buffer *bytes, nd_report *report,
                               nd_error *error)
{
    uint8_t missing = (uint8_t)~chip->mask;
    uint8_t idle = bytes->size > 0 && (bytes->data[0] & missing) == missing ? missing : 0;
    for (size_t i = 0; i < bytes->size; i++) {
        if ((bytes->data[i] & missing) != idle) {
            return ND_FAIL(error, ND_FULL,
                           "the value %02X at %04zX does not fit the four bits of a %s; split the "
                           "file into nibbles first",
                           bytes->data[i], i, chip->name);
        }
        bytes->data[i] &= chip->mask;
    }
    if (idle != 0) {
        nd_report_add(report, ND_NOTE, "idle-lines", NULL,
                      "every high nibble is F, which is taken as the lines that a %s lacks",
                      chip->name);
    }
    return true;
}

bool nd_chip_fit(const nd_chip *chip, uint8_t fill, bool repeat, nd_buffer *bytes,
                 nd_report *report, nd_error *error)
{
    if (bytes->size > chip->size) {
        return refuse_size(chip, bytes->size, error);
    }
    if (!drop_missing_lines(chip, bytes, report, error)) {
        return false;
    }
    size_t period = chip->size;
    while (repeat && period / 2 >= nd_max(bytes->size, 1)) {
        period /= 2;
    }
    nd_buffer_fill(bytes, fill & chip->mask, chip->size - bytes->size);
    for (size_t i = period; i < bytes->size; i++) {
        bytes->data[i] = bytes->data[i - period];
    }
    return nd_buffer_check(bytes, error);
}

uint8_t nd_chip_program_cell(const nd_chip *chip, uint8_t held, uint8_t wanted)
{
    return (uint8_t)((chip->blank == 0 ? held | wanted : held & wanted) & chip->mask);
}
