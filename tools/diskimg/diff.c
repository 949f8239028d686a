/* diff: two disks compared by file and by sector, whatever their containers. */
#include "cli/images.h"
#include "cli/output.h"
#include "diskimg/program.h"
#include "ops/survey.h"

enum { MOST_SECTORS_SHOWN = 20 };

static const cli_option files_option = {.name = "files", .help = "compare only the files"};
static const cli_option sectors_option = {
    .name = "sectors", .help = "compare only the sectors, and list all that differ"};

typedef struct tally {
    const cli_call *call;
    size_t most_sectors; /* that are printed */
    size_t sector_count;
    size_t file_count;
} tally;

static void print_json(const nd_difference *difference)
{
    const nd_place *place = difference->place;
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "kind", place == NULL ? "file" : "sector");
    if (place != NULL) {
        cli_json_number(&json, "track", place->cylinder);
        cli_json_number(&json, "side", place->head);
        cli_json_number(&json, "sector", place->number);
    }
    cli_json_text(&json, place == NULL ? "file" : "owner", difference->name);
    cli_json_text(&json, "difference", difference->how);
    cli_json_end(&json);
}

static void print_difference(const nd_difference *difference, void *context)
{
    tally *tally = context;
    const nd_place *place = difference->place;
    tally->file_count += place == NULL;
    if (place != NULL && tally->sector_count++ >= tally->most_sectors) {
        return;
    }
    if (cli_has(tally->call, &cli_json_option)) {
        print_json(difference);
        return;
    }
    if (place == NULL) {
        printf("%s: ", difference->name);
    } else {
        printf("track %u side %u sector %u (%s): ", place->cylinder, place->head, place->number,
               difference->name);
    }
    cli_print_safely(stdout, difference->how);
    putchar('\n');
}

static cli_status compare(const cli_call *call, nd_image *left, nd_image *right)
{
    nd_error error;
    bool lists_all = cli_has(call, &sectors_option) || cli_has(call, &cli_json_option);
    tally tally = {.call = call, .most_sectors = lists_all ? SIZE_MAX : MOST_SECTORS_SHOWN};
    const nd_volume *volumes[] = {&left->volume, &right->volume};
    const char *names[] = {left->source.path, right->source.path};
    bool by_files = left->has_volume && right->has_volume &&
                    (cli_has(call, &files_option) || !cli_has(call, &sectors_option));
    bool by_sectors = cli_has(call, &sectors_option) || !cli_has(call, &files_option);
    if ((by_files && !nd_diff_files(volumes, names, print_difference, &tally, &error)) ||
        (by_sectors && !nd_diff_sectors(left, right, print_difference, &tally, &error))) {
        return cli_fail(call, &error);
    }
    if (tally.sector_count > tally.most_sectors) {
        printf("%zu sectors differ in all; --sectors lists them\n", tally.sector_count);
    }
    return tally.file_count + tally.sector_count > 0 ? CLI_NO : CLI_DONE;
}

static cli_status diff(const cli_call *call)
{
    nd_error error;
    nd_image left;
    nd_image right;
    nd_access access = cli_has(call, &files_option) ? ND_ACCESS_READ : ND_ACCESS_READ_SECTORS;
    if (!cli_open(call, call->arguments[0], access, &left, &error)) {
        return cli_fail(call, &error);
    }
    if (!cli_open(call, call->arguments[1], access, &right, &error)) {
        nd_image_close(&left);
        return cli_fail(call, &error);
    }
    cli_status status = compare(call, &left, &right);
    nd_image_close(&left);
    nd_image_close(&right);
    return status;
}

const cli_verb diskimg_diff_verb = {
    .name = "diff",
    .arguments = "IMAGE IMAGE",
    .summary = "compare two disks by file and by sector",
    .details =
        "The containers, the order of sectors on a track and their density do not count. The "
        "exit status is 0 if the disks are the same and 1 if they differ.",
    .examples = "convert disk.dsk copy.hfe\n"
                "diff disk.dsk copy.hfe\n",
    .options = (const cli_option *const[]){&files_option, &sectors_option, &cli_json_option,
                                           &cli_charset_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = 2,
    .run = diff,
};
