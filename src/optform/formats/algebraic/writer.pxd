from optform.formats.writing cimport Spellings

cdef class Writer:
    cdef readonly object model
    cdef readonly list names
    cdef readonly Spellings spellings
    cdef public str gap
    cdef str _term(self, coefficient, str factors)
    cdef list _sum(self, body, bint in_objective)
