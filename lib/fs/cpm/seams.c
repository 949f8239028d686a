#include "fs/cpm/seams.h"

#include <limits.h>
#include <stdlib.h>

enum {
    HALF = ND_CPM_RECORD_SIZE / 2,
    LONGEST_RUN = 4,      /* of bytes that are counted together */
    SKETCH_WORDS = 16,    /* of 64 bits */
    SKETCH_BITS = 10,     /* to number those */
    TEXT_SAMPLE = 32,     /* bytes */
    FEWEST_IN_NOISE = 52, /* different bytes in a half; random ones have 57, and code 40 */
    LONGEST_PERIOD = 32,
    FEWEST_IN_RHYTHM = 18,
    FARTHEST_FALSE = 24, /* records */
    GRADES = 10,
    MOST_COUNTED = 2048, /* records */
    MOST_CALIBRATING = 1536,
    FEWEST_COUNT_BITS = 12,
    COUNTS_PER_RECORD = 128,
    COUNT_BITS_PER_MEMO = 3,
    SMOOTHING = 3,
    MOST_AGAINST = 4 * ND_CPM_BIT,
    MOST_FOR = 6 * ND_CPM_BIT,
};

typedef enum texture { TEXT, CODE, NOISE, TEXTURE_COUNT } texture;

typedef enum sign {
    FLUENCY,  /* the bytes before the seam foretell those after it */
    LIKENESS, /* both sides have the same words, numbers or addresses */
    RHYTHM,   /* lines or table rows of one length go on in step, and change as little */
    TEXTURE,
    SIGN_COUNT,
} sign;

/* What is kept of the half of a record that touches a seam. */
typedef struct sketch {
    const uint8_t *half;
    texture texture;
    unsigned period; /* of what comes before a seam; 0 for none */
    unsigned count;
    uint64_t triples[SKETCH_WORDS]; /* a bit for each run of three bytes */
} sketch;

struct nd_cpm_seams {
    int evidence[TEXTURE_COUNT][SIGN_COUNT][GRADES]; /* by the texture before the seam */
    uint32_t byte_counts[UINT8_MAX + 1];
    uint32_t byte_total;
    unsigned count_bits;
    uint16_t *run_counts; /* by hash */
    unsigned memo_bits;
    uint64_t *memos;
    size_t sketch_count; /* for each side of a seam */
    sketch sketches[];
};

int nd_cpm_bits(uint64_t number)
{
    int whole = 0;
    while (number >> whole > 1) {
        whole++;
    }
    uint64_t fraction = whole >= 4 ? number >> (whole - 4) : number << (4 - whole);
    return (whole - 1) * ND_CPM_BIT + (int)fraction;
}

static uint32_t hash(uint32_t number, unsigned bits)
{
    return (number * 0x9E3779B1U) >> (32 - bits);
}

/* A word processor sets high bits and uses a few control codes. */
static bool is_text(const uint8_t *bytes)
{
    size_t controls = 0;
    size_t high = 0;
    for (size_t i = 0; i < TEXT_SAMPLE; i++) {
        uint8_t code = bytes[i] & INT8_MAX;
        controls += (code < '\t') | ((code > '\r') & (code < ND_CPM_END_OF_TEXT));
        high += bytes[i] >> 7;
    }
    return controls <= 1 && high <= TEXT_SAMPLE / 3;
}

bool nd_cpm_is_text(const uint8_t *record)
{
    return is_text(record);
}

static unsigned count_bits(uint64_t word)
{
    word -= word >> 1 & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + (word >> 2 & 0x3333333333333333U);
    return (unsigned)(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U >> 56);
}

static texture texture_of(const uint8_t *half, const uint8_t *at_seam)
{
    if (is_text(at_seam)) {
        return TEXT;
    }
    bool is_seen[UINT8_MAX + 1] = {false};
    size_t different = 0;
    for (size_t i = 0; i < HALF; i++) {
        different += !is_seen[half[i]];
        is_seen[half[i]] = true;
    }
    return different >= FEWEST_IN_NOISE ? NOISE : CODE;
}

static unsigned period_of(const uint8_t *half)
{
    const uint8_t *last = half + HALF - LONGEST_PERIOD;
    unsigned best = 0;
    unsigned most = FEWEST_IN_RHYTHM - 1;
    for (unsigned period = 2; period <= LONGEST_PERIOD; period++) {
        const uint8_t *earlier = last - period;
        uint8_t same = 0;
        for (size_t i = 0; i < LONGEST_PERIOD; i++) {
            same = (uint8_t)(same + (last[i] == earlier[i]));
        }
        best = same > most ? period : best;
        most = same > most ? same : most;
    }
    return best;
}

static const sketch *sketch_of(nd_cpm_seams *seams, const uint8_t *half, bool is_before)
{
    size_t place = ((uintptr_t)half / ND_CPM_RECORD_SIZE) & (seams->sketch_count - 1);
    sketch *made = &seams->sketches[2 * place + is_before];
    if (made->half == half) {
        return made;
    }
    *made = (sketch){
        .half = half,
        .texture = texture_of(half, is_before ? half + HALF - TEXT_SAMPLE : half),
        .period = is_before ? period_of(half) : 0,
    };
    uint32_t run = nd_get_be16(half);
    for (size_t i = 2; i < HALF; i++) {
        run = run << 8 | half[i];
        uint32_t bit = hash(run & 0xFFFFFF, SKETCH_BITS);
        made->triples[bit / 64] |= (uint64_t)1 << bit % 64;
    }
    for (size_t i = 0; i < SKETCH_WORDS; i++) {
        made->count += count_bits(made->triples[i]);
    }
    return made;
}

/* The count of the last `length` bytes of `run`, which is 2 or more. */
static uint16_t *count_of(const nd_cpm_seams *seams, uint32_t run, unsigned length)
{
    uint32_t key = (run & UINT32_MAX >> 8 * (LONGEST_RUN - length)) + length * 0x61C88647U;
    return &seams->run_counts[hash(key, seams->count_bits)];
}

/* How much likelier the last byte of `run` is for knowing more than `known` bytes before it. */
static float foresight(const nd_cpm_seams *seams, uint32_t run, unsigned known)
{
    float chance = (float)(seams->byte_counts[run & UINT8_MAX] + 1) / (float)seams->byte_total;
    float blind = chance;
    uint32_t chances = seams->byte_counts[run >> 8 & UINT8_MAX];
    uint32_t hits = UINT32_MAX;
    for (unsigned length = 2; length <= LONGEST_RUN; length++) {
        /* Hashes collide, but a run cannot be commoner than its parts. */
        chances = length == 2 ? chances
                              : (uint32_t)nd_min(chances, *count_of(seams, run >> 8, length - 1));
        hits = (uint32_t)nd_min(nd_min(hits, chances), *count_of(seams, run, length));
        chance = ((float)hits + SMOOTHING * chance) / (float)(chances + SMOOTHING);
        blind = length == known + 1 ? chance : blind;
    }
    return chance / blind;
}

static unsigned grade_fluency(const nd_cpm_seams *seams, const uint8_t *end, const uint8_t *start)
{
    static const float limits[GRADES - 1] = {1.0F / 128, 1.0F / 16, 0.25F, 0.7F, 1.5F,
                                             4,          12,        48,    256};
    uint32_t run = (uint32_t)nd_get_be16(end - 3) << 8 | end[-1];
    float gain = 1;
    for (unsigned i = 0; i + 1 < LONGEST_RUN; i++) {
        run = run << 8 | start[i];
        gain *= foresight(seams, run, i);
    }
    unsigned grade = 0;
    for (size_t i = 0; i < ND_COUNT(limits); i++) {
        grade += gain > limits[i];
    }
    return grade;
}

static unsigned grade_likeness(const sketch *before, const sketch *after)
{
    static const int percentages[GRADES - 1] = {0, 4, 8, 13, 19, 26, 35, 50, 70};
    unsigned shared = 0;
    for (size_t i = 0; i < SKETCH_WORDS; i++) {
        shared += count_bits(before->triples[i] & after->triples[i]);
    }
    int beyond_chance = (int)shared - (int)(before->count * after->count >> SKETCH_BITS);
    int percentage = 200 * beyond_chance / (int)(before->count + after->count);
    unsigned grade = 0;
    for (size_t i = 0; i < ND_COUNT(percentages); i++) {
        grade += percentage > percentages[i];
    }
    return grade;
}

/* By how many more bytes change from one period to the next across the seam than before it. */
static unsigned grade_rhythm(const sketch *before, const uint8_t *start)
{
    enum { STEADY = 3 };
    const uint8_t *last = before->half + HALF - before->period;
    const uint8_t *earlier = last - before->period;
    int changes = 0;
    for (size_t i = 0; i < before->period; i++) {
        changes += (start[i] != last[i]) - (last[i] != earlier[i]);
    }
    if (before->period == 0) {
        return 0;
    }
    int grade = changes + STEADY;
    return grade < 1 ? 1 : (unsigned)nd_min((size_t)grade, GRADES - 1);
}

/* Grades the seam between two halves, and returns the texture of the first. */
static texture grade(nd_cpm_seams *seams, const uint8_t *first, const uint8_t *second,
                     unsigned grades[SIGN_COUNT])
{
    const sketch *before = sketch_of(seams, first, true);
    const sketch *after = sketch_of(seams, second, false);
    grades[FLUENCY] = grade_fluency(seams, first + HALF, second);
    grades[LIKENESS] = grade_likeness(before, after);
    grades[RHYTHM] = grade_rhythm(before, second);
    grades[TEXTURE] = after->texture;
    return before->texture;
}

/* The bytes at the ends are left out, or a seam would be judged by its own. */
static void count_runs(nd_cpm_seams *seams, const uint8_t *half)
{
    uint32_t run = (uint32_t)nd_get_be16(half) << 8 | half[2];
    for (size_t i = LONGEST_RUN - 1; i < HALF - (LONGEST_RUN - 1); i++) {
        run = run << 8 | half[i];
        seams->byte_counts[half[i]]++;
        for (unsigned length = 2; length <= LONGEST_RUN; length++) {
            uint16_t *count = count_of(seams, run, length);
            *count = (uint16_t)(*count + (*count < UINT16_MAX));
        }
    }
    seams->byte_total += HALF - 2 * (LONGEST_RUN - 1);
}

static void calibrate(nd_cpm_seams *seams, const uint8_t *const *records, size_t count)
{
    unsigned tallies[2][TEXTURE_COUNT][SIGN_COUNT][GRADES] = {0};
    for (size_t i = 0; i + 1 < count; i += nd_divide_up(count, MOST_CALIBRATING)) {
        size_t other =
            (i + 1 + hash((uint32_t)i, CHAR_BIT) % nd_min(FARTHEST_FALSE, count - 1)) % count;
        for (size_t is_true = 0; is_true < 2; is_true++) {
            unsigned grades[SIGN_COUNT];
            texture before = grade(seams, records[i], records[is_true ? i : other] + HALF, grades);
            for (size_t sign = 0; sign < SIGN_COUNT; sign++) {
                tallies[is_true][before][sign][grades[sign]]++;
            }
        }
    }
    for (size_t before = 0; before < TEXTURE_COUNT; before++) {
        for (size_t sign = 0; sign < SIGN_COUNT; sign++) {
            for (size_t i = 0; i < GRADES; i++) {
                seams->evidence[before][sign][i] =
                    nd_cpm_bits(tallies[true][before][sign][i] + SMOOTHING) -
                    nd_cpm_bits(tallies[false][before][sign][i] + SMOOTHING);
            }
        }
    }
}

nd_cpm_seams *nd_cpm_learn_seams(const uint8_t *const *records, size_t count)
{
    unsigned bits = FEWEST_COUNT_BITS;
    while ((size_t)1 << bits < nd_min(count, MOST_COUNTED) * COUNTS_PER_RECORD) {
        bits++;
    }
    size_t run_count = (size_t)1 << bits;
    size_t sketch_count = 1;
    while (sketch_count < count) {
        sketch_count *= 2;
    }
    size_t memo_count = run_count >> COUNT_BITS_PER_MEMO;
    nd_cpm_seams *seams =
        calloc(1, sizeof *seams + 2 * sketch_count * sizeof(sketch) +
                      memo_count * sizeof(uint64_t) + run_count * sizeof(uint16_t));
    if (seams == NULL) {
        return NULL;
    }
    seams->byte_total = UINT8_MAX + 1;
    seams->count_bits = bits;
    seams->sketch_count = sketch_count;
    seams->memo_bits = bits - COUNT_BITS_PER_MEMO;
    seams->memos = (uint64_t *)(seams->sketches + 2 * sketch_count);
    seams->run_counts = (uint16_t *)(seams->memos + memo_count);
    for (size_t i = 0; i < count; i += nd_divide_up(count, MOST_COUNTED)) {
        count_runs(seams, records[i]);
        count_runs(seams, records[i] + HALF);
    }
    calibrate(seams, records, count);
    return seams;
}

static int judge(nd_cpm_seams *seams, const uint8_t *before, const uint8_t *after)
{
    unsigned grades[SIGN_COUNT];
    texture texture = grade(seams, before + HALF, after, grades);
    if (texture == NOISE && grades[TEXTURE] == NOISE) {
        return 0; /* packed data; all that was learnt of it is chance */
    }
    int sum = 0;
    for (size_t sign = 0; sign < SIGN_COUNT; sign++) {
        sum += seams->evidence[texture][sign][grades[sign]];
    }
    /* The signs are not independent, and even a true seam may lie where the content changes. */
    sum = sum * 3 / 4;
    return sum < -MOST_AGAINST ? -MOST_AGAINST : sum > MOST_FOR ? MOST_FOR : sum;
}

int nd_cpm_seam(nd_cpm_seams *seams, const uint8_t *before, const uint8_t *after)
{
    if (nd_cpm_is_hollow(before) || nd_cpm_is_hollow(after)) {
        return 0;
    }
    /* Most layouts share their seams with others. A memo is a hash with the answer in its last
     * byte. */
    uint64_t key =
        ((uintptr_t)before * 0x9E3779B97F4A7C15U + (uintptr_t)after) * 0xD6E8FEB86659FD93U;
    uint64_t *memo = &seams->memos[key >> (64 - seams->memo_bits)];
    if ((*memo ^ key) > UINT8_MAX) {
        *memo =
            (key & ~(uint64_t)UINT8_MAX) | (uint8_t)(judge(seams, before, after) + MOST_AGAINST);
    }
    return (int)(*memo & UINT8_MAX) - MOST_AGAINST;
}
