/* Sums of products in 256 bits, which is what the steps of cutting planes need. */
#pragma once

#include "number.h"

/* An integer in two's complement. */
typedef struct { mp_limb_t limbs[4]; } Wide;

/* Add x · factor, or subtract it, which is adding it to the complement. */
INLINE void wide_add_multiple(Wide *sum, const Wide *x, u64 factor, bool subtract) {
    u64 flip = -(u64)subtract, carry = 0;
    for (int i = 0; i < 4; i++) {
        u128 product = (u128)x->limbs[i] * factor;
        u64 low, high = (u64)(product >> 64);
        high += __builtin_add_overflow((u64)product, carry, &low);
        high += __builtin_add_overflow(low, sum->limbs[i] ^ flip, &low);
        sum->limbs[i] = low ^ flip, carry = high;
    }
}

INLINE void wide_multiply(Wide *x, u64 factor) {
    u64 carry = 0;
    for (int i = 0; i < 4; i++) {
        u128 product = (u128)x->limbs[i] * factor;
        carry = (u64)(product >> 64) + __builtin_add_overflow((u64)product, carry, &x->limbs[i]);
    }
}

INLINE void wide_shift(Wide *x, int bits) {
    for (; bits > 63; bits -= 63) wide_multiply(x, (u64)1 << 63);
    wide_multiply(x, (u64)1 << bits);
}

INLINE int wide_sign(const Wide *x) {
    return x->limbs[3] >> 63 ? -1 : (x->limbs[0] | x->limbs[1] | x->limbs[2] | x->limbs[3]) != 0;
}

/* The length in bits of a word that is not 0. */
INLINE int bit_length(u64 word) { return 64 - __builtin_clzl(word); }

/* How much longer a factor can make a number. */
INLINE int added_bits(u64 factor) { return bit_length(factor) - (factor == 1); }

INLINE mpz_srcptr wide_view(mpz_ptr z, Wide *room, const Wide *x) {
    int sign = wide_sign(x), size = 4;
    wide_add_multiple(room, x, 1, sign < 0);
    while (size && !room->limbs[size - 1]) size--;
    z->_mp_alloc = 0, z->_mp_size = sign * size, z->_mp_d = room->limbs;
    return z;
}

#define WIDE(x) wide_view((mpz_t){{0}}, &(Wide){{0}}, x)

/* The value n / (d · 2^shift), where d is odd, or nothing if `bits` is 0.
 * Each term that has gone into n is, over that denominator, less than 2^bits in size. */
typedef struct { Wide n; u64 d; int32_t bits, shift; } WideSum;

/* A sum has at most a term for each row and each variable, and a few more: fewer than 2^33.
 * So if none of them has more bits than this, n cannot overflow. */
enum { MOST_BITS = 255 - 33 };

/* The factors that take x and y to their least common multiple, if that fits in a word. */
INLINE bool common_multiple(u64 x, u64 y, u64 *x_factor, u64 *y_factor) {
    *x_factor = y, *y_factor = x;
    if (x == 1 || y == 1) return true;
    u64 too_small = (u64)((u128)x * y >> 64), divisor = y;
    for (u64 previous = x, rest; (rest = previous % divisor); previous = divisor, divisor = rest)
        if (rest <= too_small) return false;
    *x_factor /= divisor, *y_factor /= divisor;
    return divisor > too_small;
}

/* Add x · y, which is not 0, unless something might overflow. One numerator must be a single limb. */
INLINE bool add_wide_product(WideSum *sum, const Number *x, const Number *y) {
    if (abs(y->n_size) != 1) {
        const Number *longer = y;
        y = x, x = longer;
    }
    u64 d, own_factor = 1, factor = 1;
    int size = abs(x->n_size), shift = x->shift + y->shift;
    if (!LIKELY(is_short(y) && size <= 3 && x->d_size == 1)) return false;
    if (__builtin_mul_overflow(x->d.word, y->d.word, &d)) return false;
    if (!sum->bits) *sum = (WideSum){.d = d, .shift = shift};
    if (d != sum->d && !common_multiple(sum->d, d, &own_factor, &factor)) return false;
    const mp_limb_t *limbs = size == 1 ? &x->n.word : x->n.limbs;
    /* To get one denominator, the sum is multiplied by own_factor · 2^own_shift, and the term likewise. */
    int own_shift = shift > sum->shift ? shift - sum->shift : 0, term_shift = sum->shift + own_shift - shift;
    int own_bits = sum->bits + added_bits(own_factor) + own_shift;
    int factor_bits = bit_length(y->n.word) + added_bits(factor) + term_shift;
    int bits = 64 * (size - 1) + bit_length(limbs[size - 1]) + factor_bits;
    if ((bits = bits > own_bits ? bits : own_bits) > MOST_BITS) return false;
    sum->bits = bits;
    if (own_factor != 1) wide_multiply(&sum->n, own_factor), sum->d *= own_factor;
    if (own_shift) wide_shift(&sum->n, own_shift), sum->shift += own_shift;
    Wide term = {{limbs[0], size > 1 ? limbs[1] : 0, size > 2 ? limbs[2] : 0, 0}};
    if (factor_bits <= 64) factor = y->n.word * factor << term_shift;
    else wide_multiply(&term, y->n.word), wide_shift(&term, term_shift);
    wide_add_multiple(&sum->n, &term, factor, (x->n_size ^ y->n_size) < 0);
    return true;
}
