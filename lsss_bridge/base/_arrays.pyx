"""Loops over the arrays of sparse rows and over sets of bits. `arrays.py` and `rows.py` call them.

In a set of bits, member `k` is bit `k % 64` of word `k // 64`.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport llabs

from lsss_bridge.base._native cimport POOL, lowest_bit

import numpy as np

include "_abort.pxi"

cdef extern from *:
    """
    #if defined(__GLIBC__)
    #include <malloc.h>
    #define lsss_trim_heap() ((void)malloc_trim(0))
    #else
    #define lsss_trim_heap() ((void)0)
    #endif
    """
    void lsss_trim_heap()


def trim_heap():
    """Give freed memory back to the system, where the C library would keep it."""
    lsss_trim_heap()


def renumber(int32_t[::1] values, const int32_t[::1] table, int32_t first):
    cdef Py_ssize_t k
    with nogil:
        for k in range(values.shape[0]):
            if values[k] >= first:
                values[k] = table[values[k] - first]


def mark(const int32_t[::1] values, uint8_t[::1] seen, int32_t first):
    cdef Py_ssize_t k
    with nogil:
        for k in range(values.shape[0]):
            # Testing first keeps the threads from fighting over lines that are set already.
            if values[k] >= first and not seen[values[k] - first]:
                seen[values[k] - first] = 1


def find_rows(
    const int64_t[::1] indptr, const int32_t[::1] values, const uint8_t[::1] wanted,
    int32_t first, uint8_t[::1] found,
):
    cdef Py_ssize_t k, row = 0
    with nogil:
        for k in range(indptr[0], indptr[found.shape[0]]):
            if values[k] >= first and wanted[values[k] - first]:
                while indptr[row + 1] <= k:
                    row += 1
                found[row] = 1


def take_rows(const int64_t[::1] indptr, values, const int64_t[::1] order, Py_ssize_t total):
    """The values of the rows `order`, end to end. They have 4 or 8 bytes, and are `total` in all."""
    result = np.empty(total, values.dtype)
    cdef const int32_t[::1] source = values.view(np.int32)
    cdef int32_t[::1] target = result.view(np.int32)
    cdef Py_ssize_t i, k, at = 0, halves = values.itemsize // 4
    with nogil:
        for i in range(order.shape[0]):
            for k in range(halves * indptr[order[i]], halves * indptr[order[i] + 1]):
                target[at] = source[k]
                at += 1
    return result


def drop_terms(int64_t[::1] indptr, int32_t[::1] columns, int32_t[::1] codes):
    """In place, close the gaps left by terms with a negative column or the code 0."""
    cdef Py_ssize_t row, k, start = 0, at = 0
    with nogil:
        for row in range(indptr.shape[0] - 1):
            for k in range(start, indptr[row + 1]):
                columns[at] = columns[k]
                codes[at] = codes[k]
                at += columns[k] >= 0 and codes[k] != 0
            start = indptr[row + 1]
            indptr[row + 1] = at
    return at


def is_increasing(const int64_t[::1] indptr, const int32_t[::1] columns):
    """Whether the columns increase strictly within every row."""
    cdef Py_ssize_t row, k, descents = 0
    with nogil:
        for k in range(1, columns.shape[0]):
            descents += columns[k] <= columns[k - 1]
        for row in range(1, indptr.shape[0] - 1):
            k = indptr[row]
            if 0 < k < indptr[row + 1]:
                descents -= columns[k] <= columns[k - 1]
    return descents == 0


def sort_terms(const int64_t[::1] indptr, int32_t[::1] columns, int32_t[::1] codes):
    """Shell sort within each row: an insertion sort for the short rows that are the rule."""
    cdef Py_ssize_t row, gap, k, j, start, stop
    cdef int32_t column, code
    with nogil:
        for row in range(indptr.shape[0] - 1):
            start, stop = indptr[row], indptr[row + 1]
            gap = 1
            while 9 * gap < stop - start:
                gap = 3 * gap + 1
            while gap:
                for k in range(start + gap, stop):
                    column, code, j = columns[k], codes[k], k
                    while j - gap >= start and columns[j - gap] > column:
                        columns[j], codes[j] = columns[j - gap], codes[j - gap]
                        j -= gap
                    columns[j], codes[j] = column, code
                gap //= 3


def clear_denominators(
    const int64_t[::1] indptr, int32_t[::1] codes, const int64_t[:, ::1] pool, uint8_t[::1] todo
):
    """Scale the rows `todo` to small integers, and strike off those for which that worked.

    `pool` holds numerators and denominators below 2^30, and the denominator 0 for longer ones.
    """
    cdef Py_ssize_t row, k
    cdef int64_t scale, a, b, largest
    with nogil:
        for row in range(todo.shape[0]):
            scale, largest = todo[row], 0
            for k in range(indptr[row], indptr[row + 1] if todo[row] else 0):
                largest = max(largest, llabs(codes[k] if codes[k] < POOL else pool[codes[k] - POOL, 0]))
                if codes[k] >= POOL and 0 < scale < POOL:
                    a, b = scale, pool[codes[k] - POOL, 1]
                    while b:
                        a, b = b, a % b
                    scale = scale // a * pool[codes[k] - POOL, 1]
            if not (0 < scale < POOL and scale * largest < POOL):
                continue
            todo[row] = 0
            for k in range(indptr[row], indptr[row + 1]):
                if codes[k] < POOL:
                    codes[k] *= scale
                else:
                    codes[k] = pool[codes[k] - POOL, 0] * (scale // pool[codes[k] - POOL, 1])


cdef inline int bit_count(uint64_t word) noexcept nogil:
    word -= word >> 1 & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL)
    return <int>((word + (word >> 4) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56)


def members(const uint64_t[::1] words, int64_t first, Py_ssize_t most=-1):
    """The positions of the set bits, counted from `first`. It saves time to say the `most` that
    there can be."""
    cdef int64_t[::1] found = np.empty(np.bitwise_count(words).sum() if most < 0 else most, np.int64)
    cdef Py_ssize_t k, j, count = 0
    cdef uint64_t word
    with nogil:
        for k in range(words.shape[0]):
            word = words[k]
            if not word:
                continue
            if count + 64 > found.shape[0] and count + bit_count(word) > found.shape[0]:
                raise ValueError("more members than was said")
            if not ~word:
                for j in range(64):
                    found[count + j] = first + 64 * k + j
                word, count = 0, count + 64
            while word:
                found[count] = first + 64 * k + lowest_bit(word)
                word, count = word & word - 1, count + 1
    return found.base[:count]


def chosen(const uint64_t[::1] words, const uint8_t[::1] flags):
    """The subset in which the k-th member stays if `flags[k]` is set: the places of its words that
    are not 0, and those words."""
    cdef int64_t[::1] places = np.empty(min(words.shape[0], flags.shape[0]) + 1, np.int64)
    cdef uint64_t[::1] result = np.empty(places.shape[0], np.uint64)
    cdef Py_ssize_t k, count = 0, kept = 0
    cdef uint64_t word, subset
    with nogil:
        for k in range(words.shape[0]):
            word, subset = words[k], 0
            if not word:
                continue
            while word:
                subset |= word & -word & -<uint64_t>(flags[count] != 0)
                word, count = word & word - 1, count + 1
            places[kept], result[kept] = k, subset
            kept += subset != 0
    return places.base[:kept], result.base[:kept]
