# What the kernels share: the coding of coefficients, a growing buffer, and reading digits.

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport realloc

ctypedef unsigned char byte

cdef extern from "_bits.h" nogil:
    uint64_t load8 "lsss_load8"(const byte* p)
    int leading_zeros "lsss_leading_zeros"(uint64_t word)
    int lowest_bit "lsss_lowest_bit"(uint64_t word)

cdef enum:
    POOL = 1 << 30  # a code of smaller magnitude is that integer; POOL + k is entry k of a pool

cdef struct Buffer:
    byte* data
    size_t size
    size_t capacity


cdef inline int grow(Buffer* buffer, size_t capacity) except -1 nogil:
    cdef void* data = realloc(buffer.data, capacity)
    if data == NULL:
        with gil:
            raise MemoryError
    buffer.data = <byte*>data
    buffer.capacity = capacity
    return 0


cdef inline byte* extend(Buffer* buffer, size_t size) except NULL nogil:
    """Add `size` bytes to the end, and return them."""
    if buffer.size + size >= buffer.capacity:
        grow(buffer, 2 * (buffer.size + size) + 64)
    buffer.size += size
    return buffer.data + buffer.size - size


cdef inline bint is_digit(byte c) noexcept nogil:
    return <byte>(c - 48) < 10


cdef inline const byte* digits(const byte* p, const byte* end, int64_t* value) noexcept nogil:
    """Read the digits at `p`, of which there is at least one. More than 18 give the value -1.

    The byte at `end` must be readable and not a digit.
    """
    cdef uint64_t word, others
    cdef int count
    cdef const byte* start = p
    if end - p >= 8:
        word = load8(p) ^ 0x3030303030303030ULL
        others = ((word + 0x7676767676767676ULL) | word) & 0x8080808080808080ULL
        if others:  # up to seven digits, converted at once
            count = lowest_bit(others) >> 3
            word <<= 64 - 8 * count
            word = (word * 2561 >> 8) & 0x00FF00FF00FF00FFULL
            word = (word * 6553601 >> 16) & 0x0000FFFF0000FFFFULL
            value[0] = <int64_t>(word * 42949672960001ULL >> 32)
            return p + count
    word = 0
    while is_digit(p[0]):
        word = 10 * word + (p[0] - 48)
        p += 1
    value[0] = <int64_t>word if p - start <= 18 else -1
    return p
