/* Whether one derivation follows from its reason. This mirrors `Checker.justify`. */
#pragma once

#include "proof.h"

/* What a step rests on: the derivations whose assumptions it takes on, and the bounds, by key,
 * that it uses without citing them. */
typedef struct { Indices rows, bounds; } Uses;

INLINE bool scan_cited(Worker *w, Scanner *in, u32 own, u32 *cited) {
    u64 index;
    if (!scan_index(in, &index) || index >= own) return false;
    *cited = (u32)index;
    if (w->proof->strict) w->departs |= (u32)known(w->proof, *cited)->discard < own;
    return true;
}

INLINE void use_row(Worker *w, Uses *uses, u32 index) {
    if (index >= w->proof->constraint_count) PUSH(uses->rows, index);
}

INLINE Sum *column_of(Worker *w, u32 variable) {
    if (is_marked(&w->column_places, variable)) return &w->columns.items[w->column_places.marks[variable].value].sum;
    if (w->columns.count == w->ready_columns) {
        RESERVE(w->columns, 1);
        Sum *fresh = &w->columns.items[w->ready_columns++].sum;
        mpz_inits(fresh->N, fresh->D, NULL);
    }
    mark(&w->column_places, variable, (u32)w->columns.count);
    Column *column = &w->columns.items[w->columns.count++];
    column->variable = variable;
    sum_clear(&column->sum);
    return &column->sum;
}

INLINE void add_left_side(Worker *w, const Number *multiplier, const Row *row) {
    const Number factor = *multiplier;
    for (const Entry *entry = row->entries, *end = entry + row->count; entry < end; entry++)
        add_product(column_of(w, entry->variable), &factor, &entry->value, &w->scratch);
}

static bool left_side_is_zero(Worker *w) {
    for (size_t i = 0; i < w->columns.count; i++)
        if (sum_sign(&w->columns.items[i].sum, &w->scratch)) return false;
    return true;
}

/* Read the multipliers, and add up their rows into the columns and the total. */
static bool combine(Worker *w, Scanner *in, u32 own, Uses *uses, int *sense) {
    u64 count;
    if (!scan_index(in, &count) || count > own) return false;
    map_clear(&w->term_places), marks_clear(&w->column_places), total_clear(&w->total);
    w->terms.count = w->columns.count = 0, *sense = 0;
    for (u32 place = 0; place < count; place++) {
        Term term;
        if (!scan_cited(w, in, own, &term.index)) return false;
        if (map_setdefault(&w->term_places, term.index, place) != place) return false;
        term.text = in->at;
        if (!scan_number(in, &term.multiplier)) return false;
        if (w->proof->completing) {
            term.length = (u32)(word_end(term.text) - term.text);
            PUSH(w->terms, term);
        }
        if (!term.multiplier.n_size) continue;
        const Row *row = row_at(w, term.index);
        int points = row->sense * sign_of(&term.multiplier);
        if (points * *sense < 0) return false;
        *sense = points ? points : *sense;
        use_row(w, uses, term.index);
        add_left_side(w, &term.multiplier, row);
        total_add(&w->total, &term.multiplier, &row->rhs, &w->scratch);
    }
    return true;
}

static bool scan_local_bounds(Worker *w, Scanner *in, u32 own) {
    Scratch *s = &w->scratch;
    u64 count, variable;
    if (!KEYWORD(in, "{") || !scan_index(in, &count)) return false;
    marks_clear(&w->local_places);
    for (w->local_bounds.count = 0; count; count--) {
        LocalBound bound;
        int sense = KEYWORD(in, "L") ? 1 : KEYWORD(in, "U") ? -1 : 0;
        if (!sense || !scan_index(in, &variable) || variable >= w->proof->variable_count) return false;
        if (!scan_cited(w, in, own, &bound.source) || !scan_number(in, &bound.value)) return false;
        const Row *source = row_at(w, bound.source);
        if (!is_absurd(source)) {
            if (source->count != 1 || source->entries->variable != variable || bound_sense(source) == -sense) return false;
            Number given = bound_value(source, &w->temporary, s);
            if (!holds(compare(&given, &bound.value, s), sense)) return false;
        }
        u32 key = bound_key((u32)variable, sense);
        if (is_marked(&w->local_places, key)
            && holds(compare(&w->local_bounds.items[w->local_places.marks[key].value].value, &bound.value, s), sense))
            continue;
        mark(&w->local_places, key, (u32)w->local_bounds.count);
        PUSH(w->local_bounds, bound);
    }
    return KEYWORD(in, "}");
}

/* Make up with bounds for what is left in the columns, which hold the given minus the claimed. */
static bool correct(Worker *w, int claimed_sense, Uses *uses) {
    Proof *proof = w->proof;
    Scratch *s = &w->scratch;
    for (Column *column = w->columns.items, *end = column + w->columns.count; column < end; column++) {
        int sign = sum_sign(&column->sum, s);
        if (!sign) continue;
        Number gap = negated(sum_value(&column->sum, &w->temporary, s));
        u32 key = bound_key(column->variable, -sign * claimed_sense);
        LocalBound bound;
        if (is_marked(&w->local_places, key)) {
            bound = w->local_bounds.items[w->local_places.marks[key].value];
            use_row(w, uses, bound.source);
        } else {
            /* Another worker may be tightening this. If an older bound will do, so will a newer. */
            int32_t source = __atomic_load_n(&proof->bounds[key], __ATOMIC_ACQUIRE);
            if (source == NO_ROW) return false;
            bound = (LocalBound){bound_value(row_at(w, (u32)source), &w->temporary, s), (u32)source};
            if (proof->tracing) PUSH(uses->bounds, key);
        }
        total_add(&w->total, &gap, &bound.value, s);
        if (proof->completing) PUSH(w->terms, (Term){gap, bound.source, 0, NULL});
    }
    return true;
}

static bool check_combination(Worker *w, Scanner *in, Rule rule, const Row *claimed, u32 own, Uses *uses) {
    Scratch *s = &w->scratch;
    int sense;
    if ((rule == WEAK && !scan_local_bounds(w, in, own)) || !combine(w, in, own, uses, &sense)) return false;
    bool empty = left_side_is_zero(w);
    if (empty && !holds(-total_sign(&w->total, s), sense)) return true;  /* absurd */
    if (sense && sense != claimed->sense) return false;
    add_left_side(w, &MINUS_ONE, claimed);
    if (rule == WEAK) {
        if (!claimed->sense || !correct(w, claimed->sense, uses)) return false;
        if (!claimed->count && total_sign(&w->total, s) == claimed->sense) return true;  /* absurd once corrected */
    } else if (claimed->count ? !left_side_is_zero(w) : !empty) {
        return false;
    }
    if (rule == RND && !is_integral(claimed, w->proof->integers)) return false;
    if (rule == RND && claimed->sense) {
        /* Rounding reaches the claim exactly if the sum is beyond the last integer short of it. */
        Number short_of = next_integer(&claimed->rhs, -claimed->sense, &w->temporary, s);
        total_add(&w->total, &MINUS_ONE, &short_of, s);
        return total_sign(&w->total, s) == claimed->sense;
    }
    total_add(&w->total, &MINUS_ONE, &claimed->rhs, s);
    return holds(total_sign(&w->total, s), claimed->sense);
}

/* The four indices go into `uses`, whether they are derivations or not. */
static bool check_unsplit(Worker *w, Scanner *in, const Row *claimed, u32 own, Uses *uses) {
    const Row *rows[4];
    for (int i = 0; i < 4; i++) {
        u32 index;
        if (!scan_cited(w, in, own, &index)) return false;
        PUSH(uses->rows, index);
        rows[i] = row_at(w, index);
    }
    return is_split(rows[1], rows[3], w->proof->integers, &w->variables, &w->temporary, &w->scratch)
        && dominates(rows[0], claimed, &w->variables, &w->scratch)
        && dominates(rows[2], claimed, &w->variables, &w->scratch);
}

static bool scan_rule(Scanner *in, Rule *rule) {
    if (KEYWORD(in, "lin")) *rule = KEYWORD(in, "weak") ? WEAK : KEYWORD(in, "incomplete") ? INCOMPLETE : LIN;
    else if (KEYWORD(in, "rnd")) *rule = RND;
    else if (KEYWORD(in, "asm")) *rule = ASM;
    else if (KEYWORD(in, "uns")) *rule = UNS;
    else if (KEYWORD(in, "sol")) *rule = SOL;
    else return false;
    return true;
}

/* Check a reason, from just after its rule's name up to its closing brace.
 * Of an incomplete one, only the list of rows is checked. */
static bool check_reason(Worker *w, Scanner *in, Rule rule, const Row *claimed, u32 own, Uses *uses) {
    u32 index;
    switch (rule) {
    case ASM:
        return true;
    case SOL:
        return w->proof->cutoff && dominates(w->proof->cutoff, claimed, &w->variables, &w->scratch);
    case UNS:
        return check_unsplit(w, in, claimed, own, uses);
    case INCOMPLETE:
        for (; *in->at != '}'; use_row(w, uses, index))
            if (!scan_cited(w, in, own, &index)) return false;
        return true;
    default:
        return check_combination(w, in, rule, claimed, own, uses);
    }
}

/* Write the weak step that was just checked as a plain combination. */
static void append_completion(Worker *w, Bytes *out) {
    Scratch *s = &w->scratch;
    Term *terms = w->terms.items;
    size_t count = 0;
    map_clear(&w->term_places);
    for (size_t i = 0; i < w->terms.count; i++) {
        Term term = terms[i];
        if (!term.text) {
            const Row *source = row_at(w, term.index);
            if (!source->count) {  /* absurd, so it gives the claim by itself */
                terms[0] = (Term){ONE, term.index, 0, NULL}, count = 1;
                break;
            }
            term.multiplier = quotient(&term.multiplier, &source->entries->value, &w->temporary, s);
        }
        u32 place = map_setdefault(&w->term_places, term.index, (u32)count);
        if (place == count) { terms[count++] = term; continue; }
        total_clear(&w->total);
        if (terms[place].multiplier.n_size) add_product(&w->total.exact, &terms[place].multiplier, &ONE, s);
        if (term.multiplier.n_size) add_product(&w->total.exact, &term.multiplier, &ONE, s);
        terms[place] = (Term){sum_value(&w->total.exact, &w->temporary, s), term.index, 0, NULL};
    }
    APPEND(out, "{ lin"), append_index(out, (i64)count);
    for (Term *term = terms; term < terms + count; term++) {
        append_index(out, term->index), APPEND(out, " ");
        if (term->text) append(out, term->text, term->length);
        else append_number(out, &term->multiplier, s);
    }
    APPEND(out, " } -1\n");
}
