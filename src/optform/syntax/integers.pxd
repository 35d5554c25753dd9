cimport cython

cdef extern from *:
    """
    #ifdef __GNUC__
    #define PREFETCH(address) __builtin_prefetch(address)
    #else
    #define PREFETCH(address) (void)(address)
    #endif
    """
    void PREFETCH(void *address)

@cython.final
cdef class Integers:
    cdef unsigned int *items
    cdef Py_ssize_t count, room
    cdef int grow(self) except -1
    cdef void prefetch(self, list objects, Py_ssize_t first, Py_ssize_t stop) noexcept

    cdef inline Py_ssize_t at(self, Py_ssize_t index) except -1:
        if <size_t>index >= <size_t>self.count:
            raise IndexError(index)
        return self.items[index]

    cdef inline int put(self, Py_ssize_t index, Py_ssize_t value) except -1:
        self.at(index)
        self.items[index] = <unsigned int>value
        return 0

    cdef inline int append(self, Py_ssize_t value) except -1:
        if self.count >= self.room:
            self.grow()
        self.items[self.count] = <unsigned int>value
        self.count += 1
        return 0
