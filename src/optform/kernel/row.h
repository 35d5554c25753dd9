/* Rows, and the rules that look at rows alone. Each mirrors its namesake in checker/rules.py. */
#pragma once

#include "scanner.h"

typedef struct { Number value; u32 variable; } Entry;

/* The sense is -1 for ≤, 0 for = and 1 for ≥. No entry is 0. */
typedef struct { const Entry *entries; Number rhs; u32 count; int sense; } Row;

INLINE bool holds(int sign, int sense) { return sense ? sign * sense >= 0 : sign == 0; }
INLINE bool is_absurd(const Row *row) { return !row->count && !holds(-sign_of(&row->rhs), row->sense); }

/* Read `sense rhs vector`, with distinct variables below `seen->size`. */
static const Row *scan_row(Scanner *in, const Row *objective, Marks *seen) {
    char letter = *in->at;
    if ((letter != 'L' && letter != 'G' && letter != 'E') || !end_word(in, in->at + 1)) return NULL;
    Row *row = arena_take(in->arena, sizeof(Row));
    row->sense = (letter == 'G') - (letter == 'L');
    if (!scan_number(in, &row->rhs)) return NULL;
    if (objective && KEYWORD(in, "OBJ")) {
        row->entries = objective->entries, row->count = objective->count;
        return row;
    }
    u64 count, variable;
    if (!scan_index(in, &count) || count > seen->size) return NULL;
    if (4 * count > (u64)(in->end - in->at)) return in->at = in->end, NULL;
    Entry *entries = arena_take(in->arena, count * sizeof(Entry)), *entry = entries;
    for (marks_clear(seen); count; count--) {
        if (!scan_index(in, &variable) || variable >= seen->size || is_marked(seen, (u32)variable)) return NULL;
        mark(seen, entry->variable = (u32)variable, 0);
        if (!scan_number(in, &entry->value)) return NULL;
        entry += entry->value.n_size != 0;
    }
    row->entries = entries, row->count = (u32)(entry - entries);
    return row;
}

static bool same_left_side(const Row *first, const Row *second, Marks *places, Scratch *s) {
    if (first->count != second->count) return false;
    if (first->entries == second->entries) return true;
    marks_clear(places);
    for (u32 i = 0; i < first->count; i++) mark(places, first->entries[i].variable, i);
    for (const Entry *entry = second->entries; entry < second->entries + second->count; entry++) {
        if (!is_marked(places, entry->variable)) return false;
        if (compare(&entry->value, &first->entries[places->marks[entry->variable].value].value, s)) return false;
    }
    return true;
}

static bool dominates(const Row *row, const Row *other, Marks *places, Scratch *s) {
    return is_absurd(row)
        || ((!row->sense || row->sense == other->sense)
            && holds(compare(&row->rhs, &other->rhs, s), other->sense)
            && same_left_side(row, other, places, s));
}

static bool is_integral(const Row *row, const char *integers) {
    for (const Entry *entry = row->entries; entry < row->entries + row->count; entry++)
        if (!integers[entry->variable] || !is_integer(&entry->value)) return false;
    return true;
}

static bool is_split(const Row *first, const Row *second, const char *integers, Marks *places, Arena *arena, Scratch *s) {
    const Row *down = first->sense < 0 ? first : second, *up = first->sense < 0 ? second : first;
    if (down->sense != -1 || up->sense != 1 || !is_integer(&down->rhs)) return false;
    Number above = next_integer(&down->rhs, 1, arena, s);
    return !compare(&above, &up->rhs, s) && same_left_side(down, up, places, s) && is_integral(down, integers);
}

/* For a row with one variable: the sense and the value of the bound that it gives. */
INLINE int bound_sense(const Row *row) { return row->sense * sign_of(&row->entries->value); }

INLINE Number bound_value(const Row *row, Arena *arena, Scratch *s) {
    const Number *coefficient = &row->entries->value;
    return LIKELY(is_unit(coefficient) && coefficient->n_size > 0) ? row->rhs : quotient(&row->rhs, coefficient, arena, s);
}
