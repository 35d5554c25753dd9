"""`integers.py` in C. Its small methods are in `integers.pxd`, so that other modules inline them."""

from cpython.mem cimport PyMem_Free, PyMem_Realloc


cdef class Integers:
    def __init__(self, items=()):
        for value in items:
            self.append(value)

    def __dealloc__(self):
        PyMem_Free(self.items)

    cdef int grow(self) except -1:
        cdef void *items = PyMem_Realloc(self.items, (2 * self.room + 64) * sizeof(unsigned int))
        if not items:
            raise MemoryError
        self.items, self.room = <unsigned int *>items, 2 * self.room + 64
        return 0
