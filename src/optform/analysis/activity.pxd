cdef object ZERO

cdef bint _reaches(dict linear, list box, set forced, side, bint up) except -1
