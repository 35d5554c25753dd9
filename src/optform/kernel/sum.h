/* Exact sums of products. Each term goes into the first of three parts in which nothing overflows:
 * one of 128 bits, one of 256, and one of any length. */
#pragma once

#include "wide.h"

/* The value n / (d · 2^shift), plus `wide`, plus N / (D · 2^SHIFT) if `is_long`. Both d and D are odd. */
typedef struct {
    i128 n;
    u64 d;
    int32_t shift, SHIFT;
    bool is_long;
    WideSum wide;
    mpz_t N, D;
} Sum;

/* Past this many limbs of denominators, a gcd costs less than the growth that it saves. */
enum { GCD_LIMBS = 24 };

INLINE void sum_clear(Sum *sum) { sum->n = 0, sum->wide.bits = 0, sum->is_long = false; }

INLINE bool shifted_left(i128 *n, int bits) {
    if (bits > 126) return false;
    i128 result = (i128)((u128)*n << bits);
    if (result >> bits != *n) return false;
    *n = result;
    return true;
}

INLINE u128 size_of(i128 n) { return n < 0 ? -(u128)n : (u128)n; }

INLINE bool multiplied(i128 *n, u64 factor) {
    u128 size = size_of(*n);
    if (__builtin_mul_overflow(size, factor, &size) || size >> 127) return false;
    *n = *n < 0 ? -(i128)size : (i128)size;
    return true;
}

/* Add n / (d · 2^shift) to the short part, unless something would overflow. */
INLINE bool add_short(Sum *sum, i128 n, u64 d, int shift) {
    i128 own = sum->n;
    if (!own) {
        sum->n = n, sum->d = d, sum->shift = shift;
        return true;
    }
    if (!LIKELY(d == sum->d)) {
        u64 own_d = sum->d, own_factor = d, factor = own_d;
        if (d == 1 || (own_d > d && own_d % d == 0)) own_factor = 1, factor = d == 1 ? own_d : own_d / d;
        else if (own_d == 1 || d % own_d == 0) factor = 1, own_factor = own_d == 1 ? d : d / own_d;
        if (__builtin_mul_overflow(own_d, own_factor, &d)) return false;
        if (!multiplied(&own, own_factor) || !multiplied(&n, factor)) return false;
    }
    if (shift > sum->shift) {
        if (!shifted_left(&own, shift - sum->shift)) return false;
    } else if (shift < sum->shift) {
        if (!shifted_left(&n, sum->shift - shift)) return false;
        shift = sum->shift;
    }
    if (__builtin_add_overflow(own, n, &own)) return false;
    sum->n = own, sum->d = d, sum->shift = shift;
    return true;
}

INLINE bool is_one(mpz_srcptr z) { return z->_mp_size == 1 && z->_mp_d[0] == 1; }

/* Add n / (d · 2^shift) to the long part. This may use the scratch's a, b and c. */
static void add_long(Sum *sum, mpz_srcptr n, mpz_srcptr d, int shift, Scratch *s) {
    if (!sum->is_long || !mpz_sgn(sum->N)) {
        mpz_set(sum->N, n), mpz_set(sum->D, d);
        sum->SHIFT = shift, sum->is_long = true;
        return;
    }
    if (shift > sum->SHIFT) mpz_mul_2exp(sum->N, sum->N, shift - sum->SHIFT), sum->SHIFT = shift;
    else if (shift < sum->SHIFT) mpz_mul_2exp(s->a, n, sum->SHIFT - shift), n = s->a;
    if (is_one(d)) {
        mpz_addmul(sum->N, n, sum->D);
    } else if (!mpz_cmp(d, sum->D)) {
        mpz_add(sum->N, sum->N, n);
    } else {
        mpz_srcptr own = sum->D;
        if (mpz_size(own) + mpz_size(d) > GCD_LIMBS && (mpz_gcd(s->b, own, d), !is_one(s->b))) {
            mpz_divexact(s->c, own, s->b), mpz_divexact(s->b, d, s->b);
            own = s->c, d = s->b;
        }
        mpz_mul(sum->N, sum->N, d);
        mpz_addmul(sum->N, n, own);
        mpz_mul(sum->D, sum->D, d);
    }
}

INLINE mpz_srcptr view_words(mpz_ptr z, mp_limb_t *limbs, u128 size, bool negative) {
    limbs[0] = (u64)size, limbs[1] = (u64)(size >> 64);
    int count = limbs[1] ? 2 : limbs[0] != 0;
    z->_mp_alloc = 0, z->_mp_size = negative ? -count : count, z->_mp_d = limbs;
    return z;
}

#define WORDS(size, negative) view_words((mpz_t){{0}}, (mp_limb_t[2]){0}, size, negative)

/* Move the short and the wide part into the long one. */
static void sum_flush(Sum *sum, Scratch *s) {
    WideSum *wide = &sum->wide;
    if (sum->n) add_long(sum, WORDS(size_of(sum->n), sum->n < 0), WORDS(sum->d, false), sum->shift, s);
    if (wide->bits && wide_sign(&wide->n)) add_long(sum, WIDE(&wide->n), WORDS(wide->d, false), wide->shift, s);
    sum->n = 0, wide->bits = 0;
}

/* Add x · y, which is not 0, if that can be done in the short part. */
INLINE bool add_short_product(Sum *sum, const Number *x, const Number *y) {
    u64 d;
    if (!LIKELY(is_short(x) && is_short(y)) || __builtin_mul_overflow(x->d.word, y->d.word, &d)) return false;
    u128 size = (u128)x->n.word * y->n.word;
    if (size >> 127) return false;
    return add_short(sum, (x->n_size ^ y->n_size) < 0 ? -(i128)size : (i128)size, d, x->shift + y->shift);
}

INLINE mpz_srcptr product(mpz_ptr room, mpz_srcptr x, mpz_srcptr y) {
    if (is_one(x)) return y;
    if (is_one(y)) return x;
    mpz_mul(room, x, y);
    return room;
}

static void add_long_product(Sum *sum, const Number *x, const Number *y, Scratch *s) {
    if (add_wide_product(&sum->wide, x, y)) return;
    add_long(sum, product(s->n, NUMERATOR(x), NUMERATOR(y)), product(s->d, DENOMINATOR(x), DENOMINATOR(y)),
             x->shift + y->shift, s);
}

/* Add x · y, which is not 0. */
INLINE void add_product(Sum *sum, const Number *x, const Number *y, Scratch *s) {
    if (!LIKELY(add_short_product(sum, x, y))) add_long_product(sum, x, y, s);
}

/* Move the short part into the wide one, if it fits. */
static bool sum_widen(Sum *sum) {
    if (!sum->n) return true;
    mp_limb_t limbs[] = {(u64)size_of(sum->n), (u64)(size_of(sum->n) >> 64)};
    Number part = {{limbs[0]}, {sum->d}, sum->shift, limbs[1] ? 2 : 1, 1};  /* may be even, which does no harm here */
    if (limbs[1]) part.n.limbs = limbs;
    if (!add_wide_product(&sum->wide, &part, sum->n < 0 ? &MINUS_ONE : &ONE)) return false;
    sum->n = 0;
    return true;
}

INLINE int sum_sign(Sum *sum, Scratch *s) {
    if (!sum->is_long && !sum->wide.bits) return (sum->n > 0) - (sum->n < 0);
    if (!sum->is_long && sum_widen(sum)) return wide_sign(&sum->wide.n);
    sum_flush(sum, s);
    return mpz_sgn(sum->N);
}

static Number sum_value(Sum *sum, Arena *arena, Scratch *s) {
    if (!sum->is_long && !sum->wide.bits && sum->n && sum->n == (i64)sum->n) {
        u64 size = (u64)size_of(sum->n);
        int twos = __builtin_ctzl(size);
        return (Number){{size >> twos}, {sum->d}, sum->shift - twos, sum->n < 0 ? -1 : 1, 1};
    }
    sum_flush(sum, s);
    return sum->is_long ? number_of(sum->N, sum->D, sum->SHIFT, arena, s) : ZERO;
}

/* A sum of which only the sign is wanted, such as a right side minus the claimed one.
 *
 * Its terms may have many different denominators, whose common one would be huge. Those terms
 * are set aside and bracketed by integers, and only added exactly if that leaves the sign open. */
typedef struct { Number x, y; } Product;
typedef struct { Sum exact; ARRAY(Product) awkward; mpz_t floor; } Total;

enum { PRECISION = 128, FEW_TERMS = 3 };

INLINE void total_clear(Total *total) { sum_clear(&total->exact), total->awkward.count = 0; }

INLINE void total_add(Total *total, const Number *x, const Number *y, Scratch *s) {
    if (!x->n_size || !y->n_size || add_short_product(&total->exact, x, y)) return;
    if (is_dyadic(x) && is_dyadic(y)) add_long_product(&total->exact, x, y, s);
    else PUSH(total->awkward, (Product){*x, *y});
}

/* Add floor(2^PRECISION · n / (d · 2^shift)) to `floor`. Nested floors are one floor. */
static void add_floor(mpz_ptr floor, mpz_srcptr n, mpz_srcptr d, long shift, Scratch *s) {
    if (shift <= PRECISION) mpz_mul_2exp(s->a, n, PRECISION - shift);
    else mpz_fdiv_q_2exp(s->a, n, shift - PRECISION);
    if (mpz_size(d) == 1) mpz_fdiv_q_ui(s->b, s->a, d->_mp_d[0]);
    else mpz_fdiv_q(s->b, s->a, d);
    mpz_add(floor, floor, s->b);
}

static int total_sign(Total *total, Scratch *s) {
    Sum *exact = &total->exact;
    size_t count = total->awkward.count;
    if (count > FEW_TERMS) {
        mpz_set_ui(total->floor, 0);
        sum_flush(exact, s);
        if (exact->is_long) add_floor(total->floor, exact->N, exact->D, exact->SHIFT, s);
        for (Product *term = total->awkward.items; term < total->awkward.items + count; term++)
            add_floor(total->floor, product(s->n, NUMERATOR(&term->x), NUMERATOR(&term->y)),
                      product(s->d, DENOMINATOR(&term->x), DENOMINATOR(&term->y)),
                      (long)term->x.shift + term->y.shift, s);
        /* Each of the count + 1 floors lost less than 1. */
        if (mpz_sgn(total->floor) > 0) return 1;
        if (mpz_cmp_si(total->floor, -(long)count - 1) <= 0) return -1;
    }
    for (size_t i = 0; i < count; i++)
        add_product(exact, &total->awkward.items[i].x, &total->awkward.items[i].y, s);
    total->awkward.count = 0;
    return sum_sign(exact, s);
}
