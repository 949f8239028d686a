#include "cli/extract.h"

#include "cli/host_names.h"

typedef struct extraction {
    const cli_call *call;
    const nd_image *image;
    cli_host_names names;
    cli_file_sink *sink;
    void *context;
} extraction;

bool cli_read_file(const cli_call *call, const nd_image *image, const nd_entry *entry,
                   nd_buffer *bytes, nd_error *error)
{
    nd_report report = {0};
    bool is_whole =
        nd_file_read(&image->volume, entry, cli_file_flags(call), bytes, &report, error);
    cli_conclude(call, image, true, &report, error);
    return is_whole;
}

static cli_status extract_file(extraction *job, const nd_entry *entry)
{
    nd_error damage;
    nd_error error;
    nd_buffer bytes = {0};
    nd_buffer path = {0};
    cli_status status = CLI_DONE;
    bool is_whole = cli_read_file(job->call, job->image, entry, &bytes, &damage);
    if (!is_whole && (damage.status != ND_DAMAGED || bytes.size == 0)) {
        cli_fail_on(job->call, job->image, &damage);
        status = damage.status == ND_SYSTEM ? CLI_FAILED : CLI_NO;
    } else if (!cli_host_name(&job->names, entry, !is_whole, &path, &error) ||
               !job->sink(nd_buffer_text(&path), entry, nd_buffer_span(&bytes), job->context,
                          &error)) {
        status = cli_fail(job->call, &error);
    } else if (!is_whole) {
        cli_say(job->call, "%s: %s; what could be read is in %s", job->image->source.path,
                damage.message, nd_buffer_text(&path));
        status = CLI_NO;
    }
    nd_buffer_free(&bytes);
    nd_buffer_free(&path);
    return status;
}

cli_status cli_extract(const cli_call *call, const nd_image *image, size_t first_pattern,
                       cli_file_sink *sink, void *context)
{
    nd_error error;
    nd_entry_list list = {0};
    extraction job = {call, image, {.charset = image->volume.charset}, sink, context};
    cli_choice choice = {.first_pattern = first_pattern, .with_contents = true};
    cli_status status = cli_choose(call, image, choice, &list);
    if (status != CLI_FAILED && !cli_reserve_folders(&job.names, &list, &error)) {
        status = cli_fail(call, &error);
    }
    size_t count = status == CLI_FAILED ? 0 : list.count;
    for (size_t i = 0; i < count; i++) {
        status = cli_worst(status, extract_file(&job, &list.entries[i]));
    }
    if (status == CLI_DONE) {
        cli_warn_if_damaged(call, image);
    }
    cli_host_names_free(&job.names);
    nd_entry_list_free(&list);
    return status;
}
