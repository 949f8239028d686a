/*
 * Lines, and the commands of graphics mode: a capital letter and decimal numbers, ended by Return
 * or a semicolon. Those that the GDP64HS manual uses are here; any other is passed over.
 */
#include "system/ndr/drawing.h"

#include <ctype.h>
#include <stdlib.h>

enum {
    LONGEST_VECTOR = 255,
    MOST_COORDINATE = EF9366_COORDINATES / 2 - 1,
    DIAGONAL = 0x01, /* the bits of a vector command */
    LEFTWARD = 0x02,
    DOWNWARD = 0x04,
    FULL_TURN = 360,
    MOST_NUMBERS = NDR_DRAWING_LINE_SIZE / 2,
};

typedef struct point {
    int x, y;
} point;

/* Those that a command was not given are 0. */
typedef struct numbers {
    int values[MOST_NUMBERS];
    size_t count;
} numbers;

static int with_sign(unsigned coordinate)
{
    coordinate %= EF9366_COORDINATES;
    return (int)coordinate - (coordinate > MOST_COORDINATE ? EF9366_COORDINATES : 0);
}

static point position(const gdp64hs *card)
{
    return (point){with_sign(card->chip.registers.x), with_sign(card->chip.registers.y)};
}

void ndr_drawing_move(gdp64hs *card, int x, int y)
{
    card->chip.registers.x = (unsigned)x % EF9366_COORDINATES;
    card->chip.registers.y = (unsigned)y % EF9366_COORDINATES;
}

static void draw_vector(gdp64hs *card, int delta_x, int delta_y)
{
    card->chip.registers.delta_x = (uint8_t)abs(delta_x);
    card->chip.registers.delta_y = (uint8_t)abs(delta_y);
    ef9366_execute(&card->chip, EF9366_VECTOR | DIAGONAL | (delta_x < 0 ? LEFTWARD : 0) |
                                    (delta_y < 0 ? DOWNWARD : 0));
}

void ndr_drawing_line(gdp64hs *card, int x, int y)
{
    point start = position(card);
    point rest = {with_sign((unsigned)x) - start.x, with_sign((unsigned)y) - start.y};
    size_t length = nd_max((size_t)abs(rest.x), (size_t)abs(rest.y));
    for (int pieces = (int)nd_max(nd_divide_up(length, LONGEST_VECTOR), 1); pieces > 0; pieces--) {
        point piece = {rest.x / pieces, rest.y / pieces};
        draw_vector(card, piece.x, piece.y);
        rest = (point){rest.x - piece.x, rest.y - piece.y};
        if (pieces > 1 && card->inverts) {
            draw_vector(card, 0, 0); /* the next piece inverts the joint once more */
        }
    }
}

void ndr_drawing_clear_all(gdp64hs *card)
{
    for (unsigned page = 0; page < GDP64HS_PAGES; page++) {
        gdp64hs_clear(card, page);
    }
}

static void draw_rectangle(gdp64hs *card, int width, int height)
{
    point corner = position(card);
    ndr_drawing_line(card, corner.x + width, corner.y);
    ndr_drawing_line(card, corner.x + width, corner.y + height);
    ndr_drawing_line(card, corner.x, corner.y + height);
    ndr_drawing_line(card, corner.x, corner.y);
}

static void draw_polygon(gdp64hs *card, const numbers *corners)
{
    ndr_drawing_move(card, corners->values[0], corners->values[1]);
    for (size_t i = 2; i + 1 < corners->count; i += 2) {
        ndr_drawing_line(card, corners->values[i], corners->values[i + 1]);
    }
    ndr_drawing_line(card, corners->values[0], corners->values[1]);
}

/* By Bhaskara's formula, in whole numbers: every host draws the same dots. */
static int times_sine(int radius, int degrees)
{
    int angle = (degrees % FULL_TURN + FULL_TURN) % FULL_TURN;
    int arch = angle % 180 * (180 - angle % 180);
    int divisor = 40500 - arch;
    int length = (abs(radius) * 4 * arch + divisor / 2) / divisor;
    return (angle < 180) == (radius > 0) ? length : -length;
}

static point on_ellipse(point radii, int degrees)
{
    return (point){times_sine(radii.x, degrees + FULL_TURN / 4), times_sine(radii.y, degrees)};
}

static void draw_arc(gdp64hs *card, point radii, int first_angle, int last_angle)
{
    point start = position(card);
    point from_centre = on_ellipse(radii, first_angle);
    int turn = last_angle < first_angle ? -1 : 1;
    for (int angle = first_angle; angle != last_angle;) {
        angle += turn;
        point next = on_ellipse(radii, angle);
        ndr_drawing_line(card, start.x - from_centre.x + next.x, start.y - from_centre.y + next.y);
    }
}

static void draw_text(gdp64hs *card, const char *text)
{
    for (; *text != '\0'; text++) {
        ef9366_execute(&card->chip, (uint8_t)*text);
    }
    drawn_text_end_line(&card->text);
}

static numbers read_numbers(const char *text)
{
    numbers read = {0};
    while (*text != '\0' && read.count < MOST_NUMBERS) {
        if (isdigit((uint8_t)text[*text == '-'])) {
            char *end;
            read.values[read.count++] = with_sign((unsigned)strtol(text, &end, 10));
            text = end;
        } else {
            text++;
        }
    }
    return read;
}

static void obey(ndr_drawing *drawing, gdp64hs *card)
{
    numbers arguments = read_numbers(drawing->line);
    const int *values = arguments.values;
    switch (drawing->line[0]) {
    case 'B':
        draw_text(card, drawing->line + 1);
        break;
    case 'D':
        ndr_drawing_line(card, values[0], values[1]);
        break;
    case 'L':
        draw_polygon(card, &arguments);
        break;
    case 'M':
        ndr_drawing_move(card, values[0], values[1]);
        break;
    case 'O':
        draw_arc(card, (point){values[0], values[1]}, values[2], values[3]);
        break;
    case 'P':
        card->page_drawn = (unsigned)values[0] / GDP64HS_PAGES % GDP64HS_PAGES;
        card->page_shown = (unsigned)values[0] % GDP64HS_PAGES;
        break;
    case 'R':
        draw_rectangle(card, values[0], values[1]);
        break;
    case 'X':
        drawing->frames_a_page = (unsigned)abs(values[0]);
        drawing->frames_shown = 0;
        break;
    default:
        break;
    }
}

static void choose_first_page(gdp64hs *card)
{
    card->page_drawn = 0;
    card->page_shown = 0;
}

void ndr_drawing_begin(gdp64hs *card)
{
    choose_first_page(card);
    card->chip.registers.control_1 |= EF9366_PEN_DOWN | EF9366_PEN;
}

/* A and Z take no numbers and act at once. */
static bool begin_command(ndr_drawing *drawing, gdp64hs *card, uint8_t code)
{
    if (code == 'A') {
        choose_first_page(card);
    } else if (code == 'Z') {
        ndr_drawing_clear_all(card);
    } else if (code >= 'A') {
        drawing->line[drawing->length++] = (char)code;
    }
    return code != 'A';
}

bool ndr_drawing_take(ndr_drawing *drawing, gdp64hs *card, uint8_t code)
{
    if (drawing->length == 0) {
        return begin_command(drawing, card, code);
    }
    if (code == '\r' || code == '\n' || (code == ';' && drawing->line[0] != 'B')) {
        drawing->line[drawing->length] = '\0';
        drawing->length = 0;
        obey(drawing, card);
    } else if (code >= ' ' && drawing->length + 1 < sizeof drawing->line) {
        drawing->line[drawing->length++] = (char)code;
    }
    return true;
}

void ndr_drawing_pass_frames(ndr_drawing *drawing, gdp64hs *card, uint64_t frames)
{
    if (drawing->frames_a_page > 0) {
        drawing->frames_shown += frames;
        uint64_t turns = drawing->frames_shown / drawing->frames_a_page;
        card->page_shown = (unsigned)((card->page_shown + turns) % GDP64HS_PAGES);
        drawing->frames_shown %= drawing->frames_a_page;
    }
}
