#include "cli/extract.h"

#include "cli/host_names.h"
#include "content/content.h"
#include "ops/readable.h"

const cli_option cli_unpack_option = {
    .name = "unpack", .help = "undo squeeze, crunch and CrLZH, under the name that was packed"};
const cli_option cli_readable_option = {
    .name = "readable", .help = "also write NAME.txt, as 'show' gives it, for all but hex dumps"};

typedef struct extraction {
    const cli_call *call;
    const nd_image *image;
    cli_host_names names;
    cli_file_sink *sink;
    void *context;
    size_t growth; /* of the files by unpacking; one that is refused counts as the limit */
} extraction;

bool cli_read_file(const cli_call *call, const nd_image *image, nd_entry *entry, nd_buffer *bytes,
                   nd_error *error)
{
    nd_report report = {0};
    bool is_whole =
        cli_has(call, &cli_unpack_option)
            ? nd_file_unpack(&image->volume, entry, cli_file_flags(call), bytes, &report, error)
            : nd_file_read(&image->volume, entry, cli_file_flags(call), bytes, &report, error);
    cli_conclude(call, image, true, &report, error);
    return is_whole;
}

/* `damage` is NULL for a file that was read whole. Frees the bytes. */
static cli_status hand_over(extraction *job, const nd_entry *entry, const char *suffix,
                            nd_buffer *bytes, nd_error *damage)
{
    nd_error error;
    nd_buffer path = {0};
    cli_status status = CLI_DONE;
    size_t size = damage != NULL && damage->status == ND_TOO_LARGE ? ND_MOST_BYTES : bytes->size;
    job->growth += size - nd_min(size, entry->size);
    if (damage != NULL && (damage->status != ND_DAMAGED || bytes->size == 0)) {
        cli_fail_on(job->call, job->image, damage);
        bool is_refused = damage->status == ND_SYSTEM || damage->status == ND_TOO_LARGE;
        status = is_refused ? CLI_FAILED : CLI_NO;
    } else if (!cli_host_name(&job->names, entry, suffix, &path, &error) ||
               !job->sink(nd_buffer_text(&path), entry, nd_buffer_span(bytes), job->context,
                          &error)) {
        status = cli_fail(job->call, &error);
    } else if (damage != NULL) {
        cli_say(job->call, "%s: %s; what could be read is in %s", job->image->source.path,
                damage->message, nd_buffer_text(&path));
        status = CLI_NO;
    }
    nd_buffer_free(bytes);
    nd_buffer_free(&path);
    return status;
}

/* Leaves the entry with the name that it was given. */
static cli_status extract_file(extraction *job, nd_entry *entry)
{
    nd_error damage;
    nd_buffer bytes = {0};
    bool is_whole = cli_read_file(job->call, job->image, entry, &bytes, &damage);
    return hand_over(job, entry, is_whole ? "" : ".partial", &bytes, is_whole ? NULL : &damage);
}

static cli_status extract_readable(extraction *job, const nd_entry *stored, const nd_entry *named)
{
    nd_error damage;
    nd_report notes = {0};
    nd_buffer text = {0};
    unsigned flags = ND_SHOW_ONLY_READABLE |
                     (cli_has(job->call, &cli_charset_option) ? ND_SHOW_CHOSEN_CHARSET : 0U);
    bool is_whole = nd_file_show(&job->image->volume, stored, flags, &text, &notes, &damage);
    cli_conclude(job->call, job->image, true, &notes, &damage);
    if (!is_whole && text.size == 0 && damage.status != ND_SYSTEM &&
        damage.status != ND_TOO_LARGE) {
        nd_buffer_free(&text);
        return CLI_DONE;
    }
    return hand_over(job, named, is_whole ? ".txt" : ".partial.txt", &text,
                     is_whole ? NULL : &damage);
}

static cli_status extract_all(extraction *job, const nd_entry_list *list)
{
    nd_error error;
    nd_entry_list named = {0};
    cli_status status = CLI_DONE;
    for (size_t i = 0; i < list->count && job->growth <= ND_MOST_BYTES_IN_ALL; i++) {
        if (!nd_entry_list_add(&named, &list->entries[i], &error)) {
            status = cli_fail(job->call, &error);
            break;
        }
        status = cli_worst(status, extract_file(job, &named.entries[i]));
    }
    size_t count = cli_has(job->call, &cli_readable_option) ? named.count : 0;
    /* Last, so that the disk's own files keep their names. */
    for (size_t i = 0; i < count && job->growth <= ND_MOST_BYTES_IN_ALL; i++) {
        status = cli_worst(status, extract_readable(job, &list->entries[i], &named.entries[i]));
    }
    nd_entry_list_free(&named);
    if (job->growth > ND_MOST_BYTES_IN_ALL) {
        cli_say(job->call,
                "%s: the files unpack to more than the limit of %d MiB; get fewer at a time",
                job->image->source.path, ND_MOST_BYTES_IN_ALL >> 20);
        return CLI_FAILED;
    }
    return status;
}

cli_status cli_extract(const cli_call *call, const nd_image *image, size_t first_pattern,
                       cli_file_sink *sink, void *context)
{
    nd_error error;
    nd_entry_list list = {0};
    extraction job = {.call = call,
                      .image = image,
                      .names.charset = image->volume.charset,
                      .sink = sink,
                      .context = context};
    cli_choice choice = {.first_pattern = first_pattern, .with_contents = true};
    cli_status status = cli_choose(call, image, choice, &list);
    if (status != CLI_FAILED && !cli_reserve_folders(&job.names, &list, &error)) {
        status = cli_fail(call, &error);
    }
    if (status != CLI_FAILED) {
        status = cli_worst(status, extract_all(&job, &list));
    }
    if (status == CLI_DONE) {
        cli_warn_if_damaged(call, image);
    }
    cli_host_names_free(&job.names);
    nd_entry_list_free(&list);
    return status;
}
