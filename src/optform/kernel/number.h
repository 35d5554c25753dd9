/* Exact numbers that are not reduced, so that no gcd is needed to make one. */
#pragma once

#include "gmp.h"
#include "memory.h"

_Static_assert(GMP_NUMB_BITS == 64 && sizeof(long) == 8, "the kernel needs 64-bit limbs");

typedef union { mp_limb_t word; const mp_limb_t *limbs; } Digits;

/* The value n / (d · 2^shift), where n is odd or 0, and d is odd.
 * A size counts limbs; `n_size` has the number's sign. One limb is held in place. */
typedef struct { Digits n, d; int32_t shift; int16_t n_size, d_size; } Number;

enum { MOST_LIMBS = 30000 };

static const Number ZERO = {{0}, {1}, 0, 0, 1}, ONE = {{1}, {1}, 0, 1, 1}, MINUS_ONE = {{1}, {1}, 0, -1, 1};

/* Temporaries, and whether a result was too long for a Number, which makes the step undecided. */
typedef struct { mpz_t a, b, c, n, d; bool overflowed; } Scratch;

INLINE int sign_of(const Number *x) { return (x->n_size > 0) - (x->n_size < 0); }
INLINE bool is_short(const Number *x) { return (uint16_t)(x->n_size + 1) <= 2 && x->d_size == 1; }
INLINE bool is_dyadic(const Number *x) { return x->d_size == 1 && x->d.word == 1; }
INLINE bool is_unit(const Number *x) { return is_short(x) && x->n.word == 1 && x->d.word == 1 && !x->shift; }
INLINE Number negated(Number x) { x.n_size = -x.n_size; return x; }

INLINE mpz_srcptr view(mpz_ptr z, const Digits *digits, int size) {
    z->_mp_alloc = 0;
    z->_mp_size = size;
    z->_mp_d = (mp_limb_t *)(abs(size) > 1 ? digits->limbs : &digits->word);
    return z;
}

#define NUMERATOR(x) view((mpz_t){{0}}, &(x)->n, (x)->n_size)
#define DENOMINATOR(x) view((mpz_t){{0}}, &(x)->d, (x)->d_size)

/* Shift the factors of two out of nonzero limbs, in place, and return how many there were. */
INLINE int make_odd(mp_limb_t **limbs, int *size) {
    int twos = 0;
    for (; !**limbs; ++*limbs, --*size) twos += 64;
    int bits = __builtin_ctzl(**limbs);
    if (bits) {
        mp_limb_t *at = *limbs;
        for (int i = 0; i + 1 < *size; i++) at[i] = at[i] >> bits | at[i + 1] << (64 - bits);
        *size -= !(at[*size - 1] >>= bits);
    }
    return twos + bits;
}

INLINE int keep_odd(Digits *digits, int16_t *size, mp_limb_t *limbs, int count) {
    int twos = make_odd(&limbs, &count);
    if (count == 1) digits->word = limbs[0];
    else digits->limbs = limbs;
    *size = (int16_t)count;
    return twos;
}

static int copy_odd(Digits *digits, int16_t *size, mpz_srcptr z, Arena *arena) {
    size_t bytes = mpz_size(z) * sizeof(mp_limb_t);
    return keep_odd(digits, size, memcpy(arena_take(arena, bytes), z->_mp_d, bytes), (int)mpz_size(z));
}

/* The number n / (d · 2^shift), for a positive d. */
static Number number_of(mpz_srcptr n, mpz_srcptr d, long shift, Arena *arena, Scratch *scratch) {
    Number x = ZERO;
    if (mpz_size(n) > MOST_LIMBS || mpz_size(d) > MOST_LIMBS || labs(shift) > 64L * MOST_LIMBS) {
        scratch->overflowed = true;
    } else if (mpz_sgn(n)) {
        x.shift = (int32_t)shift + copy_odd(&x.d, &x.d_size, d, arena) - copy_odd(&x.n, &x.n_size, n, arena);
        x.n_size *= mpz_sgn(n);
    }
    return x;
}

/* x / y, for a y that is not 0. */
static Number quotient(const Number *x, const Number *y, Arena *arena, Scratch *s) {
    if (is_unit(y)) return y->n_size < 0 ? negated(*x) : *x;
    mpz_mul(s->a, NUMERATOR(x), DENOMINATOR(y));
    mpz_mul(s->b, DENOMINATOR(x), NUMERATOR(y));
    if (y->n_size < 0) mpz_neg(s->a, s->a), mpz_neg(s->b, s->b);
    return number_of(s->a, s->b, (long)x->shift - y->shift, arena, s);
}

static int compare_slowly(const Number *x, const Number *y, Scratch *s) {
    mpz_mul(s->a, NUMERATOR(x), DENOMINATOR(y));
    mpz_mul(s->b, NUMERATOR(y), DENOMINATOR(x));
    if (x->shift < y->shift) mpz_mul_2exp(s->a, s->a, y->shift - x->shift);
    else mpz_mul_2exp(s->b, s->b, x->shift - y->shift);
    int order = mpz_cmp(s->a, s->b);
    return (order > 0) - (order < 0);
}

/* The sign of x - y. */
INLINE int compare(const Number *x, const Number *y, Scratch *s) {
    int sign = sign_of(x);
    if (sign != sign_of(y)) return sign > sign_of(y) ? 1 : -1;
    if (!sign) return 0;
    if (is_short(x) && is_short(y) && x->shift == y->shift && x->d.word == y->d.word)
        return sign * ((x->n.word > y->n.word) - (x->n.word < y->n.word));
    return compare_slowly(x, y, s);
}

INLINE bool is_integer(const Number *x) {
    return !x->n_size || (x->shift <= 0 && (is_dyadic(x) || mpz_divisible_p(NUMERATOR(x), DENOMINATOR(x))));
}

/* Whether x is not 0, and its n and d have no common factor. */
static bool has_coprime_parts(const Number *x, Scratch *s) {
    if (!x->n_size || is_dyadic(x)) return x->n_size;
    mpz_gcd(s->a, NUMERATOR(x), DENOMINATOR(x));
    return !mpz_cmp_ui(s->a, 1);
}

static void to_fraction(mpz_ptr n, mpz_ptr d, const Number *x) {
    mpz_mul_2exp(n, NUMERATOR(x), x->shift < 0 ? -x->shift : 0);
    mpz_mul_2exp(d, DENOMINATOR(x), x->shift > 0 ? x->shift : 0);
}

/* The nearest integer that is strictly above x (direction 1), or strictly below it (-1). */
static Number next_integer(const Number *x, int direction, Arena *arena, Scratch *s) {
    to_fraction(s->a, s->b, x);
    if (direction > 0) mpz_fdiv_q(s->c, s->a, s->b), mpz_add_ui(s->c, s->c, 1);
    else mpz_cdiv_q(s->c, s->a, s->b), mpz_sub_ui(s->c, s->c, 1);
    return number_of(s->c, DENOMINATOR(&ONE), 0, arena, s);
}

static void append_integer(Bytes *out, mpz_srcptr z) {
    RESERVE(*out, mpz_sizeinbase(z, 10) + 3);
    out->count += strlen(mpz_get_str(out->items + out->count, 10, z));
}

/* Write x as an integer or a reduced fraction. */
static void append_number(Bytes *out, const Number *x, Scratch *s) {
    to_fraction(s->a, s->b, x);
    mpz_gcd(s->c, NUMERATOR(x), DENOMINATOR(x));
    mpz_divexact(s->a, s->a, s->c);
    mpz_divexact(s->b, s->b, s->c);
    append_integer(out, s->a);
    if (mpz_cmp_ui(s->b, 1)) APPEND(out, "/"), append_integer(out, s->b);
}

INLINE void append_index(Bytes *out, i64 index) {
    char text[24], *start = text + sizeof text;
    for (u64 rest = (u64)llabs(index); *--start = (char)('0' + rest % 10), rest /= 10;) {}
    if (index < 0) *--start = '-';
    *--start = ' ';
    append(out, start, (size_t)(text + sizeof text - start));
}
