cimport cython
@cython.locals(part=dict, slot=size_t)
cpdef list coefficients_of(bodies)
