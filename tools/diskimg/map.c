/* map: what each sector belongs to, and which are bad; a cylinder to a row. */
#include "base/font.h"
#include "base/picture.h"
#include "cli/images.h"
#include "cli/output.h"
#include "diskimg/program.h"
#include "host/picture_file.h"
#include "ops/survey.h"

enum {
    CELL = 10, /* pixels, as all of these */
    MARGIN = 8,
    NUMBER_WIDTH = 5 * ND_FONT_ADVANCE,
    LEGEND_WIDTH = 32 * ND_FONT_ADVANCE,
    BACKGROUND = 0x101418,
    INK = 0xE0E0E0,
};

typedef struct look {
    char mark;
    unsigned terminal_colour; /* an SGR number */
    uint32_t colour;
    const char *meaning;
} look;

static const look use_looks[] = {
    [ND_USE_NONE] = {'-', 90, 0x585858, "unused or unknown"},
    [ND_USE_FREE] = {'.', 90, 0x283038, "free"},
    [ND_USE_SYSTEM] = {'#', 37, 0xB0B0B0, "system"},
    [ND_USE_DIRECTORY] = {'@', 97, 0xFFFFFF, "directory"},
};
static const look bad_look = {'!', 91, 0xFF2020, "bad"};
static const look missing_look = {'?', 31, 0x801010, "missing"};
static const look origin_looks[] = {
    [ND_ORIGIN_COMBINED] = {'+', 93, 0xFFF0A0, "combined from several reads"},
    [ND_ORIGIN_MENDED] = {'~', 95, 0xFF9020, "mended"},
    [ND_ORIGIN_CONFLICT] = {'*', 91, 0xFF40C0, "in conflict"},
};
static const look file_looks[] = {
    {.terminal_colour = 32, .colour = 0x3CB44B}, {.terminal_colour = 33, .colour = 0xE0C020},
    {.terminal_colour = 34, .colour = 0x4363D8}, {.terminal_colour = 35, .colour = 0xA040D0},
    {.terminal_colour = 36, .colour = 0x42D4F4}, {.terminal_colour = 92, .colour = 0xA0E070},
    {.terminal_colour = 94, .colour = 0x208080},
};
static const char file_marks[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

static look look_of_owner(size_t position)
{
    look look = file_looks[position % ND_COUNT(file_looks)];
    look.mark = file_marks[position % strlen(file_marks)];
    return look;
}

static look look_of(const nd_sector_facts *sector)
{
    if (sector->origin != ND_ORIGIN_CLEAN) {
        return origin_looks[sector->origin];
    }
    if (sector->status != ND_SECTOR_GOOD) {
        return sector->status == ND_SECTOR_MISSING ? missing_look : bad_look;
    }
    if (sector->owner > 0) {
        return look_of_owner(sector->owner - 1);
    }
    return use_looks[sector->use < ND_COUNT(use_looks) ? sector->use : ND_USE_NONE];
}

/* Row `row` of the legend; false past its end. The meaning is good until `shown` changes. */
static bool legend_row(const nd_survey *survey, size_t row, look *look,
                       char shown[ND_SHOWN_PATH_SIZE])
{
    const struct look *fixed[ND_COUNT(use_looks) + ND_COUNT(origin_looks) + 2];
    size_t count = 0;
    for (; count < ND_COUNT(use_looks); count++) {
        fixed[count] = &use_looks[count];
    }
    for (size_t origin = ND_ORIGIN_COMBINED;
         nd_image_is_capture(survey->image) && origin < ND_COUNT(origin_looks); origin++) {
        fixed[count++] = &origin_looks[origin];
    }
    fixed[count++] = &bad_look;
    fixed[count++] = &missing_look;
    if (row < count) {
        *look = *fixed[row];
    } else if (row - count < survey->owners.count) {
        *look = look_of_owner(row - count);
        look->meaning =
            nd_survey_owner(survey, &(nd_sector_facts){.owner = row - count + 1}, shown);
    }
    return row < count + survey->owners.count;
}

/* Side 1 starts one blank column after the longest side 0. */
static unsigned column_of(const nd_geometry *geometry, nd_place place)
{
    size_t longest =
        nd_max(geometry->track.sector_count, nd_geometry_track(geometry, 0, 0)->sector_count);
    return place.head * ((unsigned)longest + 1) + place.number -
           nd_geometry_first_number(geometry, place.cylinder, place.head);
}

static void print_mark(look look, bool in_colour)
{
    if (in_colour) {
        printf("\033[%um%c\033[0m", look.terminal_colour, look.mark);
    } else {
        putchar(look.mark);
    }
}

static void print_map(const nd_survey *survey)
{
    bool in_colour = cli_wants_colour(stdout);
    unsigned column = 0;
    for (size_t i = 0; i < survey->count; i++) {
        nd_place place = survey->sectors[i].place;
        if (i == 0 || place.cylinder != survey->sectors[i - 1].place.cylinder) {
            printf("%s%4u  ", i == 0 ? "" : "\n", place.cylinder);
            column = 0;
        }
        for (; column < column_of(&survey->image->geometry, place); column++) {
            putchar(' ');
        }
        print_mark(look_of(&survey->sectors[i]), in_colour);
        column++;
    }
    puts("\n");
    look look;
    char shown[ND_SHOWN_PATH_SIZE];
    for (size_t row = 0; legend_row(survey, row, &look, shown); row++) {
        fputs("   ", stdout);
        print_mark(look, in_colour);
        printf("  %s\n", look.meaning);
    }
}

static void print_json(const nd_survey *survey)
{
    for (size_t i = 0; i < survey->count; i++) {
        const nd_sector_facts *sector = &survey->sectors[i];
        char shown[ND_SHOWN_PATH_SIZE];
        cli_json json = cli_json_begin(stdout);
        cli_json_number(&json, "track", sector->place.cylinder);
        cli_json_number(&json, "side", sector->place.head);
        cli_json_number(&json, "sector", sector->place.number);
        cli_json_text(&json, "status", nd_sector_status_name(sector->status));
        cli_json_text(&json, "origin", nd_sector_origin_name(sector->status, sector->origin));
        cli_json_text(&json, "use", nd_sector_use_name(sector->use));
        cli_json_text(&json, "file",
                      sector->owner == 0 ? NULL : nd_survey_owner(survey, sector, shown));
        cli_json_end(&json);
    }
}

static void draw_sectors(const nd_survey *survey, nd_picture *picture)
{
    for (size_t i = 0; i < survey->count; i++) {
        nd_place place = survey->sectors[i].place;
        unsigned y = MARGIN + place.cylinder * CELL;
        if (i == 0 || place.cylinder != survey->sectors[i - 1].place.cylinder) {
            char number[ND_NAME_SIZE];
            snprintf(number, sizeof number, "%4u", place.cylinder);
            nd_picture_text(picture, MARGIN, y + 1, number, INK);
        }
        nd_picture_fill(picture,
                        MARGIN + NUMBER_WIDTH + column_of(&survey->image->geometry, place) * CELL,
                        y, CELL - 1, CELL - 1, look_of(&survey->sectors[i]).colour);
    }
}

static bool draw_map(const nd_survey *survey, const char *path, bool replace, nd_error *error)
{
    const nd_geometry *geometry = &survey->image->geometry;
    look look;
    char shown[ND_SHOWN_PATH_SIZE];
    unsigned columns = 0;
    unsigned rows = geometry->cylinders;
    for (size_t i = 0; i < survey->count; i++) {
        columns = (unsigned)nd_max(columns, column_of(geometry, survey->sectors[i].place) + 1);
    }
    while (legend_row(survey, rows, &look, shown)) {
        rows++;
    }
    unsigned legend_x = 2 * MARGIN + NUMBER_WIDTH + (columns + 1) * CELL;
    nd_picture picture = {0};
    if (!nd_picture_create(&picture, legend_x + LEGEND_WIDTH, 2 * MARGIN + rows * CELL, error)) {
        return false;
    }
    nd_picture_fill(&picture, 0, 0, picture.width, picture.height, BACKGROUND);
    draw_sectors(survey, &picture);
    for (unsigned row = 0; legend_row(survey, row, &look, shown); row++) {
        nd_picture_fill(&picture, legend_x, MARGIN + row * CELL, CELL - 1, CELL - 1, look.colour);
        nd_picture_text(&picture, legend_x + 2 * CELL, MARGIN + row * CELL + 1, look.meaning, INK);
    }
    bool done = nd_picture_save(&picture, path, replace, error);
    nd_picture_free(&picture);
    return done;
}

static cli_status show_map(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_survey survey = {0};
    const char *output = cli_value(call, &cli_output_option);
    bool done =
        nd_survey_take(&survey, image, &error) &&
        (output == NULL || (cli_spare_image(call->arguments[0], output, &error) &&
                            draw_map(&survey, output, cli_has(call, &cli_force_option), &error)));
    if (done && cli_has(call, &cli_json_option)) {
        print_json(&survey);
    } else if (done && output == NULL) {
        print_map(&survey);
    }
    nd_survey_free(&survey);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static cli_status map(const cli_call *call)
{
    return cli_with_image(call, ND_ACCESS_READ_SECTORS, show_map);
}

const cli_verb diskimg_map_verb = {
    .name = "map",
    .arguments = "IMAGE",
    .summary = "show what each sector belongs to, and which are bad",
    .details =
        "A row is a cylinder, with side 0 before side 1 and the sectors by number. -o draws it "
        "as a PNG file; --json gives a line for each sector. Of a flux capture it also shows the "
        "sectors that were not read cleanly.",
    .examples = "map disk.dsk\n"
                "map disk.dsk -o map.png\n",
    .options = (const cli_option *const[]){&cli_output_option, &cli_json_option, &cli_force_option,
                                           &cli_charset_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 1,
    .run = map,
};
