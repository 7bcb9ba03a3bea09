"""Whether a sum of derivatives is 0, by the product rule, for coefficients that are small integers.

It does what `_algebra.derivative` does, without Python's objects, so that several threads can run
it at once. A word is a row of bytes, and like terms meet in a hash table that compares the words in
full. This too shares nothing with the packed words, and so can check what they find.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free, llabs
from libc.string cimport memcmp, memcpy, memmove

from lsss_bridge.plugin.native cimport Buffer, extend

import numpy as np

cdef int64_t LARGEST_SUM = 1LL << 62  # a product of two coefficients is below 2^60


cdef struct Slot:
    uint64_t hash  # 0 while the slot is empty
    int64_t value
    size_t start, length  # of the word, among the letters


@cython.final
cdef class Terms:
    """A polynomial's words, which have letters below 256, and its coefficients, below 2^30 in size."""

    cdef bytes text
    cdef const uint8_t* letters
    cdef const int64_t[::1] starts, values

    def __init__(self, list words, list values):
        self.text = "".join(words).encode("latin-1")
        self.letters = self.text
        self.starts = np.cumsum([0, *map(len, words)], dtype=np.int64)
        self.values = np.array(values, np.int64)


cdef inline size_t append(uint8_t* word, size_t length, const uint8_t* more, size_t count) noexcept nogil:
    """Multiply a word by another from the right, and return its new length."""
    while length and count and word[length - 1] ^ more[0] == 1:
        length, more, count = length - 1, more + 1, count - 1
    memcpy(word + length, more, count)
    return length + count


cdef size_t turn_to_least(uint8_t* word, size_t length) noexcept nogil:
    """Make a word the least of its cyclic permutations, and return its new length. It needs room
    for twice its letters."""
    cdef size_t k, start = 0, best = 0
    while length > 1 and word[start] ^ word[start + length - 1] == 1:
        start, length = start + 1, length - 2
    memmove(word, word + start, length)
    memcpy(word + length, word, length)
    for k in range(1, length):
        if memcmp(word + k, word + best, length) < 0:
            best = k
    memmove(word, word + best, length)
    return length


@cython.final
cdef class Sum:
    """A polynomial that starts as 0; if `cyclic`, its trace. After an `OverflowError` it is of no use."""

    cdef Buffer letters
    cdef Slot* slots
    cdef size_t size, used
    cdef bint cyclic

    def __init__(self, *, bint cyclic=False):
        self.cyclic = cyclic

    def __dealloc__(self):
        free(self.letters.data)
        free(self.slots)

    cdef int grow(self) except -1 nogil:
        """Move the terms that have not cancelled into a table with room for as many again."""
        cdef size_t k, place, used = 0, size = 16
        for k in range(self.size):
            used += self.slots[k].value != 0
        while size < 4 * used:
            size *= 2
        cdef Slot* slots = <Slot*>calloc(size, sizeof(Slot))
        if slots == NULL:
            with gil:
                raise MemoryError
        for k in range(self.size):
            if self.slots[k].value:
                place = self.slots[k].hash >> 20 & size - 1
                while slots[place].hash:
                    place = place + 1 & size - 1
                slots[place] = self.slots[k]
        free(self.slots)
        self.slots, self.size, self.used = slots, size, used
        return 0

    cdef int add_last(self, size_t start, int64_t value) except -1 nogil:
        """Add a term whose word is the letters from `start` on. They stay only if it is new."""
        if 2 * self.used >= self.size:
            self.grow()
        cdef const uint8_t* letters = self.letters.data
        cdef size_t k, length = self.letters.size - start
        cdef uint64_t hash = 1
        for k in range(length):
            hash = 33 * hash + letters[start + k]
        hash = (hash ^ hash >> 29) * 0x9E3779B97F4A7C15ULL
        hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15ULL | 1
        k = hash >> 20 & self.size - 1
        cdef Slot* slot = &self.slots[k]
        while slot.hash:
            if slot.hash == hash and slot.length == length and not memcmp(letters + slot.start, letters + start, length):
                slot.value, self.letters.size = slot.value + value, start
                if llabs(slot.value) > LARGEST_SUM:
                    with gil:
                        raise OverflowError
                return 0
            k = k + 1 & self.size - 1
            slot = &self.slots[k]
        slot.hash, slot.value, slot.start, slot.length = hash, value, start, length
        self.used += 1
        return 0

    def add_derivative(self, Terms polynomial not None, int variable, Terms velocity not None, int sign):
        """Add, or with the `sign` -1 subtract, the derivative if only this variable moves."""
        cdef const uint8_t* word
        cdef uint8_t* made
        cdef size_t i, j, k, length, middle, start, count
        cdef int is_inverse  # the derivative of 1/u is -1/u u' 1/u
        cdef int64_t factor
        with nogil:
            for i in range(<size_t>polynomial.values.shape[0]):
                word, length = polynomial.letters + polynomial.starts[i], polynomial.starts[i + 1] - polynomial.starts[i]
                for k in range(length):
                    if word[k] >> 1 != variable:
                        continue
                    is_inverse = word[k] & 1
                    factor = (-sign if is_inverse else sign) * polynomial.values[i]
                    for j in range(<size_t>velocity.values.shape[0]):
                        start, middle = self.letters.size, velocity.starts[j + 1] - velocity.starts[j]
                        made = extend(&self.letters, 2 * (length + middle + 1))
                        count = append(made, 0, word, k + is_inverse)
                        count = append(made, count, velocity.letters + velocity.starts[j], middle)
                        count = append(made, count, word + k + 1 - is_inverse, length - k - 1 + is_inverse)
                        self.letters.size = start + (turn_to_least(made, count) if self.cyclic else count)
                        self.add_last(start, factor * velocity.values[j])

    def is_zero(self, int64_t modulus):
        """Over the integers if `modulus` is 0."""
        cdef size_t k
        for k in range(self.size):
            if self.slots[k].value and (not modulus or self.slots[k].value % modulus):
                return False
        return True
