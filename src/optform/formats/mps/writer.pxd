cimport cython
from optform.formats.writing cimport Spellings

@cython.final
cdef class _Writer:
    cdef object model, style, rows, objective, namer, names
    cdef Spellings spellings
    @cython.locals(column=list)
    cdef _distribute(self, str row, dict linear, list entries)

cdef str _column(str start, list entries)
