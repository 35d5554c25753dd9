cimport cython
from libc.stdint cimport int64_t

ctypedef int64_t Number

cdef Number _PRIME, _NONE

@cython.locals(value=Number)
cdef Number _scrambled(Number label) except -1

@cython.final
cdef class Colours:
    cdef public Number size, boundary, count, uneven, work
    cdef Number _due_count, _touched_count
    cdef public Number[::1] order, cells, history, starts, stops
    cdef Number[::1] _places, _parents, _due, _is_due, _touched, _keys, _counts, _table, _next
    cdef Number[::1] _balance, _groups, _next_group, _split_cells, _firsts, _neighbours, _weights
    @cython.locals(edge=Number, node=Number, weight=Number)
    cdef int _link(self, Number[::1] tails, Number[::1] heads, Number[::1] labels, Number count) except -1
    cdef int _put(self, Number node, Number neighbour, Number weight) except -1
    @cython.locals(cell=Number, node=Number)
    cdef int _part_by_kind(self, kinds) except -1
    @cython.locals(node=Number)
    cdef int _split_by_trait(self, Number[::1] trait) except -1
    cpdef Number members(self, Number cell, Number model) except -1
    @cython.locals(before=Number, cell=Number)
    cpdef bint refine(self, bint strict) except -1
    @cython.locals(half=Number, place=Number, node=Number, edge=Number, other=Number, before=Number)
    cdef int _split_by_cell(self, Number cell, bint strict) except -1
    @cython.locals(place=Number, node=Number)
    cdef int _forget_touched(self) except -1
    @cython.locals(slots=Number, cell_count=Number, slot=Number, place=Number, node=Number, cell=Number, key=Number, group=Number)
    cdef int _split(self) except -1
    @cython.locals(first_new=Number, group=Number, lump=Number, surplus=Number, following=Number)
    cdef int _split_cell(self, Number cell) except -1
    @cython.locals(node=Number, last=Number)
    cdef Number _lumped(self, Number group, Number lump) except -1
    @cython.locals(size=Number, node=Number, part=Number)
    cdef int _split_off(self, Number group, Number cell) except -1
    @cython.locals(largest=Number, part=Number)
    cdef int _note_parts(self, Number cell, Number first_new) except -1
    cdef Number _size(self, Number cell) except -1
    cdef int _make_due(self, Number cell) except -1
    @cython.locals(cell=Number, model=Number, end=Number)
    cdef Number _new_cell(self, Number parent) except -1
    @cython.locals(model=Number, place=Number, other=Number)
    cdef int _move(self, Number node, Number cell) except -1
    @cython.locals(cell=Number)
    cpdef bint pair(self, Number ours, Number theirs, bint strict) except -1
    @cython.locals(parent=Number, half=Number, place=Number)
    cpdef undo(self, Number count)
    @cython.locals(half=Number)
    cpdef list nodes(self, Number cell, Number model)
    @cython.locals(cell=Number)
    cpdef dict pairs(self)
