#include "content/library.h"

#include "base/limits.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct slot {
    nd_library_member member;
    bool is_past_limit;
} slot;

struct nd_library {
    const nd_content_kind *kind;
    slot *slots;
    size_t count;
    size_t capacity;
    size_t total_size; /* of the members that can be read */
    nd_error damage;   /* to the directory */
};

/* The limit is on all members together, since they may share their bytes. */
bool nd_library_add(nd_library *library, const nd_library_member *member, nd_error *error)
{
    if (library->count == ND_MOST_MEMBERS) {
        return ND_FAIL(error, ND_TOO_LARGE, "more than %d members", ND_MOST_MEMBERS);
    }
    slot *slots = nd_array_grow(library->slots, &library->capacity, library->count, sizeof *slots);
    if (slots == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    bool is_past_limit = member->size > ND_MOST_BYTES - library->total_size;
    library->total_size += is_past_limit ? 0 : member->size;
    library->slots = slots;
    slots[library->count++] = (slot){*member, is_past_limit};
    return true;
}

nd_date nd_library_date(nd_date day, const uint8_t *time)
{
    int word = nd_get_le16(time);
    day.has_time = word != 0;
    day.hour = word >> 11;
    day.minute = word >> 5 & 0x3F;
    return nd_date_is_valid(day) ? day : (nd_date){0};
}

static void unmount(nd_volume *volume)
{
    nd_library *library = volume->state;
    free(library->slots);
    free(library);
}

bool nd_library_mount(nd_volume *volume, const nd_content *file, const nd_content_kind *kind,
                      nd_error *error)
{
    nd_library *library = calloc(1, sizeof *library);
    *volume = (nd_volume){
        .type = {.filesystem = &nd_library_filesystem, .description = kind->title},
        .charset = file->charset,
        .state = library,
    };
    if (library == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    snprintf(volume->type.name, sizeof volume->type.name, "%s", kind->name);
    library->kind = kind;
    volume->is_mounted = kind->library->list(file->bytes, library, &library->damage) ||
                         library->damage.status == ND_DAMAGED;
    if (!volume->is_mounted) {
        *error = library->damage;
        unmount(volume);
    }
    return volume->is_mounted;
}

static void describe(const nd_volume *volume, nd_volume_info *info)
{
    const nd_library *library = volume->state;
    *info = (nd_volume_info){.system = library->kind->title, .total_bytes = library->total_size};
}

static void report_directory(const nd_library *library, nd_report *report)
{
    if (library->damage.status != ND_OK) {
        nd_report_add(report, ND_DAMAGE, "bad-directory", NULL, "%s", library->damage.message);
    }
}

static nd_entry entry_of(const nd_library *library, size_t index)
{
    const nd_library_member *member = &library->slots[index].member;
    nd_entry entry = {.size = member->size, .date = member->date, .handle = (uint32_t)index};
    memcpy(entry.name, member->name, sizeof entry.name);
    return entry;
}

static bool list(const nd_volume *volume, nd_entry_list *entries, nd_report *report,
                 nd_error *error)
{
    const nd_library *library = volume->state;
    report_directory(library, report);
    for (size_t i = 0; i < library->count; i++) {
        nd_entry entry = entry_of(library, i);
        if (!nd_entry_list_add(entries, &entry, error)) {
            return false;
        }
    }
    return true;
}

static bool list_deleted(const nd_volume *volume, nd_entry_list *entries, nd_error *error)
{
    (void)volume;
    (void)entries;
    return ND_FAIL(error, ND_UNSUPPORTED, "a library's deleted members are not listed");
}

static bool read_member(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes,
                        nd_error *error)
{
    const nd_library *library = volume->state;
    const slot *slot = &library->slots[entry->handle];
    if (slot->is_past_limit) {
        return ND_FAIL(error, ND_TOO_LARGE, "the library unpacks to more than the limit of %d MiB",
                       ND_MOST_BYTES >> 20);
    }
    nd_buffer own = {0};
    bool done = library->kind->library->extract(&slot->member, &own, error);
    nd_buffer_append(bytes, own.data, own.size);
    done = nd_buffer_check(&own, error) && nd_buffer_check(bytes, error) && done;
    nd_buffer_free(&own);
    return done;
}

static void map(const nd_volume *volume, nd_use_visitor *visit, void *context)
{
    (void)volume;
    (void)visit;
    (void)context;
}

static bool check(const nd_volume *volume, nd_report *report, nd_error *error)
{
    const nd_library *library = volume->state;
    report_directory(library, report);
    for (size_t i = 0; i < library->count; i++) {
        nd_entry entry = entry_of(library, i);
        nd_buffer bytes = {0};
        bool is_whole = read_member(volume, &entry, &bytes, error);
        nd_buffer_free(&bytes);
        if (!is_whole && error->status == ND_SYSTEM) {
            return false;
        }
        if (!is_whole) {
            char shown[ND_SHOWN_PATH_SIZE];
            nd_report_add(report, error->status == ND_UNSUPPORTED ? ND_ODDITY : ND_DAMAGE,
                          "bad-member", nd_entry_show(&entry, volume->charset, shown), "%s",
                          error->message);
        }
    }
    return true;
}

static bool check_writable(const nd_volume *volume, nd_error *error)
{
    (void)volume;
    return ND_FAIL(error, ND_READ_ONLY, "a library is read-only; copy its members to a disk");
}

static bool get_autostart(const nd_volume *volume, nd_buffer *command, nd_report *report,
                          nd_error *error)
{
    (void)volume;
    (void)command;
    (void)report;
    return ND_FAIL(error, ND_UNSUPPORTED, "a library starts no command");
}

static void decode_text(nd_span stored, nd_buffer *text)
{
    nd_cpm_filesystem.decode_text(stored, text);
}

/* It is in no table: nothing detects or formats it, and check_writable guards the rest. */
const nd_filesystem nd_library_filesystem = {
    .name = "library",
    .title = "library",
    .program_extension = "COM",
    .unmount = unmount,
    .describe = describe,
    .list = list,
    .list_deleted = list_deleted,
    .read = read_member,
    .map = map,
    .check = check,
    .check_writable = check_writable,
    .get_autostart = get_autostart,
    .decode_text = decode_text,
};
