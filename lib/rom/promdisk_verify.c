/* The faults of a promdisk beyond those that reading its commands brings to light. */
#include "rom/promdisk_layout.h"

#include "base/text.h"
#include "rom/promdisk_fixed.h"

static void verify_chip(const nd_promdisk *set, unsigned socket, nd_report *report)
{
    const nd_buffer *chip = &set->chips[socket];
    if (!nd_promdisk_takes(chip->size)) {
        nd_report_add(report, ND_DAMAGE, "bad-size", NULL,
                      "socket %u: %zu bytes is not the size of a 2764, 27128, 27256 or 27512",
                      socket, chip->size);
        return;
    }
    if (nd_all_equal(chip->data, chip->size, ND_PROMDISK_BLANK)) {
        nd_report_add(report, ND_ODDITY, "blank-chip", NULL, "socket %u: the chip is blank",
                      socket);
        return;
    }
    uint8_t wanted[ND_PROMDISK_TRAILER_SIZE];
    const uint8_t *trailer = chip->data + chip->size - sizeof wanted;
    nd_promdisk_make_trailer(chip->size, wanted);
    if (memcmp(trailer, wanted, ND_PROMDISK_TRAILER_LINK) != 0) {
        nd_report_add(report, ND_DAMAGE, "bad-trailer", NULL,
                      "socket %u: the trailer at $%04zX is %02X %02X %02X, not %02X %02X %02X",
                      socket, chip->size - sizeof wanted, trailer[0], trailer[1], trailer[2],
                      wanted[0], wanted[1], wanted[2]);
    }
    unsigned link = trailer[ND_PROMDISK_TRAILER_LINK];
    /* A link to the next socket stays in a chip when the commands that used it are removed. */
    if (link != ND_PROMDISK_BLANK && link + 1 != socket &&
        (link >= ND_PROMDISK_SOCKETS || set->chips[link].size == 0)) {
        nd_report_add(report, ND_ODDITY, "loose-link", NULL,
                      "socket %u: links to socket %u, which has no chip", socket, link);
    }
    if (chip->size == ND_PROMDISK_SIZE_27512) {
        nd_report_add(report, ND_ODDITY, "large-chip", NULL,
                      "socket %u: a 27512 needs a change to the card", socket);
    } else if (socket == ND_PROMDISK_FLEX_SOCKET && chip->size != ND_PROMDISK_SIZE_2764) {
        nd_report_add(report, ND_ODDITY, "large-chip", NULL,
                      "socket %u: the card takes only a 2764 here", socket);
    }
}

static bool starts_in_own_code(const nd_program *program)
{
    for (size_t i = 0; i < program->count; i++) {
        if (program->entry - program->segments[i].address < program->segments[i].bytes.size) {
            return true;
        }
    }
    return false;
}

static void verify_command(const nd_promdisk_listing *listing, size_t position, nd_report *report)
{
    const nd_promdisk_command *command = &listing->commands[position];
    nd_error fault;
    if (!nd_promdisk_check_name(command->name, &fault)) {
        nd_report_add(report, ND_DAMAGE, "bad-name", command->name, "%s", fault.message);
    }
    if (nd_text_has_word("GET MON", command->name)) {
        nd_report_add(report, ND_ODDITY, "built-in", command->name,
                      "FLEX runs its own command of this name instead");
    }
    if (command->is_whole && !starts_in_own_code(&command->program)) {
        nd_report_add(report, ND_ODDITY, "outside-start", command->name,
                      "starts at $%04X, outside what it loads", command->program.entry);
    }
    for (size_t i = 0; i < position; i++) {
        if (strcmp(listing->commands[i].name, command->name) == 0) {
            nd_report_add(report, ND_DAMAGE, "duplicate", command->name,
                          "the one at $%04X in socket %u is hidden by an earlier entry",
                          command->offset, command->socket);
            return;
        }
    }
}

bool nd_promdisk_verify(const nd_promdisk *set, nd_report *report, nd_error *error)
{
    for (unsigned socket = 0; socket < ND_PROMDISK_SOCKETS; socket++) {
        if (set->chips[socket].size > 0) {
            verify_chip(set, socket, report);
        }
    }
    nd_promdisk_listing listing = {0};
    bool done = nd_promdisk_list(set, &listing, report, error) &&
                nd_promdisk_verify_fixed(set, &listing, report, error);
    for (size_t i = 0; done && i < listing.count; i++) {
        verify_command(&listing, i, report);
    }
    nd_promdisk_listing_free(&listing);
    return done;
}
