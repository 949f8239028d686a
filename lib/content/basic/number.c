/*
 * BASIC II and BASIC-80 find a number's digits by scaling it in their own binary arithmetic, and so
 * the last digit is often off. To list what they list, the same steps are taken with the same
 * rounding; the host's floating point has too few bits.
 */
#include "content/basic/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { BIAS = 0x80, SINGLE_BITS = 24, DOUBLE_BITS = 56, ALL_BITS = 64 };

#define TOP_BIT (UINT64_C(1) << 63)

/* fraction / 2^64 * 2^exponent, with the fraction's top bit set. */
typedef struct binary {
    uint64_t fraction;
    int exponent;
} binary;

/* 0.digits * 10^point, with no zero at either end. */
typedef struct decimal {
    char digits[24];
    int count;
    int point;
} decimal;

/* Halves go up. */
static binary rounded(uint64_t fraction, int exponent, int bits)
{
    for (; fraction < TOP_BIT; exponent--) {
        fraction <<= 1;
    }
    if (bits == ALL_BITS) {
        return (binary){fraction, exponent};
    }
    uint64_t half = TOP_BIT >> bits;
    fraction = (fraction + half) & ~(2 * half - 1);
    return fraction != 0 ? (binary){fraction, exponent} : (binary){TOP_BIT, exponent + 1};
}

static binary scaled(binary value, int power_of_two)
{
    return (binary){value.fraction, value.exponent + power_of_two};
}

static bool is_less(binary left, binary right)
{
    return left.exponent != right.exponent ? left.exponent < right.exponent
                                           : left.fraction < right.fraction;
}

static binary add(binary large, binary small, int bits)
{
    int shift = large.exponent - small.exponent + 1;
    uint64_t addend = shift < ALL_BITS ? small.fraction >> shift : 0;
    return rounded((large.fraction >> 1) + addend, large.exponent + 1, bits);
}

static binary multiply(binary left, binary right)
{
    uint64_t product = 0;
    for (int bit = 0; bit < ALL_BITS; bit++) {
        uint64_t sum = product + (right.fraction >> bit & 1 ? left.fraction : 0);
        product = sum >> 1 | (sum < product ? TOP_BIT : 0);
    }
    return rounded(product, left.exponent + right.exponent, DOUBLE_BITS);
}

static binary divide(binary dividend, binary divisor, int bits)
{
    uint64_t rest = dividend.fraction >> 1;
    uint64_t quotient = 0;
    for (int bit = 0; bit < ALL_BITS; bit++) {
        bool fits = rest >= divisor.fraction >> 1;
        rest = (fits ? rest - (divisor.fraction >> 1) : rest) << 1;
        quotient = quotient << 1 | fits;
    }
    return rounded(quotient, dividend.exponent - divisor.exponent + 1, bits);
}

/* Up to 10^38, as two powers of five that each fit 64 bits. */
static binary power_of_ten(int power)
{
    uint64_t fives[2] = {1, 1};
    for (int i = 0; i < power; i++) {
        fives[i % 2] *= 5;
    }
    return multiply(rounded(fives[0], ALL_BITS + power, ALL_BITS),
                    rounded(fives[1], ALL_BITS, ALL_BITS));
}

static uint64_t whole_part(binary value)
{
    return value.fraction >> (ALL_BITS - value.exponent);
}

/* whole * 10^power, to at most `most` digits. */
static decimal to_decimal(uint64_t whole, int power, int most)
{
    decimal number;
    int excess = snprintf(number.digits, sizeof number.digits, "%" PRIu64, whole) - most;
    for (; excess > 0; excess--, power++) {
        whole = excess == 1 ? (whole + 5) / 10 : whole / 10;
    }
    for (; whole != 0 && whole % 10 == 0; power++) {
        whole /= 10;
    }
    number.count = snprintf(number.digits, sizeof number.digits, "%" PRIu64, whole);
    number.point = whole != 0 ? number.count + power : 1;
    return number;
}

static void put_fixed(nd_line *line, const decimal *number)
{
    for (int i = number->point < 0 ? number->point : 0; i < number->count || i < number->point;
         i++) {
        nd_line_put(line, i == number->point ? "." : "");
        nd_line_put_byte(line, (uint8_t)(i >= 0 && i < number->count ? number->digits[i] : '0'));
    }
}

static void put_scientific(nd_line *line, const decimal *number, bool needs_point, char letter,
                           int exponent_digits)
{
    char text[ND_WORD_SIZE];
    snprintf(text, sizeof text, "%c%s%s%c%+.*d", number->digits[0],
             needs_point || number->count > 1 ? "." : "", number->digits + 1, letter,
             exponent_digits > 1 ? 2 : 1, number->point - 1);
    nd_line_put(line, text);
}

void nd_line_copy_abc80_float(nd_line *line)
{
    enum { DIGITS = 6 };
    uint64_t whole = 0;
    for (int i = 0; i < DIGITS / 2; i++) {
        unsigned pair = nd_line_take(line);
        whole = whole * 100 + (pair >> 4) * UINT64_C(10) + (pair & 0x0F);
    }
    bool is_negative = nd_line_take(line) & 1;
    int exponent = nd_line_take(line);
    int point = exponent - BIAS;
    bool is_fixed = exponent == 0 || abs(point) < DIGITS;
    decimal number = to_decimal(exponent != 0 ? whole : 0, point - DIGITS,
                                is_fixed && point < 0 ? DIGITS + point : DIGITS);
    nd_line_put(line, is_negative ? "-" : "");
    if (is_fixed) {
        put_fixed(line, &number);
    } else {
        put_scientific(line, &number, false, 'E', 1);
    }
}

/* BASIC II's choice: the first power of ten that has more than `bits` bits. It counts in a byte. */
static int power_for(int bits)
{
    int power = 1;
    while (power_of_ten(power).exponent + BIAS < (uint8_t)(bits + BIAS + 1)) {
        power++;
    }
    return power;
}

/* It multiplies until the number is whole, or divides once if it is too large. */
static decimal abc800_digits(binary value)
{
    int power = 0;
    while (value.exponent <= DOUBLE_BITS && (value.exponent < 1 || value.exponent == DOUBLE_BITS ||
                                             value.fraction << value.exponent != 0)) {
        int step = power_for(DOUBLE_BITS - value.exponent);
        value = multiply(value, power_of_ten(step));
        power -= step;
    }
    if (value.exponent >= ALL_BITS) {
        int step = power_for(value.exponent - ALL_BITS);
        value = divide(value, power_of_ten(step), DOUBLE_BITS);
        power += step;
    }
    uint64_t whole = whole_part(value);
    return to_decimal(whole, power, to_decimal(whole, 0, 20).digits[0] < '5' ? 17 : 16);
}

void nd_line_copy_abc800_float(nd_line *line, size_t size)
{
    enum { PLACES = 6 };
    int exponent = nd_line_take(line);
    uint64_t fraction = 0;
    for (size_t i = 1; i < size; i++) {
        fraction |= (uint64_t)nd_line_take(line) << (ALL_BITS - 8 * i);
    }
    if (exponent == 0) {
        nd_line_put(line, "0");
        return;
    }
    decimal number = abc800_digits((binary){fraction | TOP_BIT, exponent - BIAS});
    nd_line_put(line, fraction & TOP_BIT ? "-" : "");
    if (number.point >= 0 ? number.point <= PLACES : number.count - number.point <= PLACES) {
        put_fixed(line, &number);
    } else {
        put_scientific(line, &number, true, 'E', 2);
    }
}

typedef struct precision {
    int bits;
    int digits;
    binary lowest, limit; /* the range that it scales into: just under two powers of ten */
    char letter;
    int most_decimals; /* of a small number that version 5 writes without an exponent */
} precision;

static const precision single_precision = {
    SINGLE_BITS, 6, {UINT64_C(0xC34FF9) << 40, 17}, {UINT64_C(0xF423F8) << 40, 20}, 'E', 7};
static const precision double_precision = {
    DOUBLE_BITS, 16, {UINT64_C(0xE35FA9319FFFE100), 50}, {UINT64_C(0x8E1BC9BF03FFFE00), 54},
    'D',         16};

/* For a double, BASIC-80 sums the series 3/32 * (1 + 1/16 + 1/256 ...). */
static binary mbasic_tenth(binary value, int bits)
{
    if (bits == SINGLE_BITS) {
        return divide(value, power_of_ten(1), bits);
    }
    binary first = add(scaled(value, -4), scaled(value, -5), bits);
    binary sum = first;
    for (int term = 1; term < 16; term++) {
        sum = add(sum, scaled(first, -4 * term), bits);
    }
    return sum;
}

static decimal mbasic_digits(binary value, const precision *precision)
{
    int power = 0;
    for (; precision->bits == DOUBLE_BITS && value.exponent <= 16; power -= 10) {
        value = multiply(value, power_of_ten(10));
    }
    for (; !is_less(value, precision->limit); power++) {
        value = mbasic_tenth(value, precision->bits);
    }
    for (; is_less(value, precision->lowest); power--) {
        value = add(scaled(value, 3), scaled(value, 1), precision->bits);
    }
    value = add(value, (binary){TOP_BIT, 0}, precision->bits);
    return to_decimal(whole_part(value), power, precision->digits);
}

void nd_line_copy_mbasic_float(nd_line *line, bool is_double, bool is_version_4)
{
    const precision *precision = is_double ? &double_precision : &single_precision;
    uint64_t fraction = 0;
    for (int bit = 0; bit < precision->bits; bit += 8) {
        fraction = fraction >> 8 | (uint64_t)nd_line_take(line) << (ALL_BITS - 8);
    }
    int exponent = nd_line_take(line);
    decimal number = exponent == 0
                         ? to_decimal(0, 0, 1)
                         : mbasic_digits((binary){fraction | TOP_BIT, exponent - BIAS}, precision);
    nd_line_put(line, exponent != 0 && (fraction & TOP_BIT) ? "-" : "");
    bool is_short = !is_version_4 && number.count - number.point <= precision->most_decimals &&
                    number.point > -15;
    if (number.point > precision->digits || (number.point < -1 && !is_short)) {
        put_scientific(line, &number, false, precision->letter, 2);
        return;
    }
    put_fixed(line, &number);
    if (is_double || number.count <= number.point) {
        nd_line_put(line, is_double ? "#" : "!");
    }
}
