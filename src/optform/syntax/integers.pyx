"""`integers.py` in C. Its small methods are in `integers.pxd`, so that other modules inline them."""

from cpython.list cimport PyList_GET_ITEM, PyList_GET_SIZE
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

    cdef void prefetch(self, list objects, Py_ssize_t first, Py_ssize_t stop) noexcept:
        cdef char *item
        for place in range(max(first, 0), min(stop, self.count)):
            if self.items[place] < <size_t>PyList_GET_SIZE(objects):
                item = <char *>PyList_GET_ITEM(objects, self.items[place])
                PREFETCH(item)
                PREFETCH(item + 31)  # even a small object may lie across two cache lines
