/* How values cross between the page and the library. */
#include "web/face/face.h"

#include "base/way_out.h"

#include <stdlib.h>

web_reply *web_reply_begin(void)
{
    web_reply *reply = calloc(1, sizeof *reply);
    FILE *stream = reply == NULL ? NULL : open_memstream(&reply->text, &reply->text_size);
    if (stream == NULL) {
        free(reply);
        return NULL;
    }
    reply->json = cli_json_begin(stream);
    return reply;
}

/* Only those that the page can offer. */
static const char *name_way_out(const nd_error *error)
{
    switch (error->way_out) {
    case ND_WAY_NAME_TYPE:
    case ND_WAY_CHOOSE_TYPE:
        return "type";
    case ND_WAY_CONVERT:
        return "convert";
    case ND_WAY_REPAIR:
        return "repair";
    case ND_WAY_INSIST:
        return "insist";
    case ND_WAY_NAME_MACHINE:
        return "machine";
    case ND_WAY_GIVE_ROMS:
        return "roms";
    default:
        return error->status == ND_EXISTS ? "replace" : NULL;
    }
}

/* Unlike the programs' findings, these name no command as the way out. */
static void add_findings(cli_json *json, const nd_report *report)
{
    cli_json_open_array(json, "findings");
    for (size_t i = 0; i < report->count; i++) {
        const nd_finding *finding = &report->findings[i];
        cli_json_open_object(json, NULL);
        cli_json_text(json, "severity", nd_severity_name(finding->severity));
        cli_json_text(json, "file", finding->file[0] == '\0' ? NULL : finding->file);
        cli_json_text(json, "message", finding->message);
        cli_json_close_object(json);
    }
    cli_json_close_array(json);
}

void web_reply_send(web_reply *reply, bool done)
{
    FILE *stream = reply->json.stream;
    if (!done || !nd_buffer_check(&reply->bytes, &reply->error)) {
        fseek(stream, 0, SEEK_SET);
        reply->json = cli_json_begin(stream);
        cli_json_text(&reply->json, "error", reply->error.message);
        cli_json_text(&reply->json, "way_out", name_way_out(&reply->error));
    }
    add_findings(&reply->json, &reply->report);
    cli_json_end(&reply->json);
    fclose(stream);
    page_receive(reply->text, reply->text_size, reply->bytes.data, reply->bytes.size);
    free(reply->text);
    nd_buffer_free(&reply->bytes);
    nd_report_free(&reply->report);
    free(reply);
}

nd_source *web_files_begin(size_t count)
{
    nd_source *files = calloc(1, sizeof *files);
    nd_source *parts = calloc(count + 1, sizeof *parts);
    if (files == NULL || parts == NULL) {
        free(files);
        free(parts);
        return NULL;
    }
    files->parts = parts;
    return files;
}

void web_files_add(nd_source *files, char *path, uint8_t *bytes, size_t size)
{
    files->parts[files->part_count++] =
        (nd_source){.path = path, .bytes = {.data = bytes, .size = size, .capacity = size}};
}

void web_files_free(nd_source *files)
{
    nd_source_free(files);
    free(files);
}

bool web_clock(nd_date *now, nd_error *error)
{
    (void)error;
    *now = nd_date_from_time((int64_t)page_local_time());
    return true;
}
