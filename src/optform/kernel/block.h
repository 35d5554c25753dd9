/* A block of derivations goes through four stages:
 *
 *   scan     find its steps and read their rows        any number of blocks at once
 *   number   give the rows their indices               in the order of the file
 *   check    do each step's arithmetic                 any number at once
 *   admit    work out assumptions and bounds           in the order of the file
 *
 * The caller keeps that order. Only `admit` accepts a step, so the verdict and the first step
 * that fails do not depend on how the stages interleave. */
#pragma once

#include "check.h"

typedef struct {
    const Row *row;
    u32 start, name_length, head_length, reason, close;  /* places in the block's text */
    u32 rows_end, bounds_end;                            /* where its uses end */
    int32_t discard;
    Rule rule;
    bool marked_global, fancy, passed;
} Step;

typedef struct {
    Worker *worker;
    Bytes text;
    u64 offset;      /* of the text in the file */
    u64 start, end;  /* of the steps in the file */
    bool stuck;      /* whether what follows `end` could not be scanned */
    Arena rows;
    ARRAY(Step) steps;
    Uses uses, retried;
    u32 first;
    size_t generation, admitted;
    Bytes completed;
} Block;

typedef enum { ADMITTED, NEEDS_MULTIPLIERS, DECLINED } Admission;

enum { SLACK = 16 << 10, LONGEST_TEXT = 1 << 27 };

/* Go to the next brace that closes, passing comments, which may have braces in them. */
INLINE bool skip_to_brace(Scanner *in) {
    const char *brace = memchr(in->at, '}', (size_t)(in->end - in->at));
    if (!brace) return in->at = in->end, false;
    if (!memchr(in->at, '%', (size_t)(brace - in->at))) return in->at = brace, true;
    while (*in->at != '}')
        if (!end_word(in, word_end(in->at))) return false;
    return true;
}

INLINE bool scan_sense(Scanner *in) { return KEYWORD(in, "L") || KEYWORD(in, "G") || KEYWORD(in, "E"); }

/* Whether `global` is a mark, and not the next step's name. The scanner ends up past a mark. */
static bool scan_global_mark(Scanner *in, const char **furthest) {
    if (!KEYWORD(in, "global")) return false;
    Scanner ahead = *in;
    bool is_name = scan_sense(&ahead);
    const char *at = *furthest = ahead.at;
    at += *at == '+' || *at == '-';
    return !(is_name && is_digit(at[*at == '.']));
}

/* Read a step's row, and find the rest. `furthest` is how far the scanner had to look. */
static bool scan_step(Worker *w, Scanner *in, const char *text, Step *step, const char **furthest) {
    size_t name_length;
    u64 discard = UINT64_MAX;
    *step = (Step){.start = (u32)(in->at - text)};
    in->fancy = false;
    if (!scan_name(in, &name_length) || !(step->row = scan_row(in, w->proof->objective, &w->variables))) return false;
    step->name_length = (u32)name_length, step->head_length = (u32)(in->at - text) - step->start;
    step->fancy = in->fancy;
    if (!KEYWORD(in, "{") || !scan_rule(in, &step->rule)) return false;
    step->reason = (u32)(in->at - text);
    if (step->rule == WEAK && !(skip_to_brace(in) && KEYWORD(in, "}"))) return false;
    if (!skip_to_brace(in)) return false;
    step->close = (u32)(in->at - text);
    if (!KEYWORD(in, "}") || !(KEYWORD(in, "-1") || scan_index(in, &discard))) return false;
    step->discard = discard == UINT64_MAX ? -1 : discard > MOST_ROWS ? MOST_ROWS : (int32_t)discard;
    const char *next = in->at;
    if (!(step->marked_global = scan_global_mark(in, furthest))) in->at = next;
    return true;
}

/* Scan the steps that start from `start`, where one must, up to `limit`. */
static void scan_from(Block *block, u64 start, u64 limit) {
    Worker *w = block->worker;
    arena_free(&block->rows);
    block->steps.count = 0, block->stuck = false, block->start = block->end = start;
    while (block->end < limit && block->end < w->proof->file_size) {
        const char *text = block->text.items, *furthest = text;
        bool whole_file = block->offset + block->text.count > w->proof->file_size;
        Scanner in = scanner_for(w, text, block->text.count, &block->rows);
        in.at += block->end - block->offset < block->text.count ? block->end - block->offset : block->text.count;
        Step step;
        skip_unusual_blanks(&in);  /* there are any only before the very first step */
        bool nothing = in.at == in.end, scanned = !nothing && scan_step(w, &in, text, &step, &furthest);
        if (!whole_file && (furthest > in.at ? furthest : in.at) + PADDING >= in.end) {
            /* The text may have been cut short within this step, so read more of it. */
            size_t length = block->text.count;
            if (!w->error && length < LONGEST_TEXT && load(w, &block->text, block->offset, 2 * length)) continue;
            scanned = nothing = false;
        }
        if (!scanned && !nothing) { block->stuck = true; return; }
        if (scanned) PUSH(block->steps, step);
        block->end = block->offset + (u64)(in.at - text);
    }
}

/* Where the first step after a position seems to start: between words that end one and start one. */
static const char *guess_start(Block *block, const char *position) {
    const char *text = block->text.items, *end = text + block->text.count;
    Scanner in = scanner_for(block->worker, text, block->text.count, NULL);
    u64 discard;
    while (skip_to_brace(&in)) {
        const char *brace = in.at, *furthest;
        if (KEYWORD(&in, "}") && (KEYWORD(&in, "-1") || scan_index(&in, &discard))) {
            const char *next = in.at;
            if (scan_global_mark(&in, &furthest)) next = in.at;
            if (next >= position && end_word(&in, word_end(next)) && scan_sense(&in)) return next;
        }
        in.at = brace + 1;
    }
    return end;
}

/* The block has the steps that start in [from, limit). Where the first does is only a guess. */
static void block_scan(Block *block, u64 from, u64 limit) {
    block->offset = from < 64 ? 0 : from - 64;
    load(block->worker, &block->text, block->offset, limit - block->offset + SLACK);
    u64 passed = from - block->offset < block->text.count ? from - block->offset : block->text.count;
    const char *start = guess_start(block, block->text.items + passed);
    scan_from(block, block->offset + (u64)(start - block->text.items), limit);
}

/* Returns whether there may be more steps after this block's. */
static bool block_number(Block *block, u64 limit) {
    Worker *w = block->worker;
    Proof *proof = w->proof;
    if (block->start != proof->next_offset) scan_from(block, proof->next_offset, limit);
    if (block->steps.count > proof->total - proof->numbered) {
        block->steps.count = proof->total - proof->numbered;
        block->end = block->offset + block->steps.items[block->steps.count].start, block->stuck = true;
    }
    block->first = proof->numbered, block->admitted = 0, proof->next_offset = block->end;
    for (size_t i = 0; i < block->steps.count; i++) {
        Step *step = &block->steps.items[i];
        *new_known(proof) = (Known){block->offset + step->start, step->row, 0, step->discard, step->head_length};
    }
    /* The latest rows stay in memory. Once a block's horizon has passed older ones, and that block
     * is admitted, no block that is still under way can use them. */
    proof->live_size += block->rows.total;
    PUSH(proof->generations, (Generation){block->rows, proof->numbered});
    block->rows = (Arena){0};
    Generation *generations = proof->generations.items;
    while (proof->live_size > proof->window_size && proof->oldest_live + 1 < proof->generations.count)
        proof->live_size -= generations[proof->oldest_live++].arena.total;
    block->generation = proof->oldest_live;
    w->horizon = proof->oldest_live ? generations[proof->oldest_live - 1].end : 0;
    return !block->stuck && block->end < proof->file_size;
}

static bool check_step(Block *block, Step *step, u32 own, Uses *uses) {
    Worker *w = block->worker;
    start_step(w);
    Scanner in = scanner_for(w, block->text.items, block->text.count, &w->temporary);
    in.at += step->reason;
    bool passed = check_reason(w, &in, step->rule, step->row, own, uses);
    step->fancy |= in.fancy;
    return passed && in.at == block->text.items + step->close && !w->scratch.overflowed;
}

static void block_check(Block *block) {
    block->uses.rows.count = block->uses.bounds.count = 0;
    for (size_t i = 0; i < block->steps.count; i++) {
        Step *step = &block->steps.items[i];
        step->passed = check_step(block, step, block->first + (u32)i, &block->uses);
        step->rows_end = (u32)block->uses.rows.count, step->bounds_end = (u32)block->uses.bounds.count;
    }
}

/* The member that stands for a row in sets, if the row is an assumption. */
INLINE u32 member_for(Proof *proof, u32 index) {
    Set set = known(proof, index)->assumptions;
    return set & 1 && proof->assumed.items[set >> 1] == index ? (u32)(set >> 1) : NOBODY;
}

static Set assumptions_of(Proof *proof, Rule rule, u32 own, const u32 *rows, size_t count) {
    if (rule == ASM) {
        PUSH(proof->assumed, own);
        PUSH(proof->all.seen, 0);
        return singleton((u32)proof->assumed.count - 1);
    }
    if (count <= 1) return count ? known(proof, *rows)->assumptions : 0;
    union_start(&proof->all);
    for (size_t i = 0; i < count; i += rule == UNS ? 2 : 1)
        union_add(&proof->all, &proof->log, &known(proof, rows[i])->assumptions,
                  rule == UNS ? member_for(proof, rows[i + 1]) : NOBODY);
    return union_finish(&proof->all, &proof->log);
}

/* Note the bounds that a row without assumptions gives. */
static void learn_bounds(Worker *w, u32 index, const Row *row) {
    if (row->count != 1) return;
    Number value = bound_value(row, &w->temporary, &w->scratch);
    for (int sense = -1; sense <= 1; sense += 2) {
        if (bound_sense(row) == -sense) continue;
        int32_t *source = &w->proof->bounds[bound_key(row->entries->variable, sense)];
        if (*source != NO_ROW) {
            Number old = bound_value(row_at(w, (u32)*source), &w->temporary, &w->scratch);
            if (holds(compare(&old, &value, &w->scratch), sense)) continue;
        }
        __atomic_store_n(source, (int32_t)index, __ATOMIC_RELEASE);
    }
}

static void learn(Worker *w, u32 index, const Row *row) {
    Proof *proof = w->proof;
    start_step(w);
    learn_bounds(w, index, row);
    if (is_absurd(row)) {
        if (proof->absurdity == NO_ROW) proof->absurdity = (int32_t)index;
    } else if (row->sense != -proof->dual_sense && same_left_side(row, proof->objective, &w->variables, &w->scratch)) {
        if (proof->dual_bound == NO_ROW
            || compare(&row->rhs, &row_at(w, (u32)proof->dual_bound)->rhs, &w->scratch) == proof->dual_sense)
            proof->dual_bound = (int32_t)index;
    }
    if (w->scratch.overflowed) w->error = EOVERFLOW;
}

static void trace_bounds(Proof *proof, u32 *keys, size_t count) {
    for (size_t i = 0; i < count; i++) keys[i] = (u32)proof->bounds[keys[i]];
    PUSH(proof->implicit, log_add(&proof->log, keys, count));
}

/* Other checkers know the objective only by the word `OBJ`, so a row that spells it out is fancy. */
static void trace_spelling(Worker *w, const Step *step, u32 own) {
    const Row *row = step->row, *objective = w->proof->objective;
    bool is_objective = row->count && same_left_side(row, objective, &w->variables, &w->scratch);
    if (step->fancy || (is_objective && row->entries != objective->entries)) PUSH(w->proof->fancy, (Fancy){own, is_objective});
}

static void note_departures(Block *block, const Step *step, u32 own) {
    Proof *proof = block->worker->proof;
    bool newer = step->rule == WEAK || step->rule == INCOMPLETE;
    proof->departs |= block->worker->departs || step->marked_global || (u32)step->discard < own
        || (newer && !proof->newer_rules)
        || !names_add(&proof->names, hash_of(block->text.items + step->start, step->name_length));
}

/* Admit steps in order. `vouched` says that the caller has checked the incomplete one that is next. */
static Admission block_admit(Block *block, bool vouched) {
    Worker *w = block->worker;
    Proof *proof = w->proof;
    for (; block->admitted < block->steps.count; block->admitted++, proof->admitted++, vouched = false) {
        Step *step = &block->steps.items[block->admitted];
        u32 own = proof->admitted;
        Uses *uses = &block->uses;
        size_t rows = block->admitted ? step[-1].rows_end : 0, rows_end = step->rows_end;
        size_t bounds = block->admitted ? step[-1].bounds_end : 0, bounds_end = step->bounds_end;
        if (step->rule == WEAK && (!step->passed || proof->completing)) {
            /* It may need a bound that was not yet admitted when it was checked. */
            uses = &block->retried, rows = bounds = uses->rows.count = uses->bounds.count = 0;
            step->passed = check_step(block, step, own, uses);
            rows_end = uses->rows.count, bounds_end = uses->bounds.count;
        }
        if (!step->passed) return DECLINED;
        if (step->rule == INCOMPLETE && !vouched) return NEEDS_MULTIPLIERS;
        if (proof->completing && step->rule != INCOMPLETE) {
            append(&block->completed, block->text.items + step->start,
                   step->rule == WEAK ? step->head_length : step->close - step->start);
            if (step->rule == WEAK) append_completion(w, &block->completed);
            else APPEND(&block->completed, "} -1\n");
            if (w->scratch.overflowed) return DECLINED;
        }
        if (proof->strict) note_departures(block, step, own);
        if (proof->tracing) trace_bounds(proof, bounds < bounds_end ? uses->bounds.items + bounds : NULL, bounds_end - bounds);
        Set assumptions = assumptions_of(proof, step->rule, own, rows < rows_end ? uses->rows.items + rows : NULL, rows_end - rows);
        known(proof, own)->assumptions = assumptions;
        if (!assumptions) learn(w, own, step->row);
        if (proof->tracing) trace_spelling(w, step, own);
    }
    return block->stuck ? DECLINED : ADMITTED;
}

/* Free the rows that no block under way can use. This must not run beside `block_number`. */
static void block_release(Block *block) {
    Proof *proof = block->worker->proof;
    while (proof->oldest_held < block->generation) arena_free(&proof->generations.items[proof->oldest_held++].arena);
}

static void block_free(Block *block) {
    void *arrays[] = {block->text.items, block->steps.items, block->uses.rows.items, block->uses.bounds.items,
                      block->retried.rows.items, block->retried.bounds.items, block->completed.items};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) free(arrays[i]);
    arena_free(&block->rows);
    worker_free(block->worker);
}

/* Take a row of the problem, as `sense rhs vector`. Returns NULL if it is too long to hold. */
static const Row *problem_row(Worker *w, const char *text, size_t length, bool is_constraint) {
    Proof *proof = w->proof;
    w->cache_text.count = 0;
    append(&w->cache_text, text, length);
    append(&w->cache_text, (char[PADDING + 1]){'\n'}, PADDING + 1);
    Scanner in = scanner_for(w, w->cache_text.items, length + 1, &proof->problem);
    in.max_digits = SIZE_MAX;  /* the limits were applied to these numbers as they were first spelt */
    const Row *row = scan_row(&in, NULL, &w->variables);
    if (!row || !is_constraint) return row;
    *new_known(proof) = (Known){.row = row, .discard = -1};
    start_step(w);
    proof->constraint_count++;
    learn_bounds(w, proof->admitted++, row);
    return w->scratch.overflowed ? NULL : row;
}
