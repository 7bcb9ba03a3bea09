"""The reduced words up to a degree, ranked by length and then as in a dictionary."""

import numpy as np

cdef enum:
    CHUNK_BITS = 10


cdef const int64_t* first_of(const int64_t[::1] table):
    return &table[0]


cdef class Words:
    def __init__(self, inverses, int degree):
        """`inverses` holds each letter's inverse, or -1. The count of words must fit 63 bits."""
        cdef Alphabet* a = &self.alphabet
        a.letters, a.degree = len(inverses), degree
        a.size = max(int(a.letters - 1).bit_length(), 1)
        a.chunk, a.mask = max(CHUNK_BITS // a.size, 1), (1 << a.size) - 1
        a.ones = sum(int(1) << int(a.size) * k for k in range(63 // a.size))
        a.letter_of_bit = [bit // a.size for bit in range(64)]
        slots = 1 << a.size
        # may_follow[x, y]; the last row is for the start of a word
        may_follow = np.zeros((slots + 1, slots), np.int64)
        may_follow[:, :a.letters] = 1
        for letter, inverse in enumerate(inverses):
            if inverse >= 0:
                may_follow[letter, inverse] = 0
        endings, shorter = [np.ones(slots, np.int64)], [0, 1]
        for _ in range(degree):
            shorter.append(shorter[len(shorter) - 1] + int(may_follow[slots] @ endings[len(endings) - 1]))
            endings.append(may_follow[:slots] @ endings[len(endings) - 1])

        def chunk_ranks(chunks, before, count, after):
            """The words that these `count` letters pass over, with `after` letters to follow."""
            result = np.zeros(len(chunks), np.int64)
            for k in reversed(range(count)):
                ways, letter = may_follow * endings[after + k], chunks >> a.size * k & slots - 1
                result += (np.cumsum(ways, axis=1) - ways)[before, letter]
                before = letter
            return result

        bits, chunk = a.chunk * a.size, a.chunk
        short, long = np.arange(1 << bits), np.arange(slots << bits)
        first = [
            shorter[n] + chunk_ranks(short, slots, n and (n - 1) % chunk + 1, n and (n - 1) // chunk * chunk)
            for n in range(degree + 1)
        ]
        later = [chunk_ranks(long, long >> bits, chunk, after) for after in range(0, degree - chunk, chunk)]
        self.tables = (
            np.array(inverses, np.int32), np.array(shorter, np.int64),
            np.array(endings)[:, :a.letters].flatten(), np.concatenate(first), np.concatenate([*later, short]),
        )
        cdef const int32_t[::1] view = self.tables[0]
        a.inverses, a.shorter, a.endings = &view[0], first_of(self.tables[1]), first_of(self.tables[2])
        a.first_chunks, a.later_chunks = first_of(self.tables[3]), first_of(self.tables[4])

    def __reduce__(self):
        return Words, (self.tables[0].tolist(), self.alphabet.degree)

    def keys(self, const int64_t[::1] ranks):
        cdef uint64_t[::1] result = np.empty(ranks.shape[0], np.uint64)
        cdef Py_ssize_t k
        cdef Word w = word_of(0, 0)
        with nogil:
            for k in range(ranks.shape[0]):
                w = moved(&self.alphabet, w, ranks[k - 1] if k else 0, ranks[k])
                result[k] = key_of(&self.alphabet, w)
        return result.base

    def cyclic(self, int64_t start, int64_t stop):
        """Of these ranks, those whose word is the least of its cyclic permutations."""
        cdef int64_t[::1] result = np.empty(stop - start, np.int64)
        cdef Alphabet* a = &self.alphabet
        cdef int64_t rank, count = 0
        cdef Word w = word_of(0, 0)
        with nogil:
            for rank in range(start, stop):
                w = moved(a, w, rank - 1 if rank > start else 0, rank)
                result[count] = rank
                count += key_of(a, least_rotation(a, w)) == key_of(a, w)
        return result.base[:count].copy()
