cdef object ZERO

cdef bint _reaches(dict linear, list box, side, bint upwards) except -1
