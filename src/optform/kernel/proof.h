/* What all workers share about a proof, and what each has to itself. */
#pragma once

#include "row.h"
#include "sets.h"
#include "sum.h"

typedef enum { ASM, LIN, RND, WEAK, INCOMPLETE, UNS, SOL } Rule;

/* What is kept of every row. `row` may only be used for a constraint, or from a worker's horizon on. */
typedef struct {
    u64 offset;  /* of its name in the file */
    const Row *row;
    Set assumptions;
    int32_t discard;
    u32 head_length;  /* from the name up to the reason */
} Known;

enum { PAGE_BITS = 14, MOST_ROWS = INT32_MAX, NO_ROW = -1 };

typedef struct { Arena arena; u32 end; } Generation;  /* the rows of one block, up to index `end` */
typedef struct { u32 index; bool is_objective; } Fancy;
typedef struct { u64 *hashes; size_t count, mask; } Names;

typedef struct {
    int file;
    u64 file_size;
    size_t max_digits, max_exponent, window_size, cache_size;
    u32 variable_count, constraint_count;
    char *integers;
    Arena problem;
    const Row *objective, *cutoff;
    int dual_sense;
    bool strict, newer_rules, completing, tracing, reducing;

    /* Pages never move, so that one worker may read while another adds. */
    Known *pages[1 << (31 - PAGE_BITS)];

    /* Set block by block, as rows are numbered. */
    u32 numbered, total;
    u64 next_offset;
    ARRAY(Generation) generations;
    size_t oldest_live, oldest_held, live_size;

    /* Set step by step, as rows are admitted. */
    u32 admitted;
    int32_t *bounds;  /* the tightest assumption-free row for each variable's lower, then upper side */
    int32_t absurdity, dual_bound;
    Log log;
    Union all;
    Indices assumed;  /* the row of each assumption; a set's members are places in this */
    ARRAY(Set) implicit;  /* when tracing: the bounds that each derivation uses without citing them */
    ARRAY(Fancy) fancy;   /* when tracing: the derivations that cannot be copied as bytes */
    Names names;
    bool departs;  /* whether `--strict` may have something to refuse */
} Proof;

INLINE Known *known(Proof *proof, u32 index) { return &proof->pages[index >> PAGE_BITS][index & ((1 << PAGE_BITS) - 1)]; }

static Known *new_known(Proof *proof) {
    Known **page = &proof->pages[proof->numbered >> PAGE_BITS];
    if (!*page) *page = zeroed(1 << PAGE_BITS, sizeof(Known));
    return known(proof, proof->numbered++);
}

INLINE u32 bound_key(u32 variable, int sense) { return 2 * variable + (sense < 0); }

/* A multiple of a row in a combination. `text` is how the file spells the multiplier, if it does. */
typedef struct { Number multiplier; u32 index; u32 length; const char *text; } Term;
typedef struct { Number value; u32 source; } LocalBound;
typedef struct { Sum sum; u32 variable; } Column;

typedef struct {
    Proof *proof;
    int error;
    u32 horizon;
    Scratch scratch;
    Arena temporary;  /* lasts for one step */
    Marks variables, column_places, local_places;
    Map term_places;
    ARRAY(Term) terms;
    ARRAY(LocalBound) local_bounds;
    ARRAY(Column) columns;
    size_t ready_columns;
    Total total;
    bool departs;

    /* Rows from before the horizon, read again from the file. */
    Map cache_places;
    ARRAY(const Row *) cached;
    Arena cache;
    Bytes cache_text;
} Worker;

static Scanner scanner_for(Worker *w, const char *text, size_t length, Arena *arena) {
    const Proof *proof = w->proof;
    return (Scanner){text, text + length, proof->max_digits, proof->max_exponent, arena, &w->scratch, false, proof->reducing};
}

/* Put a stretch of the file into `text`, with a line end after the file's last byte. */
static bool load(Worker *w, Bytes *text, u64 offset, size_t length) {
    u64 size = w->proof->file_size, left = offset < size ? size - offset : 0;
    if (length > left) length = left;
    text->count = 0;
    RESERVE(*text, length + 1 + PADDING);
    bool whole = read_at(w->proof->file, text->items, length, offset, &w->error);
    if (!whole) length = 0;
    if (length == left) text->items[length++] = '\n';
    memset(text->items + (text->count = length), 0, PADDING);
    return whole;
}

static const Row *read_row_again(Worker *w, u32 index) {
    u32 place = map_setdefault(&w->cache_places, index, (u32)w->cached.count);
    if (place < w->cached.count) return w->cached.items[place];
    static const Row nothing = {NULL, {{0}, {1}, 0, 0, 1}, 0, 0};
    const Known *kept = known(w->proof, index);
    const Row *row = NULL;
    size_t length;
    if (load(w, &w->cache_text, kept->offset, kept->head_length)) {
        Scanner in = scanner_for(w, w->cache_text.items, w->cache_text.count, &w->cache);
        if (scan_name(&in, &length)) row = scan_row(&in, w->proof->objective, &w->variables);
    }
    if (!row && !w->error) w->error = ESTALE;  /* the file has changed */
    PUSH(w->cached, row ? row : &nothing);
    return w->cached.items[place];
}

INLINE const Row *row_at(Worker *w, u32 index) {
    bool held = index >= w->horizon || index < w->proof->constraint_count;
    return LIKELY(held) ? known(w->proof, index)->row : read_row_again(w, index);
}

/* Let go of what the last step needed. */
INLINE void start_step(Worker *w) {
    arena_reset(&w->temporary);
    w->scratch.overflowed = false;
    if (w->cache.total + 80 * w->cached.count > w->proof->cache_size) {
        arena_free(&w->cache);
        map_clear(&w->cache_places);
        w->cached.count = 0;
    }
}

/* Of characters, not bytes: one name may be spelt in two encodings. */
static u64 hash_of(const char *name, size_t length) {
    u64 hash = 0xCBF29CE484222325u;
    for (const char *end = name + length; name < end;)
        hash = (hash ^ (LIKELY(!(*name & 0x80)) ? (u32)*name++ : next_character(&name, end))) * 0x100000001B3u;
    return (hash ^ hash >> 29) | 1;
}

/* Whether the hash is new. Two names with one hash only cost a second look, or a renaming. */
static bool names_add(Names *names, u64 hash) {
    if (4 * names->count >= 3 * names->mask) {
        Names old = *names;
        size_t size = old.hashes ? 2 * (old.mask + 1) : 1024;
        *names = (Names){zeroed(size, sizeof(u64)), 0, size - 1};
        for (size_t i = 0; old.hashes && i <= old.mask; i++) if (old.hashes[i]) names_add(names, old.hashes[i]);
        free(old.hashes);
    }
    for (size_t place = hash >> 1;; place++) {
        u64 *slot = &names->hashes[place & names->mask];
        if (*slot == hash) return false;
        if (!*slot) return *slot = hash, names->count++, true;
    }
}

static Worker *worker_new(Proof *proof) {
    Worker *w = zeroed(1, sizeof(Worker));
    Scratch *s = &w->scratch;
    mpz_inits(s->a, s->b, s->c, s->n, s->d, w->total.exact.N, w->total.exact.D, w->total.floor, NULL);
    w->proof = proof;
    w->variables = marks_new(proof->variable_count);
    w->column_places = marks_new(proof->variable_count);
    w->local_places = marks_new(2 * proof->variable_count);
    return w;
}

static void worker_free(Worker *w) {
    Scratch *s = &w->scratch;
    mpz_clears(s->a, s->b, s->c, s->n, s->d, w->total.exact.N, w->total.exact.D, w->total.floor, NULL);
    for (size_t i = 0; i < w->ready_columns; i++) mpz_clears(w->columns.items[i].sum.N, w->columns.items[i].sum.D, NULL);
    void *arrays[] = {w->variables.marks, w->column_places.marks, w->local_places.marks, w->term_places.cells,
                      w->terms.items, w->local_bounds.items, w->columns.items, w->total.awkward.items,
                      w->cache_places.cells, w->cached.items, w->cache_text.items};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) free(arrays[i]);
    arena_free(&w->temporary), arena_free(&w->cache);
    free(w);
}

static void proof_free(Proof *proof) {
    for (size_t i = 0; i << PAGE_BITS < proof->numbered; i++) free(proof->pages[i]);
    for (size_t i = 0; i < proof->generations.count; i++) arena_free(&proof->generations.items[i].arena);
    void *arrays[] = {proof->integers, proof->generations.items, proof->bounds, proof->log.recent,
                      proof->log.loaded.items, proof->all.members.items, proof->all.seen.items,
                      proof->assumed.items, proof->implicit.items, proof->fancy.items, proof->names.hashes};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) free(arrays[i]);
    arena_free(&proof->problem);
    free(proof);
}
