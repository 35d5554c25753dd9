# cython: language_level=3, auto_pickle=False
"""The kernel's Python face. `_native.pyi` describes it; the work is done in the headers beside it."""

import os

from libc.errno cimport EOVERFLOW
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset
from posix.unistd cimport close


cdef extern from "rewrite.h" nogil:
    ctypedef struct Row:
        pass
    ctypedef struct Names:
        pass
    ctypedef struct Bytes:
        char *items
        size_t count
    ctypedef struct Indices:
        uint32_t *items
    ctypedef struct Log:
        uint32_t *recent
        size_t room
        int file, error
    ctypedef struct Known:
        uint64_t offset, assumptions
        uint32_t head_length
    ctypedef struct CProof "Proof":
        int file, dual_sense
        uint64_t file_size, next_offset
        size_t max_digits, max_exponent, window_size, cache_size
        uint32_t variable_count, constraint_count, numbered, total, admitted
        char *integers
        const Row *objective
        const Row *cutoff
        bint strict, newer_rules, completing, tracing, reducing, departs
        int32_t *bounds
        int32_t absurdity, dual_bound
        Log log
        Indices assumed
        Names names
    ctypedef struct Worker:
        int error
    ctypedef struct CBlock "Block":
        Worker *worker
        Bytes completed
    ctypedef struct CRewriter "Rewriter":
        Worker *worker
        int32_t *last_use
        int32_t *place
        uint32_t kept
        bint has_cutoff, rename
        Names names
        Bytes out

    enum: NO_ROW, UNUSED, MOST_ROWS

    void *zeroed(size_t, size_t)
    Known *known(CProof *, uint32_t)
    const uint32_t *members_of(Log *, uint64_t *, uint32_t *, size_t *)
    uint64_t hash_of(const char *, size_t)
    bint names_add(Names *, uint64_t)
    Worker *worker_new(CProof *)
    void worker_free(Worker *)
    void proof_free(CProof *)
    const Row *problem_row(Worker *, const char *, size_t, bint)
    void block_scan(CBlock *, uint64_t, uint64_t)
    bint block_number(CBlock *, uint64_t)
    void block_check(CBlock *)
    int block_admit(CBlock *, bint)
    void block_release(CBlock *)
    void block_free(CBlock *)
    void rewriter_mark(CRewriter *, uint32_t, uint32_t)
    void rewriter_number(CRewriter *)
    void rewriter_write(CRewriter *)
    void rewriter_free(CRewriter *)


class SpillError(OSError):
    pass


cdef const Row *_row(Worker *worker, bytes text, bint is_constraint) except NULL:
    cdef const Row *row = problem_row(worker, text, len(text), is_constraint)
    if row == NULL:
        raise OverflowError("a number is too long for the kernel")
    return row


cdef class Proof:
    cdef CProof *c

    def __cinit__(
        self, *, int file, int spill_file, uint64_t start, bytes integers, bint maximize,
        bytes objective, bytes cutoff, constraints, derivation_count, max_digits, max_exponent,
        size_t memory, size_t jobs, bint strict, bint newer_rules, bint completing, bint tracing,
        bint reducing,
    ):
        cdef CProof *c = <CProof *>zeroed(0, sizeof(CProof))
        self.c = c
        c.file = c.log.file = -1
        # An interrupted caller closes its descriptors while other threads are still at work.
        c.file = os.dup(file)
        c.log.file = os.dup(spill_file)
        if len(integers) > MOST_ROWS // 2:
            raise OverflowError("there are too many variables for the kernel")
        c.file_size, c.next_offset = os.fstat(file).st_size, start
        c.max_digits, c.max_exponent = min(max_digits, 2**40), min(max_exponent, 2**40)
        c.window_size, c.cache_size = memory // 2, memory // 4 // jobs
        c.log.room = memory // 16 + 1
        c.log.recent = <uint32_t *>zeroed(c.log.room, 4)
        c.variable_count, c.dual_sense = len(integers), -1 if maximize else 1
        c.integers = <char *>memcpy(zeroed(len(integers), 1), <char *>integers, len(integers))
        c.bounds = <int32_t *>memset(zeroed(len(integers), 8), 0xFF, 8 * len(integers))
        c.absurdity = c.dual_bound = NO_ROW
        c.strict, c.newer_rules, c.completing, c.tracing = strict, newer_rules, completing, tracing
        c.reducing = reducing
        cdef Worker *worker = worker_new(c)
        cdef bytes name, text
        try:
            c.objective = _row(worker, objective, False)
            c.cutoff = _row(worker, cutoff, False) if cutoff else NULL
            for name, text in constraints:
                _row(worker, text, True)
                if strict:
                    names_add(&c.names, hash_of(name, len(name)))
        finally:
            worker_free(worker)
        c.total = min(c.numbered + derivation_count, MOST_ROWS)

    def __dealloc__(self):
        if self.c:
            close(self.c.file)
            close(self.c.log.file)
            proof_free(self.c)

    @property
    def admitted(self):
        return self.c.admitted

    @property
    def departs(self):
        return self.c.departs

    def offset(self, uint32_t index):
        if not self.c.constraint_count <= index <= self.c.numbered:
            raise IndexError(index)
        return known(self.c, index).offset if index < self.c.numbered else self.c.next_offset

    def head_length(self, uint32_t index):
        if not self.c.constraint_count <= index < self.c.numbered:
            raise IndexError(index)
        return known(self.c, index).head_length

    def assumptions(self, uint32_t index):
        if index >= self.c.admitted:
            raise IndexError(index)
        cdef uint32_t only
        cdef size_t count
        cdef const uint32_t *members = members_of(&self.c.log, &known(self.c, index).assumptions, &only, &count)
        self.require_sound(0)
        return frozenset([self.c.assumed.items[members[i]] for i in range(count)])

    def facts(self):
        sources = {self.c.bounds[key] for key in range(2 * self.c.variable_count)}
        sources |= {self.c.absurdity, self.c.dual_bound}
        return sorted([index for index in sources if index >= self.c.constraint_count])

    cdef int require_sound(self, int error) except -1:
        if self.c.log.error:
            raise SpillError(self.c.log.error, os.strerror(self.c.log.error))
        if error == EOVERFLOW:
            raise OverflowError("a number is too long for the kernel")
        if error:
            raise OSError(error, os.strerror(error))
        return 0


cdef class Block:
    cdef Proof proof
    cdef CBlock c

    def __cinit__(self, Proof proof not None):
        self.proof = proof
        self.c.worker = worker_new(proof.c)

    def __dealloc__(self):
        if self.c.worker:
            block_free(&self.c)

    def scan(self, uint64_t start, uint64_t limit):
        with nogil:
            block_scan(&self.c, start, limit)

    def number(self, uint64_t limit):
        # Holding the interpreter's lock keeps this apart from `block_release`.
        return block_number(&self.c, limit)

    def check(self):
        with nogil:
            block_check(&self.c)

    def admit(self, bint vouched):
        cdef int outcome
        self.c.completed.count = 0
        with nogil:
            outcome = block_admit(&self.c, vouched)
        self.proof.require_sound(self.c.worker.error)
        block_release(&self.c)
        return outcome, self.c.completed.items[: self.c.completed.count] if self.c.completed.count else b""


cdef class Rewriter:
    cdef Proof proof
    cdef CRewriter c

    def __cinit__(self, Proof proof not None, roots, bint keep_all):
        cdef CProof *whole = proof.c
        cdef uint32_t index, low, high = whole.total
        if not whole.tracing or whole.admitted != whole.total:
            raise ValueError("the proof must have been traced to its end")
        self.proof = proof
        self.c.worker = worker_new(whole)
        self.c.last_use = <int32_t *>zeroed(whole.total, 4)
        self.c.place = <int32_t *>zeroed(whole.total, 4)
        for index in range(whole.total):
            self.c.last_use[index] = <int32_t>index if keep_all else UNUSED
        for index in roots:
            if index < whole.total:
                self.c.last_use[index] = MOST_ROWS
        while high > whole.constraint_count:
            low = max(whole.constraint_count, high - min(high, 20_000))
            with nogil:
                rewriter_mark(&self.c, low, high)
            proof.require_sound(self.c.worker.error)
            high = low
        rewriter_number(&self.c)

    def __dealloc__(self):
        if self.c.worker:
            rewriter_free(&self.c)

    @property
    def kept(self):
        return self.c.kept

    @property
    def has_cutoff(self):
        return self.c.has_cutoff

    def text(self, places, taken_names):
        cdef bytes name
        for index in range(self.proof.c.constraint_count):
            self.c.place[index] = places[index]
        self.c.rename = taken_names is not None
        for name in taken_names or ():
            names_add(&self.c.names, hash_of(name, len(name)))
        while True:
            with nogil:
                rewriter_write(&self.c)
            self.proof.require_sound(self.c.worker.error)
            if not self.c.out.count:
                return
            yield self.c.out.items[: self.c.out.count]
