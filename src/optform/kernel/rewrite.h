/* Write the steps of a proof that has been checked and traced: chosen, renumbered, and each with
 * its last use. Only indices are read; numbers are copied as bytes. */
#pragma once

#include "block.h"

enum { UNUSED = -1, WINDOW = 256 << 10 };

typedef struct {
    Worker *worker;
    Bytes window;
    u64 window_offset;
    int32_t *last_use;  /* by old index: the last kept step that uses the row, else itself if kept */
    int32_t *place;     /* by old index: the new one */
    u32 kept, next;
    size_t next_fancy;
    bool has_cutoff, rename;
    Names names;
    Bytes out, pairs;
} Rewriter;

/* A scanner at a step's name. The window is loaded ahead in the direction of travel. */
static Scanner open_step(Rewriter *r, u32 index, bool backwards) {
    Proof *proof = r->worker->proof;
    u64 start = known(proof, index)->offset;
    u64 end = index + 1 < proof->total ? known(proof, index + 1)->offset : proof->file_size + 1;
    if (start < r->window_offset || end > r->window_offset + r->window.count) {
        r->window_offset = !backwards ? start : start > WINDOW ? start - WINDOW : 0;
        load(r->worker, &r->window, r->window_offset, end - start + WINDOW);
    }
    start_step(r->worker);
    Scanner in = scanner_for(r->worker, r->window.items, r->window.count, &r->worker->temporary);
    if (end > r->window_offset + r->window.count) r->worker->error = ESTALE, in.at = in.end;
    else in.at += start - r->window_offset;
    return in;
}

/* Pass a word, and copy it if there is an output. A fancy number is copied as `p/q`. */
INLINE bool copy_word(Scanner *in, Bytes *out, bool fancy) {
    Number value;
    if (out) APPEND(out, " ");
    if (fancy && out && (is_digit(*in->at) || *in->at == '-' || *in->at == '+' || *in->at == '.'))
        return scan_number(in, &value) && (append_number(out, &value, in->scratch), true);
    const char *end = word_end(in->at);
    if (out) append(out, in->at, (size_t)(end - in->at));
    return end > in->at && end_word(in, end);
}

INLINE bool is_zero(Scanner ahead) {
    Number value;
    char first = ahead.at[*ahead.at == '-'];
    return (first < '1' || first > '9') && scan_number(&ahead, &value) && !value.n_size;
}

/* Note that step `own` uses a row or, if there is an output, write the row's new index. */
INLINE void cite(Rewriter *r, u32 own, u64 index, Bytes *out) {
    if (out) append_index(out, r->place[index]);
    else if (r->last_use[index] < (int32_t)own) r->last_use[index] = (int32_t)own;
}

/* Walk a reason from its opening brace, leaving out rows whose multiplier is 0. */
static bool walk_reason(Rewriter *r, Scanner *in, u32 own, Bytes *out, bool fancy) {
    static const char *const names[] = {"asm", "lin", "rnd", "lin weak {", "lin incomplete", "uns", "sol"};
    Rule rule;
    u64 count, index;
    if (!KEYWORD(in, "{") || !scan_rule(in, &rule)) return false;
    r->has_cutoff |= rule == SOL;
    if (out) APPEND(out, " { "), append(out, names[rule], strlen(names[rule]));
    if (rule == WEAK) {
        if (!KEYWORD(in, "{") || !scan_index(in, &count)) return false;
        if (out) append_index(out, (i64)count);
        for (; count; count--) {
            if (!copy_word(in, out, false) || !copy_word(in, out, false) || !scan_index(in, &index) || index >= own) return false;
            cite(r, own, index, out);
            if (!copy_word(in, out, fancy)) return false;
        }
        if (!copy_word(in, out, false)) return false;
    }
    if (rule != LIN && rule != RND && rule != WEAK) {
        for (; *in->at != '}'; cite(r, own, index, out))
            if (!scan_index(in, &index) || index >= own) return false;
        return true;
    }
    Bytes *pairs = out ? &r->pairs : NULL;
    i64 nonzero = 0;
    if (!scan_index(in, &count)) return false;
    for (r->pairs.count = 0; count; count--) {
        if (!scan_index(in, &index) || index >= own) return false;
        bool counts = !is_zero(*in);
        if (counts) nonzero++, cite(r, own, index, pairs);
        if (!copy_word(in, counts ? pairs : NULL, fancy)) return false;
    }
    if (out) append_index(out, nonzero);
    if (out && nonzero) append(out, pairs->items, pairs->count);
    return true;
}

/* Find last uses for the steps from `high` down to `low`, of which those with one are kept. */
static void rewriter_mark(Rewriter *r, u32 low, u32 high) {
    Proof *proof = r->worker->proof;
    for (u32 own = high; own-- > low && !r->worker->error;) {
        if (r->last_use[own] == UNUSED) continue;
        r->kept++;
        Scanner in = open_step(r, own, true);
        if (r->worker->error) return;
        in.at += known(proof, own)->head_length;
        if (!walk_reason(r, &in, own, NULL, false)) r->worker->error = ESTALE;
        u32 only;
        size_t count;
        const u32 *bounds = members_of(&proof->log, &proof->implicit.items[own - proof->constraint_count], &only, &count);
        for (size_t i = 0; i < count; i++) cite(r, own, bounds[i], NULL);
    }
}

/* Number the kept steps. The constraints' places are the caller's to set. */
static void rewriter_number(Rewriter *r) {
    Proof *proof = r->worker->proof;
    int32_t next = (int32_t)(r->next = proof->constraint_count);
    for (u32 own = proof->constraint_count; own < proof->total; own++)
        if (r->last_use[own] != UNUSED) r->place[own] = next++;
}

static bool write_step(Rewriter *r, u32 own, const Fancy *fancy) {
    Proof *proof = r->worker->proof;
    Bytes *out = &r->out;
    Scanner in = open_step(r, own, false);
    if (r->worker->error) return false;
    const char *name = in.at, *after = word_end(name), *reason = name + known(proof, own)->head_length;
    size_t start = out->count;
    append_name(out, name, after);
    while (r->rename && !names_add(&r->names, hash_of(out->items + start, out->count - start))) {
        size_t blank = out->count;
        append_index(out, r->place[own]);
        out->items[blank] = '_';
    }
    if (after >= reason) return false;
    size_t length = (size_t)(reason - after);
    if (!fancy && reason[-1] == ' ' && !memchr(after, '\n', length) && !memchr(after, '\r', length)) {
        append(out, after, length - 1);
        in.at = reason;
    } else if (fancy && fancy->is_objective) {
        if (!end_word(&in, after) || !copy_word(&in, out, false) || !copy_word(&in, out, true)) return false;
        APPEND(out, " OBJ");
        in.at = reason;
    } else if (end_word(&in, after)) {
        while (in.at < reason) if (!copy_word(&in, out, fancy)) return false;
    }
    if (!walk_reason(r, &in, own, out, fancy)) return false;
    bool is_last = (u32)r->place[own] + 1 == proof->constraint_count + r->kept;
    APPEND(out, " }");
    append_index(out, is_last || r->last_use[own] == MOST_ROWS ? -1 : r->place[r->last_use[own]]);
    APPEND(out, "\n");
    return true;
}

/* Put the next steps into `out`. It stays empty once all are written. */
static void rewriter_write(Rewriter *r) {
    Proof *proof = r->worker->proof;
    for (r->out.count = 0; r->next < proof->total && r->out.count < 1 << 20 && !r->worker->error; r->next++) {
        bool is_fancy = r->next_fancy < proof->fancy.count && proof->fancy.items[r->next_fancy].index == r->next;
        const Fancy *fancy = is_fancy ? &proof->fancy.items[r->next_fancy++] : NULL;
        if (r->last_use[r->next] != UNUSED && !write_step(r, r->next, fancy) && !r->worker->error) r->worker->error = ESTALE;
    }
}

static void rewriter_free(Rewriter *r) {
    void *arrays[] = {r->window.items, r->last_use, r->place, r->names.hashes, r->out.items, r->pairs.items};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) free(arrays[i]);
    worker_free(r->worker);
}
