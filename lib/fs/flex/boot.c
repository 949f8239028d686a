/* How a disk starts: the boot sectors, the system file that they are linked to, and STARTUP.TXT. */
#include "base/path.h"
#include "base/text.h"
#include "fs/flex/flex.h"
#include "fs/flex/operations.h"
#include "fs/flex/random_map.h"
#include "fs/volume.h"
#include "program/flex_binary.h"

enum {
    BOOT_LINK = 5, /* in the first boot sector */
    BOOT_SECTORS = 2,
    LINE_LENGTH = 127, /* FLEX's line buffer, less the CR */
};

static const char startup_name[] = "STARTUP.TXT";

/* A loader jumps over its link, so there is code after it. */
static bool has_loader(const nd_flex_disk *disk)
{
    const uint8_t *boot = nd_flex_read(disk, ND_FLEX_BOOT_SECTOR, NULL);
    size_t start = BOOT_LINK + sizeof(nd_flex_address);
    return boot != NULL &&
           !nd_all_equal(boot + start, disk->variant->payload_size - start, boot[start]);
}

static nd_flex_address first_sector_of(const nd_flex_directory *directory, const nd_entry *entry)
{
    return nd_flex_entry_extent(nd_flex_slot(directory, entry->handle)).first;
}

bool nd_flex_read_program(const nd_volume *volume, const nd_entry *entry, nd_program *program,
                          nd_report *report, nd_error *error)
{
    nd_buffer bytes = {0};
    bool done = nd_flex_read_file(volume, entry, &bytes, error);
    if (done) {
        nd_span file = nd_buffer_span(&bytes);
        bool has_map = entry->is_random && file.size > ND_FLEX_MAP_SIZE;
        done = nd_flex_binary_read(has_map ? nd_span_from(file, ND_FLEX_MAP_SIZE) : file, program,
                                   report, error);
    }
    nd_buffer_free(&bytes);
    return done;
}

static bool check_loadable(const nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    nd_program program = {0};
    bool done = nd_flex_read_program(volume, entry, &program, NULL, error) &&
                (program.has_entry || ND_FAIL(error, ND_BAD_FORMAT, "has no start address"));
    nd_program_free(&program);
    return done;
}

bool nd_flex_link(nd_volume *volume, const nd_entry *entry, nd_report *report, nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    char shown[ND_SHOWN_PATH_SIZE];
    nd_error fault;
    if (nd_flex_read(&directory->disk, ND_FLEX_BOOT_SECTOR, NULL) == NULL) {
        return ND_FAIL(error, ND_DAMAGED, "the boot sector, 0/1, is missing or has no data");
    }
    if (!check_loadable(volume, entry, &fault)) {
        nd_report_add(report, ND_ODDITY, "not-bootable",
                      nd_flex_slot_show(directory, entry->handle, shown), "will not boot: %s",
                      fault.message);
    }
    if (!has_loader(&directory->disk)) {
        nd_report_add(report, ND_ODDITY, "no-loader", NULL, "sector 0/1 holds no boot loader");
    }
    nd_put_be16(nd_flex_write(&directory->disk, ND_FLEX_BOOT_SECTOR) + BOOT_LINK,
                first_sector_of(directory, entry));
    return true;
}

bool nd_flex_find_linked(const nd_volume *volume, nd_entry *entry)
{
    const nd_flex_directory *directory = volume->state;
    const uint8_t *boot = nd_flex_read(&directory->disk, ND_FLEX_BOOT_SECTOR, NULL);
    nd_flex_address link = boot == NULL ? 0 : nd_get_be16(boot + BOOT_LINK);
    const uint8_t *stored = NULL;
    for (size_t slot = 0; link != 0 && (stored = nd_flex_next_file(directory, &slot)) != NULL;
         slot++) {
        if (nd_flex_entry_extent(stored).first == link) {
            nd_flex_slot_decode(directory, slot, entry);
            return true;
        }
    }
    return false;
}

/* Data disks often keep a stale link to 1/1, where any file may lie. */
static bool find_linked_system(const nd_volume *volume, nd_entry *entry)
{
    return nd_flex_find_linked(volume, entry) && strcmp(entry->name, "ERRORS.SYS") != 0 &&
           nd_text_has_word("SYS COR BIN", nd_path_extension(entry->name));
}

bool nd_flex_find_system(const nd_volume *volume, nd_entry *entry, nd_error *error)
{
    return find_linked_system(volume, entry) || nd_flex_look_up(volume, "FLEX.SYS", entry) ||
           ND_FAIL(error, ND_NOT_FOUND,
                   "has no FLEX.SYS, and its boot sector is linked to no other system file");
}

bool nd_flex_looks_bootable(const nd_volume *volume)
{
    const nd_flex_directory *directory = volume->state;
    nd_entry entry;
    return has_loader(&directory->disk) && find_linked_system(volume, &entry);
}

/* One that is there already stays, as when a whole disk has been copied first. */
static bool copy_file(nd_volume *volume, const nd_volume *from, const nd_entry *entry,
                      nd_error *error)
{
    char shown[ND_SHOWN_PATH_SIZE];
    nd_buffer bytes = {0};
    bool done = nd_flex_read_file(from, entry, &bytes, error) &&
                nd_flex_create(volume, entry, nd_buffer_span(&bytes), error);
    nd_buffer_free(&bytes);
    return done || error->status == ND_EXISTS ||
           ND_FAIL_IN(error, "%s", nd_entry_show(entry, from->charset, shown));
}

static bool check_loader(const nd_flex_disk *disk, const nd_flex_disk *from, nd_error *error)
{
    if (disk->variant != from->variant) {
        return ND_FAIL(error, ND_UNSUPPORTED, "%s cannot start from a %s disk",
                       from->variant->system, disk->variant->system);
    }
    for (unsigned sector = ND_FLEX_BOOT_SECTOR; sector <= BOOT_SECTORS; sector++) {
        nd_sector_status status;
        nd_flex_read(from, nd_flex_address_of(0, sector), &status);
        if (status != ND_SECTOR_GOOD ||
            nd_flex_read(disk, nd_flex_address_of(0, sector), NULL) == NULL) {
            return ND_FAIL(error, ND_DAMAGED, "boot sector 0/%u cannot be read", sector);
        }
    }
    return has_loader(from) || ND_FAIL(error, ND_NOT_FOUND, "has no boot loader in sector 0/1");
}

bool nd_flex_copy_system(nd_volume *volume, const nd_volume *from, nd_report *report,
                         nd_error *error)
{
    nd_flex_disk *disk = &((nd_flex_directory *)volume->state)->disk;
    const nd_flex_disk *source = &((const nd_flex_directory *)from->state)->disk;
    nd_entry system;
    if (!nd_flex_find_system(from, &system, error) || !check_loader(disk, source, error) ||
        !copy_file(volume, from, &system, error)) {
        return false;
    }
    for (unsigned sector = ND_FLEX_BOOT_SECTOR; sector <= BOOT_SECTORS; sector++) {
        nd_flex_address address = nd_flex_address_of(0, sector);
        memcpy(nd_flex_write(disk, address), nd_flex_read(source, address, NULL),
               ND_FLEX_PAYLOAD + disk->variant->payload_size);
    }
    /* Without its messages FLEX still starts, and gives its errors by number. */
    nd_entry messages;
    nd_error fault;
    if (nd_flex_look_up(from, "ERRORS.SYS", &messages) &&
        !copy_file(volume, from, &messages, &fault)) {
        nd_report_add(report, ND_ODDITY, "not-copied", NULL, "%s", fault.message);
    }
    if (disk->track_sectors != source->track_sectors) {
        nd_report_add(report, ND_NOTE, "boot-loader", NULL,
                      "the loader comes from a disk with %u sectors a track, and on a real machine "
                      "may not read one with %u",
                      source->track_sectors, disk->track_sectors);
    }
    return nd_flex_look_up(volume, system.name, &system) &&
           nd_flex_link(volume, &system, report, error);
}

/* FLEX runs only the first line. `has_more` says whether anything but blank lines follows it. */
static bool read_startup(const nd_volume *volume, const nd_entry *entry, nd_buffer *command,
                         bool *has_more, nd_error *error)
{
    nd_buffer stored = {0};
    nd_buffer text = {0};
    bool done =
        nd_flex_read_file(volume, entry, &stored, error) || ND_FAIL_IN(error, "%s", startup_name);
    nd_flex_decode_text(nd_buffer_span(&stored), &text);
    nd_span rest = nd_buffer_span(&text);
    nd_span line;
    if (nd_text_next_line(&rest, &line)) {
        nd_buffer_append(command, line.data, line.size);
    }
    *has_more = nd_text_next_word(&rest, "\n", &line);
    done = done && nd_buffer_check(&text, error) && nd_buffer_check(command, error);
    nd_buffer_free(&text);
    nd_buffer_free(&stored);
    return done;
}

bool nd_flex_get_autostart(const nd_volume *volume, nd_buffer *command, nd_report *report,
                           nd_error *error)
{
    nd_entry entry;
    bool has_more = false;
    if (nd_flex_look_up(volume, startup_name, &entry) &&
        !read_startup(volume, &entry, command, &has_more, error)) {
        return false;
    }
    if (has_more) {
        nd_report_add(report, ND_NOTE, "autostart", startup_name,
                      "has more lines, which FLEX does not run");
    }
    return true;
}

static bool check_replaceable(const nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    nd_buffer command = {0};
    bool has_more = false;
    bool done = read_startup(volume, entry, &command, &has_more, error);
    nd_buffer_free(&command);
    if (done && (entry->attributes & (ND_WRITE_PROTECTED | ND_DELETE_PROTECTED)) != 0) {
        return ND_FAIL(error, ND_EXISTS, "%s is protected", startup_name);
    }
    return done && (!has_more ||
                    ND_FAIL(error, ND_EXISTS, "%s holds more than one command line", startup_name));
}

bool nd_flex_set_autostart(nd_volume *volume, const char *command, bool force, nd_error *error)
{
    if (strlen(command) > LINE_LENGTH || strpbrk(command, "\r\n") != NULL) {
        return ND_FAIL(error, ND_INVALID,
                       "FLEX starts with one line of at most %d characters; divide commands with :",
                       LINE_LENGTH);
    }
    nd_buffer stored = {0};
    nd_entry old;
    bool done = nd_flex_encode_text(nd_span_of_text(command), &stored, error);
    if (done && nd_flex_look_up(volume, startup_name, &old)) {
        done = (force || check_replaceable(volume, &old, error)) &&
               nd_volume_remove(volume, &old, error);
    }
    if (done && stored.size > 0) {
        nd_entry model = {.date = volume->today};
        memcpy(model.name, startup_name, sizeof startup_name);
        done = nd_flex_create(volume, &model, nd_buffer_span(&stored), error);
    }
    nd_buffer_free(&stored);
    return done;
}
