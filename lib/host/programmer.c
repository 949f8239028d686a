/* What is the same for all programmers: look before writing, and look again afterwards. */
#include "host/programmer.h"

static const nd_programmer_kind *const kinds[] = {&nd_minipro, &nd_simulated_programmer};

bool nd_programmer_choose(nd_programmer *programmer, const char *name, nd_error *error)
{
    for (size_t i = 0; i < ND_COUNT(kinds); i++) {
        size_t length = strlen(kinds[i]->prefix);
        if (strncmp(name, kinds[i]->prefix, length) == 0 && name[length] != '\0') {
            programmer->kind = kinds[i];
            programmer->target = name + length;
            return true;
        }
    }
    return ND_FAIL(error, ND_INVALID, "'%s' is not a programmer", name);
}

bool nd_programmer_read(const nd_programmer *programmer, nd_buffer *bytes, nd_error *error)
{
    const nd_chip *chip = programmer->chip;
    if (!programmer->kind->read(programmer, bytes, error)) {
        return false;
    }
    if (bytes->size != chip->size) {
        return ND_FAIL(error, ND_BAD_FORMAT, "%s%s gave %zu bytes, but a %s has %zu",
                       programmer->kind->prefix, programmer->target, bytes->size, chip->name,
                       chip->size);
    }
    for (size_t i = 0; i < bytes->size; i++) {
        bytes->data[i] &= chip->mask;
    }
    return true;
}

static bool check_reachable(const nd_chip *chip, const uint8_t *held, const uint8_t *wanted,
                            nd_error *error)
{
    size_t count = 0;
    size_t first = 0;
    for (size_t i = 0; i < chip->size; i++) {
        if (nd_chip_program_cell(chip, held[i], wanted[i]) != wanted[i] && count++ == 0) {
            first = i;
        }
    }
    return count == 0 ||
           ND_FAIL(error, ND_READ_ONLY,
                   "the chip is not blank enough at %zu %s: %04zX holds %02X, which cannot become "
                   "%02X; nothing was written; %s",
                   count, count == 1 ? "address" : "addresses", first, held[first], wanted[first],
                   chip->has_fuses ? "a blown fuse stays blown, so take a new chip"
                                   : "erase the chip first");
}

bool nd_programmer_burn(const nd_programmer *programmer, nd_span wanted, nd_buffer *held,
                        nd_report *report, nd_error *error)
{
    if (programmer->chip->has_fuses && !programmer->kind->blows_fuses) {
        return ND_FAIL(error, ND_UNSUPPORTED, "minipro cannot program bipolar PROMs such as the %s",
                       programmer->chip->name);
    }
    if (!nd_programmer_read(programmer, held, error)) {
        return false;
    }
    bool needs_erasing = !check_reachable(programmer->chip, held->data, wanted.data, error);
    if (needs_erasing && !programmer->erases) {
        return false;
    }
    if (nd_span_equal(nd_buffer_span(held), wanted)) {
        nd_report_add(report, ND_NOTE, "unchanged", NULL,
                      "the chip holds this already, so nothing was written");
        return true;
    }
    if (!programmer->kind->write(programmer, wanted, error)) {
        if (error->status != ND_DAMAGED) {
            return false;
        }
        nd_report_add(report, ND_DAMAGE, "not-taken", NULL, "%s", error->message);
    }
    if (needs_erasing) {
        nd_report_add(report, ND_NOTE, "erased", NULL, "the chip was used, and has been erased");
    }
    nd_buffer_free(held);
    return nd_programmer_read(programmer, held, error) ||
           ND_FAIL_IN(error, "the chip was written, but could not be read back");
}
