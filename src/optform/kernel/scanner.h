/* Words, indices and numbers, straight from the bytes of a file.
 *
 * Each function returns false for whatever it is not sure of, and the reference then decides.
 * The text must be followed by PADDING zero bytes, so that it can be read eight bytes at a time. */
#pragma once

#include "number.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the scanner needs little-endian words");

enum { PADDING = 32 };

typedef struct {
    const char *at, *end;
    size_t max_digits, max_exponent;
    Arena *arena;      /* for the limbs of long numbers */
    Scratch *scratch;
    bool fancy;        /* whether a comment, or a number other than `p/q`, has been passed */
    bool reducing;     /* whether a fraction that is not in lowest terms is fancy too */
} Scanner;

/* What Python's `str.split` splits at, within ASCII. */
INLINE bool is_blank(char c) { return (unsigned char)c <= ' ' && (0x1F0003E00u >> c & 1); }
INLINE bool is_digit(char c) { return (unsigned char)(c - '0') < 10; }

static void skip_unusual_blanks(Scanner *in) {
    for (const char *at = in->at;; in->at = ++at) {
        if (*at == '%') {
            in->fancy = true;
            while (at < in->end && *at != '\n' && *at != '\r') in->at = ++at;
        }
        if (!is_blank(*at)) return;
    }
}

/* Go from the end of a word, which must be here, to the start of the next. */
INLINE bool end_word(Scanner *in, const char *at) {
    in->at = at + 1;
    if (LIKELY(at[0] == ' ' && at[1] > '%')) return true;
    in->at = at;
    if (!is_blank(*at)) return false;
    skip_unusual_blanks(in);
    return true;
}

#define KEYWORD(in, word) \
    (!memcmp((in)->at, word, sizeof word - 1) && is_blank((in)->at[sizeof word - 1]) \
     && end_word(in, (in)->at + sizeof word - 1))

INLINE u64 eight_bytes(const char *at) { u64 bytes; memcpy(&bytes, at, 8); return bytes; }

/* How many of the eight bytes, from the first, are digits. */
INLINE int leading_digits(u64 bytes) {
    u64 values = bytes ^ 0x3030303030303030u;
    u64 others = (values | ((values & 0x7F7F7F7F7F7F7F7Fu) + 0x7676767676767676u)) & 0x8080808080808080u;
    return others ? __builtin_ctzl(others) >> 3 : 8;
}

/* The value of the first `count` bytes, from 1 to 8, which are digits. */
INLINE u64 digits_value(u64 bytes, int count) {
    bytes = (bytes << (64 - 8 * count)) & 0x0F0F0F0F0F0F0F0Fu;
    bytes = (bytes * 2561 >> 8) & 0x00FF00FF00FF00FFu;
    bytes = (bytes * 6553601 >> 16) & 0x0000FFFF0000FFFFu;
    return bytes * 42949672960001u >> 32;
}

static const u64 TENS[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};

/* The number of digits here and, if they are 19 or fewer, their value. */
INLINE size_t read_digits(const char *at, u64 *value) {
    u64 bytes = eight_bytes(at), total = 0;
    size_t length = 0;
    int count;
    while ((count = leading_digits(bytes)) == 8) {
        if (length < 16) total = total * 100000000 + digits_value(bytes, 8);
        bytes = eight_bytes(at + (length += 8));
    }
    *value = count ? total * TENS[count] + digits_value(bytes, count) : total;
    return length + count;
}

INLINE bool scan_index(Scanner *in, u64 *index) {
    size_t length = read_digits(in->at, index);
    return length - 1 < 18 && end_word(in, in->at + length);
}

/* Turn digits into limbs, sixteen at a time, and return how many limbs that takes. */
INLINE int digits_to_limbs(const char *at, size_t length, mp_limb_t *limbs) {
    size_t rest = (length - 1) % 16 + 1, head = (rest - 1) % 8 + 1;
    u64 first = digits_value(eight_bytes(at), (int)head);
    u64 longer = first * 100000000 + digits_value(eight_bytes(at + head), 8);
    int size = (limbs[0] = rest > 8 ? longer : first) != 0;
    for (const char *end = at + length, *next = at + rest; next < end; next += 16) {
        u64 carry = digits_value(eight_bytes(next), 8) * 100000000 + digits_value(eight_bytes(next + 8), 8);
        for (int i = 0; i < size; i++) {
            u128 wide = (u128)limbs[i] * 10000000000000000u + carry;
            limbs[i] = (u64)wide, carry = (u64)(wide >> 64);
        }
        if (carry) limbs[size++] = carry;
    }
    return size;
}

static int long_digits(const char *at, size_t length, Digits *digits, int16_t *size, Arena *arena) {
    size_t bytes = (length / 19 + 1) * sizeof(mp_limb_t);
    mp_limb_t *limbs = arena_take(arena, bytes);
    int count = digits_to_limbs(at, length, limbs);
    int twos = count ? keep_odd(digits, size, limbs, count) : (*size = 0);
    if (*size <= 1) arena->next -= bytes;
    return twos;
}

/* Read a natural number as an odd one times a power of two; return its length, or 0. */
INLINE size_t scan_natural(Scanner *in, const char *at, Digits *digits, int16_t *size, int *twos) {
    u64 value;
    size_t length = read_digits(at, &value);
    if (LIKELY(length <= 19)) {
        *twos = value ? __builtin_ctzl(value) : 0;
        digits->word = value >> *twos, *size = value != 0;
        return length;
    }
    in->at = at + length;  /* so that digits which run into the end of the text are seen to */
    if (length > in->max_digits || length > 19 * (MOST_LIMBS - 1)) return 0;
    *twos = long_digits(at, length, digits, size, in->arena);
    return length;
}

static void read_integer(mpz_ptr z, const char *at, size_t length) {
    mpz_limbs_finish(z, length ? digits_to_limbs(at, length, mpz_limbs_write(z, length / 19 + 1)) : 0);
}

static bool scan_decimal(Scanner *in, const char *at, Number *x) {
    Scratch *s = in->scratch;
    u64 ignored, power = 0;
    const char *whole = at;
    size_t whole_length = read_digits(at, &ignored);
    at += whole_length;
    const char *decimals = at += *at == '.';
    size_t places = read_digits(at, &ignored), length = whole_length + places;
    in->at = at += places;
    bool tiny = false;
    if ((*at | 0x20) == 'e') {
        tiny = *++at == '-';
        at += tiny || *at == '+';
        size_t exponent_length = read_digits(at, &power);
        in->at = at += exponent_length;
        if (exponent_length - 1 >= 18 || power > in->max_exponent || power > 19 * MOST_LIMBS) return false;
    }
    if (!length || length > in->max_digits || length > 19 * MOST_LIMBS) return false;
    read_integer(s->a, whole, whole_length);
    read_integer(s->b, decimals, places);
    mpz_ui_pow_ui(s->c, 10, places);
    mpz_addmul(s->b, s->a, s->c);
    long shift = (long)places + (tiny ? (long)power : -(long)power);
    mpz_ui_pow_ui(s->c, 5, labs(shift));
    if (shift < 0) mpz_mul(s->b, s->b, s->c), mpz_set_ui(s->c, 1);
    *x = number_of(s->b, s->c, shift, in->arena, s);
    in->fancy = true;
    return (x->n_size || !mpz_sgn(s->b)) && end_word(in, at);  /* what is too long comes back as 0 */
}

INLINE bool scan_number(Scanner *in, Number *x) {
    const char *at = in->at;
    bool negative = *at == '-';
    at += negative;
    if (!LIKELY(*at != '+') && !negative) at++, in->fancy = true;
    int twos = 0, twos_below = 0;
    size_t length = scan_natural(in, at, &x->n, &x->n_size, &twos);
    const char *after = at + length;
    x->d.word = 1, x->d_size = 1;
    if (*after == '/' && length) {
        size_t below = scan_natural(in, after + 1, &x->d, &x->d_size, &twos_below);
        after += 1 + below, length += below;
        if (!below || !x->d_size) return in->at = after > in->at ? after : in->at, false;
        if (in->reducing) in->fancy |= (twos && twos_below) || !has_coprime_parts(x, in->scratch);
    } else if (!LIKELY(length && is_blank(*after))) {
        if (!scan_decimal(in, at, x)) return false;
        if (negative) x->n_size = -x->n_size;
        return true;
    }
    x->shift = x->n_size ? twos_below - twos : 0;
    if (negative) x->n_size = -x->n_size;
    return length <= in->max_digits && end_word(in, after);
}

/* The end of the word that starts here. */
INLINE const char *word_end(const char *at) {
    for (;; at += 8) {
        u64 bytes = eight_bytes(at);
        u64 low = ~(bytes | ((bytes & 0x7F7F7F7F7F7F7F7Fu) + 0x5F5F5F5F5F5F5F5Fu)) & 0x8080808080808080u;
        if (low) return at + (__builtin_ctzl(low) >> 3);
    }
}

/* Pass one character. As in the reader, a byte that is no part of valid UTF-8 is Latin-1. */
static u32 next_character(const char **at, const char *end) {
    static const u32 least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*at)++;
    int more = *bytes >= 0xF8 ? 0 : (*bytes >= 0xC0) + (*bytes >= 0xE0) + (*bytes >= 0xF0);
    if (!more || more > end - *at) return *bytes;
    u32 code = *bytes & (0x3F >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80) return *bytes;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return *bytes;
    return *at += more, code;
}

/* Whether `str.split` would split the word at a blank beyond ASCII. */
static bool has_wide_blank(const char *at, const char *end) {
    while (at < end) {
        u32 c = next_character(&at, end);
        if (c == 0x85 || c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200A) || c == 0x2028 || c == 0x2029
            || c == 0x202F || c == 0x205F || c == 0x3000)
            return true;
    }
    return false;
}

/* Copy a name as UTF-8. */
static void append_name(Bytes *out, const char *at, const char *end) {
    while (at < end) {
        const char *start = at;
        u32 c = next_character(&at, end);
        if (c < 0x80 || at - start > 1) append(out, start, (size_t)(at - start));
        else append(out, (char[]){(char)(0xC0 | c >> 6), (char)(0x80 | (c & 0x3F))}, 2);
    }
}

INLINE bool scan_name(Scanner *in, size_t *length) {
    const char *start = in->at, *end = word_end(start);
    unsigned char bits = 0;
    for (const char *at = start; at < end; at++) bits |= (unsigned char)*at;
    *length = (size_t)(end - start);
    return end_word(in, end) && *length - 1 < (1 << 20) - 1 && (bits < 0x80 || !has_wide_blank(start, end));
}
