/*
 * From marks to sectors. Marks that lie at the same angle are one field, seen in several
 * revolutions or captures; an ID field and the field just after it are a sector. So an ID from one
 * revolution goes with data from another.
 *
 * The index is only a first estimate of the angle, as captures lack it, fake it or come from drives
 * that differ. Each mark that is recognised sets the angle anew.
 */
#include "flux/cells.h"
#include "flux/recover.h"

#include <stdlib.h>

enum { MOST_FIELDS = 512, MOST_PASSES = 256, NO_FIELD = MOST_FIELDS };

/* Seconds: drives turn 300 or 360 times a minute, and a few twice as fast or half as fast. */
static const double usual_turn = 0.185;
static const double shortest_turn = 0.08;
static const double longest_turn = 0.45;

static const double turn_tolerance = 0.25;
static const double id_reach = 0.04; /* of a turn: how far the angle may drift between two IDs */

/* A mark, and what is known of it. */
typedef struct pass {
    const nd_mark *mark;
    bool has_id;
    uint8_t id[ND_FIELD_ID_SIZE];
    size_t field;
} pass;

typedef struct field {
    double angle; /* in turns from the index, from 0 to 1 */
    double cell;  /* in turns too */
    nd_density density;
    const uint8_t *id; /* if a pass has read it plainly */
    size_t number;     /* what its passes know it by */
    const nd_mark *latest;
} field;

typedef struct survey {
    pass *passes;
    size_t pass_count;
    field fields[MOST_FIELDS];
    size_t field_count;
} survey;

/* From 0 to 1. */
static double within_turn(double angle)
{
    angle -= (double)(int64_t)angle;
    return angle < 0 ? angle + 1 : angle;
}

static double apart(double left, double right)
{
    double ahead = within_turn(left - right);
    return ahead < 0.5 ? ahead : 1 - ahead;
}

static bool same_id(const uint8_t *left, const uint8_t *right)
{
    return memcmp(left, right, ND_FIELD_ID_SIZE) == 0;
}

static int compare_times(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

/* The median time in which an ID comes round again; else what the index says; else for ever. */
static double measure_turn(const pass *passes, size_t count)
{
    const nd_flux *flux = passes[0].mark->flux;
    bool has_index =
        flux->turn > shortest_turn * flux->tick_rate && flux->turn < longest_turn * flux->tick_rate;
    double expected = has_index ? flux->turn : usual_turn * flux->tick_rate;
    double turns[MOST_PASSES];
    size_t found = 0;
    for (size_t i = 0; i < count && found < MOST_PASSES; i++) {
        double best = 0;
        double least = turn_tolerance * expected;
        for (size_t j = i + 1; passes[i].has_id && j < nd_min(count, i + MOST_FIELDS); j++) {
            double time = passes[j].mark->time - passes[i].mark->time;
            double error = time > expected ? time - expected : expected - time;
            if (error < least && passes[j].has_id && same_id(passes[i].id, passes[j].id)) {
                best = time;
                least = error;
            }
        }
        turns[found] = best;
        found += best > 0;
    }
    qsort(turns, found, sizeof *turns, compare_times);
    if (found > 0) {
        return turns[found / 2];
    }
    return has_index ? expected : flux->times[flux->count - 1] + expected;
}

/* A field passes once in a turn, so a second mark soon after belongs to another. */
static bool is_due(const field *field, const nd_mark *mark)
{
    return field->latest->flux != mark->flux ||
           (mark->time - field->latest->time) / mark->period * field->cell > 0.5;
}

/* The nearest field that has the pass's ID, within `reach`. */
static size_t field_with_id(const survey *survey, const pass *pass, double angle, double reach)
{
    size_t best = NO_FIELD;
    for (size_t i = 0; pass->has_id && i < survey->field_count; i++) {
        const field *field = &survey->fields[i];
        if (field->id != NULL && same_id(field->id, pass->id) && is_due(field, pass->mark) &&
            apart(field->angle, angle) <= reach) {
            best = i;
            reach = apart(field->angle, angle);
        }
    }
    return best;
}

/* The field that a pass at that angle belongs to, which may be a new one. */
static size_t field_for(survey *survey, const pass *pass, double angle, double turn)
{
    size_t best = field_with_id(survey, pass, angle, id_reach);
    if (best != NO_FIELD) {
        return best;
    }
    double cell = pass->mark->period / turn;
    double reach = ND_MARK_REACH * cell;
    for (size_t i = 0; i < survey->field_count; i++) {
        const field *field = &survey->fields[i];
        if (field->density == pass->mark->density && !(pass->has_id && field->id != NULL) &&
            apart(field->angle, angle) < reach) {
            best = i;
            reach = apart(field->angle, angle);
        }
    }
    if (best == NO_FIELD && survey->field_count < MOST_FIELDS) {
        best = survey->field_count++;
        survey->fields[best] =
            (field){.angle = angle, .cell = cell, .density = pass->mark->density, .number = best};
    }
    return best;
}

/* Sorts the passes of one capture into fields. */
static void place_passes(survey *survey, pass *passes, size_t count)
{
    double turn = measure_turn(passes, count);
    double origin = passes[0].mark->flux->first_index; /* a time at which the angle was 0 */
    for (size_t i = 0; i < count; i++) {
        size_t known = field_with_id(survey, &passes[i], (passes[i].mark->time - origin) / turn, 1);
        if (known != NO_FIELD) {
            origin = passes[i].mark->time - survey->fields[known].angle * turn;
            break;
        }
    }
    for (pass *pass = passes; pass < passes + count; pass++) {
        pass->field =
            field_for(survey, pass, within_turn((pass->mark->time - origin) / turn), turn);
        if (pass->field != NO_FIELD) {
            field *field = &survey->fields[pass->field];
            field->latest = pass->mark;
            field->id = pass->has_id ? pass->id : field->id;
            origin = pass->mark->time - field->angle * turn;
        }
    }
}

static int compare_angles(const void *left, const void *right)
{
    const field *first = left;
    const field *second = right;
    int order = compare_times(&first->angle, &second->angle);
    return order != 0 ? order : (first->number > second->number) - (first->number < second->number);
}

static void take_survey(survey *survey, const nd_marks *marks)
{
    for (size_t i = 0, first = 0; i < marks->count; i++) {
        pass *pass = &survey->passes[i];
        pass->mark = &marks->items[i];
        pass->has_id = nd_recover_plainly(pass->mark, true, pass->id, sizeof pass->id);
        if (i + 1 == marks->count || marks->items[i + 1].flux != pass->mark->flux) {
            place_passes(survey, survey->passes + first, i + 1 - first);
            first = i + 1;
        }
    }
    qsort(survey->fields, survey->field_count, sizeof *survey->fields, compare_angles);
}

/* How many cells after one field another starts. */
static double cells_between(const field *first, const field *second)
{
    return within_turn(second->angle - first->angle) / first->cell;
}

static bool may_be_data_of(const field *id, const field *data)
{
    double cells = cells_between(id, data);
    return data->id == NULL && data->density == id->density && cells > ND_MARK_REACH &&
           cells < ND_MARK_FARTHEST_DATA;
}

static size_t marks_of(const survey *survey, const field *field, const nd_mark **marks)
{
    size_t count = 0;
    for (size_t i = 0; i < survey->pass_count && count < MOST_PASSES; i++) {
        if (survey->passes[i].field == field->number) {
            marks[count++] = survey->passes[i].mark;
        }
    }
    return count;
}

/* Whether a pass comes straight after an ID other than `id`, as when the head is between tracks. */
static bool follows_other_id(const pass *last, const pass *next, const field *id)
{
    return last->has_id && last->field != id->number &&
           nd_marks_are_partners(last->mark, next->mark);
}

/* The passes of the field that is most often seen after an ID. */
static size_t data_marks_of(const survey *survey, const field *id, const nd_mark **marks)
{
    const field *data = NULL;
    size_t most = 0;
    for (size_t i = 0; i < survey->field_count; i++) {
        const field *other = &survey->fields[i];
        size_t count = may_be_data_of(id, other) ? marks_of(survey, other, marks) : 0;
        data = count > most ? other : data;
        most = nd_max(most, count);
    }
    size_t count = 0;
    for (size_t i = 0; data != NULL && i < survey->pass_count && count < MOST_PASSES; i++) {
        const pass *pass = &survey->passes[i];
        if (pass->field == data->number && (i == 0 || !follows_other_id(pass - 1, pass, id))) {
            marks[count++] = pass->mark;
        }
    }
    return count;
}

/* As for MFM, in which a bit has two cells; FM carries half. */
static unsigned rate_of(const nd_mark *mark)
{
    double kilocells = mark->flux->tick_rate / mark->period / 1000;
    return nd_cells_nominal_rate((unsigned)(mark->density == ND_FM ? kilocells : kilocells / 2));
}

typedef struct builder {
    const survey *survey;
    bool mend;
    nd_disk *disk;
    nd_track *track;
    unsigned *bad_ids;
} builder;

static bool add_sector(builder *builder, const field *field, nd_error *error)
{
    const nd_mark *marks[MOST_PASSES];
    uint8_t bytes[ND_FIELD_MOST_BYTES];
    size_t count = marks_of(builder->survey, field, marks);
    nd_recovery id = {
        .is_id = true, .size = ND_FIELD_ID_SIZE, .mend = builder->mend, .bytes = bytes};
    if (!nd_recover(&id, marks, count)) {
        return ND_FAIL_MEMORY(error);
    }
    nd_sector model;
    if (id.status != ND_SECTOR_GOOD || !nd_field_parse_id(bytes, field->density, &model)) {
        *builder->bad_ids += id.status == ND_SECTOR_BAD_CRC && count > 1;
        return true;
    }
    nd_sector *sector = nd_disk_add_sector(builder->disk, builder->track, &model, error);
    if (sector == NULL) {
        return false;
    }
    builder->track->rate = rate_of(marks[0]);

    nd_recovery data = {
        .size = ND_FIELD_OVERHEAD + model.size, .mend = builder->mend, .bytes = bytes};
    count = data_marks_of(builder->survey, field, marks);
    if (count > 0 && !nd_recover(&data, marks, count)) {
        return ND_FAIL_MEMORY(error);
    }
    if (count > 0 && data.status != ND_SECTOR_NO_DATA) {
        nd_field_parse_data(bytes, sector);
        sector->status = data.status;
        sector->origin =
            data.status == ND_SECTOR_GOOD && id.origin > data.origin ? id.origin : data.origin;
    }
    return true;
}

/* Whether a field lies between the ID of the track's last sector and the end of its good data. */
static bool is_inside(const field *last, const nd_sector *sector, const field *field)
{
    size_t bytes = ND_FIELD_ID_SIZE + ND_FIELD_OVERHEAD + sector->size;
    return field->id == NULL && sector->status == ND_SECTOR_GOOD &&
           cells_between(last, field) < (double)(bytes * ND_CELLS_PER_BYTE);
}

static bool add_sectors(builder *builder, nd_error *error)
{
    const survey *survey = builder->survey;
    const nd_track *track = builder->track;
    const field *last = NULL;
    for (const field *next = survey->fields; next < survey->fields + survey->field_count; next++) {
        size_t before = track->count;
        if (before == UINT8_MAX ||
            (last != NULL && is_inside(last, &track->sectors[before - 1], next))) {
            continue;
        }
        if (!add_sector(builder, next, error)) {
            return false;
        }
        last = track->count > before ? next : last;
    }
    return true;
}

bool nd_flux_decode(const nd_flux *captures, size_t count, bool mend, nd_disk *disk,
                    nd_track *track, unsigned *bad_ids, nd_error *error)
{
    nd_marks marks = {0};
    bool has_memory = true;
    for (size_t i = 0; has_memory && i < count; i++) {
        has_memory = nd_marks_find(&captures[i], &marks);
    }
    survey survey = {.passes = calloc(marks.count + 1, sizeof(pass)), .pass_count = marks.count};
    bool done = (has_memory && survey.passes != NULL) || ND_FAIL_MEMORY(error);
    if (done) {
        take_survey(&survey, &marks);
        builder builder = {&survey, mend, disk, track, bad_ids};
        done = add_sectors(&builder, error);
    }
    free(survey.passes);
    free(marks.items);
    return done;
}
