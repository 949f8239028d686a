/*
 * The LZW methods. Each code makes a new string: the one before it and its own first byte. That
 * string is already in the output, so a dictionary holds only places there. The methods differ in
 * which code the new string gets.
 */
#include "content/packed/methods.h"

enum { LITERAL_COUNT = 256, LEAST_BITS = 9, CRUNCH_BITS = 12, MOST_BITS = 13 };
enum { CRUNCH_CODES = 1 << CRUNCH_BITS, NO_CODE = 0xFFFF };

/* With a length of 1, `start` is the byte itself; with 0, the code is not in use. */
typedef struct phrase {
    uint32_t start;
    uint32_t length;
} phrase;

typedef struct dictionary {
    phrase phrases[1 << MOST_BITS];
    unsigned last_code; /* NO_CODE at the start */
    phrase longer;      /* its string, and the byte that comes next */
} dictionary;

/*
 * Appends a code's string, and returns its first byte, which completes the string `made`. A code
 * that is not yet in use stands for that very string.
 */
static uint8_t put_string(dictionary *dictionary, unsigned code, phrase *made, nd_buffer *bytes)
{
    size_t start = bytes->size;
    *made = dictionary->longer;
    phrase string = dictionary->phrases[code].length > 0 ? dictionary->phrases[code] : *made;
    if (string.length == 1) {
        nd_buffer_append_byte(bytes, (uint8_t)string.start);
    } else {
        nd_unpack_repeat(bytes, start - string.start, string.length);
    }
    dictionary->last_code = code;
    dictionary->longer = (phrase){(uint32_t)start, string.length + 1};
    return bytes->size > start ? bytes->data[start] : 0;
}

/* For the methods that give out codes in order: `used` of them have been. */
static void start_afresh(dictionary *dictionary, unsigned used)
{
    for (unsigned code = 0; code < nd_max(used, LITERAL_COUNT); code++) {
        dictionary->phrases[code] = (phrase){code, code < LITERAL_COUNT};
    }
    dictionary->last_code = NO_CODE;
}

static bool is_possible(const dictionary *dictionary, unsigned code, unsigned next_code)
{
    return dictionary->phrases[code].length > 0 ||
           (code == next_code && dictionary->last_code != NO_CODE);
}

enum { CLEAR = 256, CODES_IN_GROUP = 8 };

/* Codes come in groups of eight, and a change of width wastes the rest of the group. */
static bool unpack_compress(nd_bits *bits, unsigned most_bits, size_t most, nd_buffer *bytes)
{
    dictionary dictionary = {0};
    start_afresh(&dictionary, 0);
    unsigned next_code = CLEAR + 1;
    unsigned width = LEAST_BITS;
    for (size_t count = 1; nd_unpack_has_room(bytes, most); count++) {
        unsigned code = nd_bits_low_first(bits, width);
        if (nd_bits_ran_out(bits)) {
            return true;
        }
        if (code == CLEAR) {
            start_afresh(&dictionary, next_code);
            next_code = CLEAR + 1;
        } else if (is_possible(&dictionary, code, next_code)) {
            bool makes_one = dictionary.last_code != NO_CODE && next_code < 1U << most_bits;
            phrase made;
            put_string(&dictionary, code, &made, bytes);
            if (makes_one) {
                dictionary.phrases[next_code++] = made;
            }
        } else {
            return false;
        }
        if (code == CLEAR || (next_code == 1U << width && width < most_bits)) {
            bits->position += (CODES_IN_GROUP - count % CODES_IN_GROUP) % CODES_IN_GROUP * width;
            count = 0;
            width = code == CLEAR ? LEAST_BITS : width + 1;
        }
    }
    return false;
}

bool nd_method_arc_crunched(nd_bits *bits, size_t most, nd_buffer *bytes)
{
    unsigned most_bits = nd_bits_low_first(bits, 8);
    return most_bits >= LEAST_BITS && most_bits <= MOST_BITS &&
           unpack_compress(bits, most_bits, most, bytes);
}

bool nd_method_arc_squashed(nd_bits *bits, size_t most, nd_buffer *bytes)
{
    return unpack_compress(bits, MOST_BITS, most, bytes);
}

typedef unsigned hash_function(uint16_t key);

typedef struct hashed_dictionary {
    dictionary strings;
    hash_function *hash;
    uint16_t chain[CRUNCH_CODES]; /* 0 at its end */
    size_t count;
} hashed_dictionary;

static unsigned hash_by_square(uint16_t key)
{
    uint32_t odd = key | 0x800U;
    return (odd * odd >> 6) % CRUNCH_CODES;
}

static unsigned hash_by_product(uint16_t key)
{
    return key * 15073U % CRUNCH_CODES;
}

/* A full table stays as it is. */
static void add_hashed(hashed_dictionary *table, unsigned prefix, uint8_t byte, phrase string)
{
    enum { COLLISION_STEP = 101 };
    if (table->count == CRUNCH_CODES) {
        return;
    }
    phrase *phrases = table->strings.phrases;
    unsigned code = table->hash((uint16_t)(prefix + byte));
    if (phrases[code].length > 0) {
        unsigned last = code;
        while (table->chain[last] != 0) {
            last = table->chain[last];
        }
        code = (last + COLLISION_STEP) % CRUNCH_CODES;
        while (phrases[code].length > 0) {
            code = (code + 1) % CRUNCH_CODES;
        }
        table->chain[last] = (uint16_t)code;
    }
    phrases[code] = string;
    table->count++;
}

static bool unpack_hashed(nd_bits *bits, hash_function *hash, bool ends_in_zero, size_t most,
                          nd_buffer *bytes)
{
    hashed_dictionary table = {.strings.last_code = NO_CODE, .hash = hash, .count = ends_in_zero};
    table.strings.phrases[0].length = ends_in_zero;
    for (unsigned byte = 0; byte < LITERAL_COUNT; byte++) {
        add_hashed(&table, NO_CODE, (uint8_t)byte, (phrase){byte, 1});
    }
    while (nd_unpack_has_room(bytes, most)) {
        unsigned code = nd_bits_high_first(bits, CRUNCH_BITS);
        if (nd_bits_ran_out(bits)) {
            return !ends_in_zero;
        }
        if (code == 0 && ends_in_zero) {
            return true;
        }
        unsigned prefix = table.strings.last_code;
        if (prefix == NO_CODE && table.strings.phrases[code].length == 0) {
            return false;
        }
        phrase made;
        uint8_t first = put_string(&table.strings, code, &made, bytes);
        if (prefix != NO_CODE) {
            add_hashed(&table, prefix, first, made);
        }
        if (table.strings.phrases[code].length == 0) {
            return false;
        }
    }
    return false;
}

bool nd_method_crunch_1(nd_bits *bits, size_t most, nd_buffer *bytes)
{
    return unpack_hashed(bits, hash_by_square, true, most, bytes);
}

bool nd_method_arc_hashed(nd_bits *bits, size_t most, nd_buffer *bytes)
{
    return unpack_hashed(bits, hash_by_square, false, most, bytes);
}

bool nd_method_arc_rehashed(nd_bits *bits, size_t most, nd_buffer *bytes)
{
    return unpack_hashed(bits, hash_by_product, false, most, bytes);
}

enum { END = 256, RESTART = 257, FIRST_FREE = 260, PLACE_COUNT = 5003 };
enum { LITERAL_PREFIX = 0x6FFF, RESERVED_PREFIX = 0x7FFF, FREE_PLACE = NO_CODE };

/* The packer's hash table is kept up, since it decides which code is used again. */
typedef struct reusing_dictionary {
    dictionary strings;
    uint16_t places[PLACE_COUNT];
    bool was_read[CRUNCH_CODES];
    unsigned count;
} reusing_dictionary;

static size_t stride_of(unsigned prefix, uint8_t byte)
{
    return ((prefix >> 4 & 0xFF) ^ byte) + ((prefix & 0xF) << 8) + 1;
}

static void place_next_code(reusing_dictionary *table, unsigned prefix, uint8_t byte)
{
    size_t stride = stride_of(prefix, byte);
    size_t place = stride;
    while (table->places[place] != FREE_PLACE) {
        place = (place + stride) % PLACE_COUNT;
    }
    table->places[place] = (uint16_t)table->count++;
}

static void restart(reusing_dictionary *table)
{
    start_afresh(&table->strings, table->count);
    memset(table->places, 0xFF, sizeof table->places);
    memset(table->was_read, false, sizeof table->was_read);
    table->count = 0;
    while (table->count < FIRST_FREE) {
        table->was_read[table->count] = true;
        bool is_literal = table->count < LITERAL_COUNT;
        place_next_code(table, is_literal ? LITERAL_PREFIX : RESERVED_PREFIX,
                        is_literal ? (uint8_t)table->count : 0);
    }
}

/* In a full table, the string takes the first code on its path that was never read. */
static void add_reusing(reusing_dictionary *table, unsigned prefix, uint8_t byte, phrase string)
{
    if (table->count < CRUNCH_CODES) {
        table->strings.phrases[table->count] = string;
        place_next_code(table, prefix, byte);
        return;
    }
    size_t stride = stride_of(prefix, byte);
    for (size_t place = stride; table->places[place] != FREE_PLACE;
         place = (place + stride) % PLACE_COUNT) {
        if (!table->was_read[table->places[place]]) {
            table->strings.phrases[table->places[place]] = string;
            return;
        }
    }
}

bool nd_method_crunch_2(nd_bits *bits, size_t most, nd_buffer *bytes)
{
    reusing_dictionary table = {0};
    restart(&table);
    while (nd_unpack_has_room(bytes, most)) {
        unsigned width = LEAST_BITS;
        while (width < CRUNCH_BITS && table.count + 1 >= 1U << width) {
            width++;
        }
        unsigned code = nd_bits_high_first(bits, width);
        if (nd_bits_ran_out(bits) || code == END) {
            return !nd_bits_ran_out(bits);
        }
        unsigned prefix = table.strings.last_code;
        if (code == RESTART && prefix != NO_CODE) {
            restart(&table);
        }
        if (code > END && code < FIRST_FREE) {
            continue;
        }
        if (!is_possible(&table.strings, code, table.count)) {
            return false;
        }
        phrase made;
        uint8_t first = put_string(&table.strings, code, &made, bytes);
        table.was_read[code] = true;
        if (prefix != NO_CODE) {
            add_reusing(&table, prefix, first, made);
        }
    }
    return false;
}
