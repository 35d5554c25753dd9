/* Growing arrays and arenas. Like GMP, the kernel ends the process when memory runs out. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define INLINE static inline __attribute__((always_inline))
#define LIKELY(test) __builtin_expect(!!(test), 1)

typedef uint32_t u32;
typedef uint64_t u64;
typedef int64_t i64;
typedef unsigned __int128 u128;
typedef __int128 i128;

static void *must_have(void *memory) {
    if (!memory) {
        fputs("error X102 limit-exceeded: there is not enough memory for this job\n", stderr);
        _exit(2);
    }
    return memory;
}

/* The margin keeps what two threads write out of one cache line. */
static void *zeroed(size_t count, size_t size) { return must_have(calloc(count + 1 + 128 / size, size)); }

#define ARRAY(Item) struct { Item *items; size_t count, room; }

#define RESERVE(array, more)                                                                   \
    do {                                                                                       \
        if ((array).count + (more) > (array).room) {                                           \
            (array).room = 2 * ((array).count + (more));                                       \
            (array).items = must_have(realloc((array).items, (array).room * sizeof *(array).items)); \
        }                                                                                      \
    } while (0)

#define PUSH(array, ...)                                                                       \
    do {                                                                                       \
        RESERVE(array, 1);                                                                     \
        (array).items[(array).count++] = (__VA_ARGS__);                                        \
    } while (0)

typedef ARRAY(char) Bytes;
typedef ARRAY(u32) Indices;

INLINE void append(Bytes *bytes, const char *text, size_t length) {
    RESERVE(*bytes, length + 1);
    memcpy(bytes->items + bytes->count, text, length);
    bytes->count += length;
}

#define APPEND(bytes, literal) append(bytes, literal, sizeof literal - 1)

/* Memory that never moves, and is given back all at once. */
typedef struct Slab { struct Slab *previous; size_t size; } Slab;
typedef struct { Slab *slab; char *next, *end; size_t total; } Arena;

enum { SLAB_SIZE = 64 << 10 };

static void arena_grow(Arena *arena, size_t size) {
    size = sizeof(Slab) + (size > SLAB_SIZE ? size : SLAB_SIZE);
    Slab *slab = must_have(malloc(size));
    *slab = (Slab){arena->slab, size};
    *arena = (Arena){slab, (char *)(slab + 1), (char *)slab + size, arena->total + size};
}

/* `size` must be a multiple of 8. */
INLINE void *arena_take(Arena *arena, size_t size) {
    if (!LIKELY(arena->slab && size <= (size_t)(arena->end - arena->next))) arena_grow(arena, size);
    arena->next += size;
    return arena->next - size;
}

static void arena_free(Arena *arena) {
    while (arena->slab) {
        Slab *slab = arena->slab;
        arena->slab = slab->previous;
        free(slab);
    }
    *arena = (Arena){0};
}

INLINE void arena_reset(Arena *arena) {
    if (arena->slab && arena->slab->previous) arena_free(arena);
    else if (arena->slab) arena->next = (char *)(arena->slab + 1);
}

/* A map from keys below 2^32 to 32-bit values, which is emptied in constant time. */
typedef struct { u32 epoch, key, value; } Cell;
typedef struct { Cell *cells; u32 mask, epoch, count; } Map;

static void map_clear(Map *map) {
    map->count = 0;
    if (++map->epoch == 0) {
        if (map->cells) memset(map->cells, 0, ((size_t)map->mask + 1) * sizeof(Cell));
        map->epoch = 1;
    }
}

/* The cell that has the key, or the free one where it would go. */
INLINE Cell *map_probe(const Map *map, u32 key) {
    for (u32 place = (u32)((key * 0x9E3779B97F4A7C15u) >> 32);; place++) {
        Cell *cell = &map->cells[place & map->mask];
        if (cell->epoch != map->epoch || cell->key == key) return cell;
    }
}

static void map_grow(Map *map) {
    Map old = *map;
    map->mask = old.cells ? 2 * old.mask + 1 : 1023;
    map->cells = zeroed((size_t)map->mask + 1, sizeof(Cell));
    map->epoch += !map->epoch;
    for (size_t place = 0; old.cells && place <= old.mask; place++)
        if (old.cells[place].epoch == old.epoch) *map_probe(map, old.cells[place].key) = old.cells[place];
    free(old.cells);
}

/* The key's value; if it has none, it gets this one. */
INLINE u32 map_setdefault(Map *map, u32 key, u32 value) {
    if (!LIKELY(map->count < map->mask / 4)) map_grow(map);
    Cell *cell = map_probe(map, key);
    if (cell->epoch != map->epoch) {
        *cell = (Cell){map->epoch, key, value};
        map->count++;
    }
    return cell->value;
}

/* The same for keys below a known limit, such as variables. */
typedef struct { u32 epoch, value; } Mark;
typedef struct { Mark *marks; u32 epoch, size; } Marks;

INLINE void marks_clear(Marks *marks) {
    if (++marks->epoch == 0) {
        memset(marks->marks, 0, marks->size * sizeof(Mark));
        marks->epoch = 1;
    }
}

static Marks marks_new(u32 size) { return (Marks){zeroed(size, sizeof(Mark)), 1, size}; }
INLINE bool is_marked(const Marks *marks, u32 key) { return marks->marks[key].epoch == marks->epoch; }
INLINE void mark(Marks *marks, u32 key, u32 value) { marks->marks[key] = (Mark){marks->epoch, value}; }
