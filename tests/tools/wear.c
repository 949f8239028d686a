/*
 * Makes a flux capture of a worn disk, for tests and benchmarks: wear IMAGE OUT [NAME=VALUE]...
 *
 * OUT is an SCP file, or the first of a KryoFlux set if it ends in 00.0.raw. `wear` is a row of the
 * ladder below. `seed` picks the faults of the medium, and `read` the noise of one capture of it.
 * `revolutions`, `step` and `rpm` describe the drive; `first` and `last` are cylinders.
 */
#include "container/medium.h"
#include "container/scp.h"
#include "host/file.h"
#include "host/image.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Lengths are in the track's own cells, and hold at mid-disk: they grow by half from rim to hub. */
typedef struct wear {
    const char *name;
    double speed;       /* the drive is too fast by this fraction, */
    double wow;         /* and by this much more or less within a turn */
    double jitter;      /* the deviation of a change, anew in each revolution */
    double grain;       /* and fixed in the medium */
    double shift;       /* of a change between the shortest and the longest interval */
    double field_speed; /* how far the drive that wrote a data field was off */
    double spots;       /* on a track: weak places, in which a change */
    double dropout;     /* has this chance of being lost, */
    double spurious;    /* and this of bringing a false one */
    double holes;       /* on a track: places that hold only noise */
} wear;

static const wear ladder[] = {
    {.name = "clean"},
    {"worn", -0.01, 0.005, 0.07, 0.05, 0.10, 0.01, 1, 0.02, 0.01, 0},
    {"noisy", 0.01, 0.005, 0.125, 0.04, 0.05, 0.01, 0, 0, 0, 0},
    {"grainy", -0.005, 0.005, 0.03, 0.12, 0.05, 0.01, 0, 0, 0, 0},
    {"shifted", -0.015, 0.01, 0.04, 0.06, 0.26, 0.02, 0, 0, 0, 0},
    {"spotty", 0.015, 0.01, 0.05, 0.04, 0.08, 0.015, 12, 0.05, 0.03, 0},
    {"weak", -0.02, 0.015, 0.10, 0.06, 0.14, 0.02, 6, 0.05, 0.03, 0.2},
    {"bad", 0.03, 0.02, 0.13, 0.08, 0.18, 0.025, 12, 0.08, 0.05, 1},
};

enum { LONGEST_SIDE = 25000, MOST_CELLS = 8 * LONGEST_SIDE, MOST_REVOLUTIONS = 255 };
enum { SOUND, WEAK, VOID };

static const double tau = 6.283185307179586;

typedef struct job {
    wear wear;
    unsigned seed, read, revolutions, step, rpm, first, last;
} job;

/* One track: where its changes lie, and in what state each cell is. */
typedef struct surface {
    double changes[MOST_CELLS];
    size_t count;
    uint8_t states[MOST_CELLS];
    size_t cells;
} surface;

typedef struct stream {
    nd_buffer samples; /* as SCP has them, which is also a way that KryoFlux allows */
    size_t ends[MOST_REVOLUTIONS];
    uint32_t times[MOST_REVOLUTIONS];
} stream;

/* SplitMix64, from 0 to 1. */
static double uniform(uint64_t *state)
{
    uint64_t mixed = *state += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
    return (double)((mixed ^ mixed >> 31) >> 11) / 0x1p53;
}

static double between(uint64_t *state, double least, double most)
{
    return least + (most - least) * uniform(state);
}

static double deviate(uint64_t *state, double deviation)
{
    if (deviation == 0) {
        return 0;
    }
    double radius = sqrt(-2 * log(1 - uniform(state)));
    return deviation * radius * cos(tau * uniform(state));
}

static void scatter(surface *surface, double mean, size_t shortest, uint8_t state, uint64_t *random)
{
    for (size_t cell = 0; mean > 0 && cell + 10 * shortest < surface->cells; cell++) {
        if (uniform(random) < mean / (double)surface->cells) {
            memset(surface->states + cell, state,
                   (size_t)(between(random, 1, 10) * (double)shortest));
        }
    }
}

/* Writes each data field again, with its zeros, a little out of place and at another speed. */
static void rewrite_fields(const nd_cells *cells, unsigned width, const wear *wear, double *places,
                           uint64_t *random)
{
    nd_disk scratch = {0};
    nd_cells_survey survey;
    nd_error error;
    nd_track *track = nd_disk_start_track(&scratch, 0, 0, 0, &error);
    if (track == NULL || !nd_cells_decode(cells, &scratch, track, &survey, &error)) {
        abort();
    }
    for (size_t i = 0; wear->field_speed > 0 && i < track->count; i++) {
        size_t lead_in = (width == 1 ? 15 : 6) * ND_CELLS_PER_BYTE;
        size_t start = survey.data[i].position % cells->count / width - lead_in;
        size_t length =
            lead_in + (track->sectors[i].size + ND_FIELD_OVERHEAD + 1) * ND_CELLS_PER_BYTE;
        double place = (double)start + between(random, -2, 2);
        double pitch = 1 + between(random, -wear->field_speed, wear->field_speed);
        for (size_t j = 0; track->sectors[i].status != ND_SECTOR_NO_DATA && j < length; j++) {
            places[start + j] = place + (double)j * pitch;
        }
    }
    nd_disk_free(&scratch);
}

static void record(const nd_cells *cells, unsigned width, const wear *wear, surface *surface,
                   uint64_t *random)
{
    static double places[MOST_CELLS];
    *surface = (struct surface){.cells = cells->count / width};
    for (size_t i = 0; i < surface->cells; i++) {
        places[i] = (double)i;
    }
    rewrite_fields(cells, width, wear, places, random);
    double *changes = surface->changes;
    for (size_t i = 0; i < surface->cells; i++) {
        if (nd_cell(cells, (i + 1) * width - 1) &&
            (surface->count == 0 || places[i] > changes[surface->count - 1] + 0.7)) {
            changes[surface->count++] = places[i];
        }
    }
    double shortest = 2.0 / width;
    double push_behind = 1;
    for (size_t i = 0; i + 1 < surface->count; i++) {
        double push_ahead = pow(shortest / fmax(changes[i + 1] - changes[i], shortest), 2);
        changes[i] +=
            wear->shift * (push_behind - push_ahead) / 0.75 + deviate(random, wear->grain);
        push_behind = push_ahead;
    }
    scatter(surface, wear->spots, 20, WEAK, random);
    scatter(surface, wear->holes, 30, VOID, random);
}

/* Takes a place, in turns, to a time and adds the sample that leads there. */
static void sense(double turns, const job *job, double flutter_phase, uint32_t *last,
                  stream *stream)
{
    double lag = (cos(tau * turns) - 1 +
                  (cos(7.3 * tau * turns + flutter_phase) - cos(flutter_phase)) / 14.6) /
                 tau;
    double time =
        (turns + job->wear.wow * lag) / (1 + job->wear.speed) * ND_SCP_TICK_RATE * 60 / job->rpm;
    if (time >= *last + 1.0) {
        uint8_t sample[ND_SCP_SAMPLE_SIZE];
        nd_put_be16(sample, nd_min((uint32_t)time - *last, 0x7FF));
        nd_buffer_append(&stream->samples, sample, sizeof sample);
        *last = (uint32_t)time;
    }
}

static void play(const surface *surface, const job *job, stream *stream, uint64_t *random)
{
    const wear *wear = &job->wear;
    double cells = (double)surface->cells;
    double phase = between(random, 0, tau);
    uint32_t last = 0;
    stream->samples.size = 0;
    for (unsigned turn = 0; turn < job->revolutions; turn++) {
        for (size_t i = 0; i < surface->count; i++) {
            double place = surface->changes[i];
            uint8_t state = surface->states[(size_t)fmin(fmax(place, 0), cells - 1)];
            place += deviate(random, state == VOID ? 1 : wear->jitter * (state == WEAK ? 1.4 : 1));
            if (state == SOUND || uniform(random) >= (state == VOID ? 0.3 : wear->dropout)) {
                sense(turn + (place + 1) / cells, job, phase, &last, stream);
            }
            if (state == WEAK && uniform(random) < wear->spurious) {
                sense(turn + (place + between(random, 1.3, 2.7)) / cells, job, phase, &last,
                      stream);
            }
        }
        stream->ends[turn] = stream->samples.size;
        stream->times[turn] = last;
    }
}

static void append_number(nd_buffer *bytes, size_t number)
{
    uint8_t word[4];
    nd_put_le32(word, number);
    nd_buffer_append(bytes, word, sizeof word);
}

static void append_scp_track(const stream *stream, const job *job, unsigned slot, nd_buffer *file)
{
    nd_put_le32(file->data + ND_SCP_HEADER_SIZE + slot * ND_SCP_SLOT_SIZE, file->size);
    file->data[ND_SCP_LAST_SLOT_AT] = (uint8_t)slot;
    nd_buffer_printf(file, "%s%c", ND_SCP_TRACK_SIGNATURE, slot);
    for (unsigned i = 0; i < job->revolutions; i++) {
        size_t start = i == 0 ? 0 : stream->ends[i - 1];
        append_number(file, stream->times[i] - (i == 0 ? 0 : stream->times[i - 1]));
        append_number(file, (stream->ends[i] - start) / ND_SCP_SAMPLE_SIZE);
        append_number(file,
                      ND_SCP_TRACK_HEADER_SIZE + job->revolutions * ND_SCP_REVOLUTION_SIZE + start);
    }
    nd_buffer_append(file, stream->samples.data, stream->samples.size);
}

/* The index blocks come after all the flux, as late as they can. */
static bool write_stream(const stream *stream, const job *job, const char *first_path,
                         unsigned slot, nd_error *error)
{
    nd_buffer file = {0};
    nd_buffer path = {0};
    nd_buffer_printf(&file, "\r\4\15%csck=%d%c", 0, ND_SCP_TICK_RATE, 0);
    nd_buffer_append(&file, stream->samples.data, stream->samples.size);
    for (unsigned i = 0; i <= job->revolutions; i++) {
        nd_buffer_printf(&file, "\r\2\14%c", 0);
        append_number(&file, i == 0 ? 0 : stream->ends[i - 1]);
        append_number(&file, 0);
        append_number(&file, i == 0 ? 0 : stream->times[i - 1] / 8);
    }
    nd_buffer_printf(&file, "\r\3\10%c", 0);
    append_number(&file, stream->samples.size);
    append_number(&file, 0);
    nd_buffer_append_text(&file, "\r\r\r\r");
    nd_buffer_printf(&path, "%.*s%02u.%u.raw", (int)(strlen(first_path) - strlen("00.0.raw")),
                     first_path, slot / ND_MOST_HEADS, slot % ND_MOST_HEADS);
    bool done = nd_host_write(nd_buffer_text(&path), nd_buffer_span(&file), true, error);
    nd_buffer_free(&file);
    nd_buffer_free(&path);
    return done;
}

static void capture_track(const nd_image *image, const nd_medium *medium, job job, nd_place place,
                          stream *stream)
{
    static surface surface;
    static uint8_t bits[LONGEST_SIDE];
    nd_cells cells = {bits, 8 * nd_medium_side_size(medium, &image->disk, place.cylinder)};
    nd_medium_encode(medium, &image->disk, place, &cells, NULL);
    double depth = 0.8 + 0.4 * place.cylinder / (double)nd_max(medium->cylinders - 1, 1);
    job.wear.jitter *= depth;
    job.wear.grain *= depth;
    job.wear.shift *= depth;
    const nd_track *track = nd_medium_track(&image->disk, place.cylinder, place.head);
    uint64_t random = (uint64_t)job.seed << 32 | (place.cylinder * ND_MOST_HEADS + place.head);
    record(&cells, track->count > 0 && track->sectors[0].density == ND_FM ? 2 : 1, &job.wear,
           &surface, &random);
    random += (uint64_t)job.read << 48;
    play(&surface, &job, stream, &random);
}

/* Between the tracks of a double-stepped disk the head hears the one before. */
static bool capture(const nd_image *image, job *job, const char *path, nd_error *error)
{
    nd_medium medium = nd_medium_plan(&image->disk, &image->geometry, "SCP",
                                      ND_SCP_SLOTS / ND_MOST_HEADS / job->step, LONGEST_SIDE, NULL);
    job->rpm = job->rpm > 0 ? job->rpm : medium.rpm;
    bool is_set = strstr(path, "00.0.raw") != NULL;
    nd_buffer file = {0};
    stream stream = {0};
    nd_buffer_printf(&file, "%s\42\200%c%c%c\201", ND_SCP_SIGNATURE, job->revolutions, 0, 0);
    nd_buffer_fill(&file, 0, ND_SCP_HEADER_SIZE + ND_SCP_SLOTS * ND_SCP_SLOT_SIZE - file.size);
    bool done = true;
    for (unsigned slot = 0; done && slot < medium.cylinders * job->step * ND_MOST_HEADS; slot++) {
        nd_place place = {slot / ND_MOST_HEADS / job->step, slot % ND_MOST_HEADS, 0};
        if (place.head >= image->disk.heads || place.cylinder < job->first ||
            place.cylinder > job->last) {
            continue;
        }
        capture_track(image, &medium, *job, place, &stream);
        if (is_set) {
            done = write_stream(&stream, job, path, slot, error);
        } else {
            append_scp_track(&stream, job, slot, &file);
        }
    }
    nd_put_le32(file.data + ND_SCP_SUM_AT,
                nd_scp_sum(nd_span_from(nd_buffer_span(&file), ND_SCP_HEADER_SIZE)));
    done = done && (is_set || nd_host_write(path, nd_buffer_span(&file), true, error));
    nd_buffer_free(&file);
    nd_buffer_free(&stream.samples);
    return done;
}

static bool set(job *job, const char *setting, nd_error *error)
{
    const struct {
        const char *name;
        unsigned *value;
    } numbers[] = {
        {"seed=", &job->seed}, {"read=", &job->read}, {"revolutions=", &job->revolutions},
        {"step=", &job->step}, {"rpm=", &job->rpm},   {"first=", &job->first},
        {"last=", &job->last},
    };
    nd_span text = nd_span_of_text(setting);
    for (size_t i = 0; i < ND_COUNT(numbers); i++) {
        if (nd_span_starts_with(text, numbers[i].name)) {
            *numbers[i].value = (unsigned)strtoul(setting + strlen(numbers[i].name), NULL, 10);
            return true;
        }
    }
    for (size_t i = 0; nd_span_starts_with(text, "wear=") && i < ND_COUNT(ladder); i++) {
        if (strcmp(setting + strlen("wear="), ladder[i].name) == 0) {
            job->wear = ladder[i];
            return true;
        }
    }
    return ND_FAIL(error, ND_INVALID, "no such setting: %s", setting);
}

int main(int count, char **arguments)
{
    job job = {.seed = 1, .revolutions = 3, .step = 1, .last = ND_SCP_SLOTS};
    nd_error error;
    bool done = count >= 3 || ND_FAIL(&error, ND_INVALID, "usage: wear IMAGE OUT [NAME=VALUE]...");
    for (int i = 3; done && i < count; i++) {
        done = set(&job, arguments[i], &error);
    }
    nd_image image = {0};
    done = done &&
           nd_image_open(&image, arguments[1],
                         &(nd_image_options){.access = ND_ACCESS_READ_SECTORS}, &error) &&
           nd_image_shape(&image, &error) && capture(&image, &job, arguments[2], &error);
    nd_image_close(&image);
    if (!done) {
        fprintf(stderr, "wear: %s\n", error.message);
    }
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
