cimport cython
from optform.syntax.parsed cimport Index

cdef list _TENS

@cython.final
cdef class Decimals:
    cdef Index _size
    cdef list _values, _keys
    @cython.locals(whole=cython.longlong, digits=Index, places=Index, point=Index)
    cdef value(self, str text, Index start, Index end, bint negative)
    @cython.locals(exponent=Index, first=Index)
    cdef inline Index _exponent(self, str text, Index start, Index end) except? -1
    @cython.locals(slot=Index, known_whole=cython.longlong, known_places=Index)
    cdef inline _cached(self, long long whole, Index places)
