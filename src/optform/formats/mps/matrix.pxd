from optform.formats.transformer cimport BaseTransformer
from optform.syntax.parsed cimport Index

cdef object ZERO

cdef class Matrix(BaseTransformer):
    cdef readonly dict rows
    cdef public Index nameless_rows
    cdef list kinds, _entries
    cdef object objective_row, wanted_objective, _free_rows, _column
    cdef bint has_zeros, has_pieces, _marked, _fixed, _column_marked
    cdef Index _column_word
    cpdef str name_of(self, Index word)
    cdef _dispatch(self, str rule, Index first, Index stop)
    cpdef on_row(self, Index first, Index stop)
    cdef on_column(self, Index first, Index stop)
    cdef _start_column(self, Index token, Index word)
    cdef Index without_remark(self, Index stop) except -1
    cdef dict entries_of(self, Index row)
