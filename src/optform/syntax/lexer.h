/* The contextual lexer, on the functions and tables that tools/generator makes from each grammar.
 *
 * It sees one byte for each character: ASCII as it is, and otherwise the character's class, which
 * it shares with all that no pattern tells from it. A zero ends the text, and is in no class. */

#include <stddef.h>
#include <stdint.h>

typedef unsigned char Letter;
typedef const Letter *Place;
typedef Place (*Matcher)(Place start, Place here); /* gives the end, or NULL */
typedef uint64_t Terminals;                        /* a bit for each */

typedef struct {
    const char *name;
    const Letter *tables; /* marshalled */
    ptrdiff_t tables_size, terminal_count;
    const Matcher *matchers;
    const Terminals *tried, *offered; /* by state: what is matched, and what may result */
    const Terminals *literals;        /* by terminal: the literals that it matches too */
    const Terminals *possible;        /* by line start, leading blank, and the letter after those */
} Grammar;

#include "generated.h"

static inline Letter class_of(uint32_t character) {
    size_t low = 0, high = sizeof CLASS_STARTS / sizeof *CLASS_STARTS;
    if (character && character < 128) return (Letter)character;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (CLASS_STARTS[middle] <= character) low = middle; else high = middle;
    }
    return CLASSES[low];
}

/* The lowest set bit's place, by a de Bruijn sequence. */
static inline int first_of(Terminals set) {
    return LOWEST_BIT[((set & (0 - set)) * UINT64_C(0x03f79d71b4cb0a89)) >> 58];
}

static inline int next_terminal(const Grammar *g, size_t state, Place start, Place here, Place *end) {
    Place letter = here;
    Terminals set = g->tried[state];
    while ((*letter == ' ' || *letter == '\t') && letter - here < 64) letter++;
    if (letter - here < 64)
        set &= g->possible[(here == start || here[-1] == '\n') * 512 + (letter > here) * 256 + *letter];
    for (; set; set &= set - 1) {
        int terminal = first_of(set);
        if (!(*end = g->matchers[terminal](start, here))) continue;
        for (set = g->literals[terminal] & g->offered[state]; set; set &= set - 1)
            if (g->matchers[first_of(set)](start, here) == *end) return first_of(set);
        return terminal;
    }
    return -1;
}
