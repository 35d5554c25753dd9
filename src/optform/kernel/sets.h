/* Sets of assumptions, in bounded memory.
 *
 * Sets are appended to a log, of which only the latest pages stay in memory; earlier ones go to a
 * scratch file. A set is known by a handle: 0 is the empty set, an odd handle holds its one member,
 * and any other says where in the log the set's size is, which its members follow. */
#pragma once

#include <errno.h>

#include "memory.h"

typedef u64 Set;

typedef struct {
    u32 *recent;       /* the log from `spilt` up to `length` */
    u64 spilt, length;
    size_t room;
    int file;
    int error;         /* the errno of a failed read or write, after which nothing can be relied on */
    Indices loaded;
} Log;

INLINE Set singleton(u32 member) { return (u64)member << 1 | 1; }

static bool read_at(int file, void *buffer, size_t size, u64 offset, int *error) {
    for (ssize_t done; size; size -= (size_t)done, offset += (u64)done, buffer = (char *)buffer + done)
        if ((done = pread(file, buffer, size, (off_t)offset)) <= 0) {
            if (done < 0 && errno == EINTR) { done = 0; continue; }
            return *error = done ? errno : EIO, false;
        }
    return true;
}

/* Move the older half of what is in memory to the file. */
static void log_spill(Log *log, size_t wanted) {
    size_t held = log->length - log->spilt, count = wanted > log->room / 2 ? held : held / 2;
    const char *bytes = (const char *)log->recent;
    for (size_t done = 0; done < 4 * count && !log->error;) {
        ssize_t written = pwrite(log->file, bytes + done, 4 * count - done, (off_t)(4 * log->spilt + done));
        if (written >= 0) done += (size_t)written;
        else if (errno != EINTR) log->error = errno;
    }
    memmove(log->recent, log->recent + count, 4 * (held - count));
    log->spilt += count;
    if (wanted > log->room) log->recent = must_have(realloc(log->recent, 4 * (log->room = wanted)));
}

static Set log_add(Log *log, const u32 *members, size_t count) {
    if (count <= 1) return count ? singleton(*members) : 0;
    while (log->length - log->spilt + count + 1 > log->room) log_spill(log, count + 1);
    u32 *at = log->recent + (log->length - log->spilt);
    *at = (u32)count;
    memcpy(at + 1, members, 4 * count);
    log->length += count + 1;
    return (log->length - count) << 1;
}

static const u32 *log_load(Log *log, u64 start, size_t count) {
    size_t old = log->spilt - start < count ? log->spilt - start : count;
    log->loaded.count = 0;
    RESERVE(log->loaded, count);
    if (!read_at(log->file, log->loaded.items, 4 * old, 4 * start, &log->error)) memset(log->loaded.items, 0, 4 * old);
    memcpy(log->loaded.items + old, log->recent, 4 * (count - old));
    return log->loaded.items;
}

/* A set's members, valid until the log is next used. One that had been spilt is brought back. */
INLINE const u32 *members_of(Log *log, Set *set, u32 *only, size_t *count) {
    if (!*set || *set & 1) return *count = *set & 1, *only = (u32)(*set >> 1), only;
    u64 start = (*set >> 1) - 1;
    if (LIKELY(start >= log->spilt)) return *count = log->recent[start - log->spilt], log->recent + (start - log->spilt) + 1;
    *count = *log_load(log, start, 1);
    const u32 *members = log_load(log, start, *count + 1) + 1;
    *set = log_add(log, members, *count);
    return members;
}

/* Builds a union. If one of its parts turns out to be all of it, that part's handle is reused. */
typedef struct { Indices members, seen; u32 epoch; Set largest; size_t largest_count; } Union;

INLINE void union_start(Union *all) {
    all->members.count = all->largest_count = 0, all->largest = 0;
    if (++all->epoch == 0) memset(all->seen.items, 0, 4 * all->seen.count), all->epoch = 1;
}

enum { NOBODY = UINT32_MAX };

INLINE void union_add(Union *all, Log *log, Set *set, u32 except) {
    if (!*set || *set == all->largest) return;
    u32 only, *seen = all->seen.items, epoch = all->epoch;
    size_t count, kept = 0;
    const u32 *members = members_of(log, set, &only, &count);
    RESERVE(all->members, count);
    u32 *next = all->members.items + all->members.count;
    for (size_t i = 0; i < count; i++) {
        u32 member = members[i];
        if (member == except) continue;
        kept++;
        *next = member, next += seen[member] != epoch, seen[member] = epoch;
    }
    all->members.count = (size_t)(next - all->members.items);
    if (kept == count && count > all->largest_count) all->largest = *set, all->largest_count = count;
}

INLINE Set union_finish(Union *all, Log *log) {
    return all->members.count == all->largest_count ? all->largest : log_add(log, all->members.items, all->members.count);
}
