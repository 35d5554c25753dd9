from optform.formats.mps.matrix cimport Matrix
from optform.syntax.parsed cimport Index

cdef class Bounds:
    cdef set _binary, _integer_by_bound
    cdef apply(self, Matrix matrix, Index token, index, Index value)
    cdef _set(self, str kind, index, variable, bound, line)

cdef _value(Matrix matrix, str kind, Index token, Index value)
