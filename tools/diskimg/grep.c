/* grep: lines in the readable form of every file of a collection. */
#include "cli/collection.h"
#include "cli/output.h"
#include "cli/system.h"
#include "content/search.h"
#include "diskimg/program.h"
#include "ops/explore.h"

/* The colours of GNU grep. */
#define FILE_COLOUR "\033[35m"
#define NUMBER_COLOUR "\033[32m"
#define MATCH_COLOUR "\033[1;31m"
#define PLAIN_COLOUR "\033[m"

static const cli_option case_option = {
    .name = "ignore-case", .letter = 'i', .help = "in any letter case, national letters too"};
static const cli_option fixed_option = {
    .name = "fixed-strings", .letter = 'F', .help = "PATTERN is plain text"};
static const cli_option extended_option = {
    .name = "extended-regexp", .letter = 'E', .help = "PATTERN is an extended regular expression"};
static const cli_option list_option = {
    .name = "files-with-matches", .letter = 'l', .help = "print only the files that match"};
static const cli_option number_option = {
    .name = "line-number", .letter = 'n', .help = "print line numbers, which is always done"};
static const cli_option no_programs_option = {
    .name = "no-programs", .letter = 'I', .help = "leave out machine code and its strings"};
static const cli_option quiet_option = {
    .name = "no-messages", .letter = 's', .help = "do not name what could not be searched"};

typedef struct request {
    const cli_call *call;
    nd_pattern *pattern;
    nd_hints hints;
    nd_charset charset;
    bool has_charset;
    bool is_for_screen;
    bool has_colour;
    bool has_matched; /* only for the main thread */
} request;

typedef struct hunt {
    const request *request;
    const cli_item *item;
    const nd_find *find;
    bool has_matched;
    size_t problem_count;
    nd_buffer first_problem; /* what follows the image's path in the warning */
} hunt;

static void print_piece(const hunt *hunt, const char *colour, nd_span text)
{
    FILE *results = hunt->item->results;
    bool is_coloured = hunt->request->has_colour && colour[0] != '\0';
    fputs(is_coloured ? colour : "", results);
    cli_print_text(results, text, hunt->request->is_for_screen);
    fputs(is_coloured ? PLAIN_COLOUR : "", results);
}

static void print_file_name(const hunt *hunt)
{
    nd_buffer path = {0};
    cli_append_safely(&path, hunt->item->path);
    nd_buffer_printf(&path, "%s%s", hunt->find->path[0] == '\0' ? "" : "/", hunt->find->path);
    print_piece(hunt, FILE_COLOUR, nd_buffer_span(&path));
    nd_buffer_free(&path);
}

static void print_line(const hunt *hunt, const nd_hit *hit)
{
    FILE *results = hunt->item->results;
    bool has_colour = hunt->request->has_colour;
    fprintf(results, ":%s%zu%s:", has_colour ? NUMBER_COLOUR : "", hit->number,
            has_colour ? PLAIN_COLOUR : "");
    nd_span rest = hit->line;
    for (size_t i = 0; has_colour && i < hit->mark_count; i++) {
        size_t before = (size_t)(hit->marks[i].data - rest.data);
        print_piece(hunt, "", (nd_span){rest.data, before});
        print_piece(hunt, MATCH_COLOUR, hit->marks[i]);
        rest = nd_span_from(rest, before + hit->marks[i].size);
    }
    print_piece(hunt, "", rest);
}

static void print_json(const hunt *hunt, const nd_hit *hit)
{
    cli_json json = cli_json_begin(hunt->item->results);
    cli_json_text(&json, "image", hunt->item->path);
    cli_json_text(&json, "path", hunt->find->entry == NULL ? NULL : hunt->find->path);
    cli_json_text(&json, "content", hunt->find->kind->name);
    cli_json_number(&json, "line", hit->number);
    cli_json_span(&json, "text", hit->line);
    cli_json_end(&json);
}

static bool print_hit(const nd_hit *hit, void *context)
{
    hunt *hunt = context;
    bool is_listing = cli_has(hunt->request->call, &list_option);
    hunt->has_matched = true;
    if (cli_has(hunt->request->call, &cli_json_option)) {
        print_json(hunt, hit);
        return !is_listing;
    }
    print_file_name(hunt);
    if (!is_listing) {
        print_line(hunt, hit);
    }
    putc('\n', hunt->item->results);
    return !is_listing;
}

/* One line for each image, or a damaged disk would drown the matches. */
static void warn(hunt *hunt, const char *path, const char *what, const nd_error *problem)
{
    if (hunt->problem_count++ == 0) {
        nd_buffer_printf(&hunt->first_problem, "%s%s: %s: %s", path[0] == '\0' ? "" : "/", path,
                         what, problem->message);
    }
}

static bool search_file(const nd_find *find, void *context)
{
    hunt *hunt = context;
    nd_error error;
    const nd_error *problem = find->problem;
    hunt->find = find;
    bool is_wanted =
        find->kind->read != NULL && find->image == NULL &&
        (find->kind->load == NULL || !cli_has(hunt->request->call, &no_programs_option));
    if (is_wanted &&
        !nd_content_search(hunt->request->pattern, find->file, find->kind, print_hit, hunt,
                           &error) &&
        problem == NULL) {
        problem = &error;
    }
    if (problem != NULL) {
        warn(hunt, find->path, "not searched whole", problem);
    }
    return true;
}

/* Returns false if none of it could be searched. */
static bool search_image(hunt *hunt)
{
    const request *request = hunt->request;
    const cli_item *item = hunt->item;
    const nd_image *image = item->image;
    nd_error error;
    nd_exploring plan = {
        .visit = search_file,
        .context = hunt,
        .hints = request->hints,
        .charset = request->has_charset ? &request->charset : NULL,
    };
    if (image == NULL || (item->is_disk && !image->has_volume)) {
        warn(hunt, "", "not searched", image == NULL ? item->failure : &image->no_volume);
        return false;
    }
    if (!image->has_volume) {
        nd_content file = {.bytes = nd_buffer_span(&image->disk.flat), .name = item->path};
        nd_explore_file(&file, &plan);
    }
    if ((image->has_volume && !nd_explore_volume(&image->volume, &plan, &error)) ||
        !nd_report_check(&image->report, &error)) {
        warn(hunt, "", "not searched whole", &error);
    }
    return true;
}

static cli_status search_item(const cli_item *item, void *context)
{
    hunt hunt = {.request = context, .item = item};
    bool is_searched = search_image(&hunt);
    if (hunt.problem_count > 1) {
        nd_buffer_printf(&hunt.first_problem, " (and %zu more)", hunt.problem_count - 1);
    }
    if (hunt.problem_count > 0 && !cli_has(hunt.request->call, &quiet_option)) {
        cli_item_say(item, "%s", nd_buffer_text(&hunt.first_problem));
    }
    nd_buffer_free(&hunt.first_problem);
    if (hunt.has_matched && !cli_item_keep(item, NULL)) {
        return CLI_FAILED;
    }
    return is_searched || !item->was_named ? CLI_DONE : CLI_FAILED;
}

static void note_match(void *kept, void *context)
{
    (void)kept;
    ((request *)context)->has_matched = true;
}

static cli_status grep(const cli_call *call)
{
    nd_error error;
    const char *charset = cli_value(call, &cli_charset_option);
    request request = {
        .call = call,
        .has_charset = charset != NULL,
        .is_for_screen = cli_system_is_terminal(stdout),
        .has_colour = cli_wants_colour(stdout),
    };
    if (cli_has(call, &fixed_option) && cli_has(call, &extended_option)) {
        return cli_misuse(call, "give only one of -F and -E");
    }
    if (!cli_hints(call, &request.hints, &error) ||
        (charset != NULL && !nd_charset_find(charset, &request.charset, &error))) {
        return cli_fail(call, &error);
    }
    nd_syntax syntax = cli_has(call, &fixed_option)      ? ND_SYNTAX_FIXED
                       : cli_has(call, &extended_option) ? ND_SYNTAX_EXTENDED
                                                         : ND_SYNTAX_BASIC;
    request.pattern =
        nd_pattern_make(call->arguments[0], syntax, cli_has(call, &case_option), &error);
    if (request.pattern == NULL) {
        cli_say(call, "'%s': %s; -F takes it as plain text", call->arguments[0], error.message);
        return CLI_FAILED;
    }
    cli_collection collection = {
        .work = search_item,
        .gather = note_match,
        .context = &request,
        .takes_libraries = true,
        .takes_any_file = true,
    };
    cli_status status = cli_work_through(call, 1, &collection);
    nd_pattern_free(request.pattern);
    return cli_worst(status, request.has_matched ? CLI_DONE : CLI_NO);
}

const cli_verb diskimg_grep_verb = {
    .name = "grep",
    .arguments = "PATTERN PATH...",
    .summary = "search the files of every image in folders and archives",
    .details =
        "Searches each file as 'show' gives it: text, BASIC listed and programs disassembled, "
        "unpacked and inside libraries. Prints IMAGE/FILE:LINE:TEXT. PATTERN is a basic "
        "regular expression; a national letter matches however the disk stores it. The exit "
        "status is 1 if nothing matches.",
    .examples = "grep -i 'e' disk.dsk\n"
                "grep -lE '[a-z]+|[0-9]+' .\n",
    .options =
        (const cli_option *const[]){&case_option, &fixed_option, &extended_option, &list_option,
                                    &number_option, &no_programs_option, &quiet_option,
                                    &cli_json_option, &cli_charset_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = CLI_ANY_NUMBER,
    .run = grep,
};
