# Reduced words in one machine integer: `size` bits a letter, the first letter in the highest bits.
# A word's rank is its place among all up to a degree, by length and then as in a dictionary.

cdef struct Word:
    uint64_t bits
    int length

cdef struct Alphabet:
    int size  # bits a letter
    int letters
    int degree  # of the longest word that has a rank
    int chunk  # letters that one look into a table ranks
    int tail  # letters that one look into a table gives for a rank
    uint64_t mask  # of one letter
    uint64_t ones  # the lowest bit of every letter
    unsigned char[64] letter_of_bit
    const int64_t* inverses  # -1 for a letter that has none
    const int64_t* shorter  # how many words are shorter than each length
    const int64_t* endings  # by length and letter: the ways to go on after that letter
    const int64_t* first_chunks  # by the word's length and the chunk
    const int64_t* later_chunks  # by the place from the end, and the chunk with the letter before
    const int64_t* tails  # all ways to go on after the first letter, then after the second, ...
    const int64_t* tail_starts

cdef struct Cursor:  # the words of the ranks from `start` to `stop`, which differ only in their tails
    int64_t start, stop
    Word head  # with 0 in the place of the tail
    const int64_t* tails


cdef inline Word word_of(uint64_t bits, int length) noexcept nogil:
    cdef Word result
    result.bits, result.length = bits, length
    return result


cdef inline int letter_at(const Alphabet* a, Word w, int from_end) noexcept nogil:
    return <int>(w.bits >> a.size * from_end & a.mask)


cdef inline Word tail(const Alphabet* a, Word w, int count) noexcept nogil:
    return word_of(w.bits & (1ULL << a.size * count) - 1, count)


cdef inline Word without_tail(const Alphabet* a, Word w, int count) noexcept nogil:
    return word_of(w.bits >> a.size * count, w.length - count)


cdef inline Word glued(const Alphabet* a, Word left, Word right) noexcept nogil:
    return word_of(left.bits << a.size * right.length | right.bits, left.length + right.length)


cdef inline bint cancel(const Alphabet* a, Word left, Word right) noexcept nogil:
    if not (left.length and right.length):
        return False
    return a.inverses[left.bits & a.mask] == letter_at(a, right, right.length - 1)


cdef inline Word times(const Alphabet* a, Word left, Word right) noexcept nogil:
    while cancel(a, left, right):
        left, right = without_tail(a, left, 1), tail(a, right, right.length - 1)
    return glued(a, left, right)


cdef inline int common_start(const Alphabet* a, Word x, Word y) noexcept nogil:
    """With how many letters both words begin."""
    cdef uint64_t differs = x.bits << 1 << 63 - a.size * x.length ^ y.bits << 1 << 63 - a.size * y.length
    return min(<int>a.letter_of_bit[leading_zeros(differs | 1)], min(x.length, y.length))


cdef inline int common_end(const Alphabet* a, Word x, Word y) noexcept nogil:
    return a.letter_of_bit[lowest_bit(x.bits ^ y.bits | 1ULL << a.size * min(x.length, y.length))]


cdef inline uint64_t key_of(const Alphabet* a, Word w) noexcept nogil:
    """A number for any word that fits, also beyond the degree; keys are ordered as ranks are."""
    return 1ULL << a.size * w.length | w.bits


cdef inline uint64_t places_of(const Alphabet* a, Word w, uint64_t letter) noexcept nogil:
    """The lowest bit of each place at which this letter stands."""
    cdef uint64_t differs = w.bits ^ letter * a.ones, any_bit = differs
    cdef int k
    for k in range(1, a.size):
        any_bit |= differs >> k
    return ~any_bit & a.ones & (1ULL << a.size * w.length) - 1


cdef inline int64_t rank_of(const Alphabet* a, Word w) noexcept nogil:
    cdef int bits = a.chunk * a.size, rest = w.length
    cdef const int64_t* table = a.later_chunks
    cdef int64_t rank = 0
    while rest > a.chunk:
        rank += table[w.bits & (1ULL << bits + a.size) - 1]
        table, w.bits, rest = table + (1 << bits + a.size), w.bits >> bits, rest - a.chunk
    return rank + a.first_chunks[(w.length << bits) + w.bits]


cdef void seek(const Alphabet* a, Cursor* cursor, int64_t rank) noexcept nogil:
    cdef Word w = word_of(0, a.degree)
    cdef int rest, letter = 0, barred = -1
    while a.shorter[w.length] > rank:
        w.length -= 1
    cdef int left_out = a.tail if w.length > a.tail else 0
    cdef int64_t offset = rank - a.shorter[w.length]
    for rest in range(w.length - 1, left_out - 1, -1):
        letter = barred == 0
        while offset >= a.endings[rest * a.letters + letter]:
            offset -= a.endings[rest * a.letters + letter]
            letter += 1 + (letter + 1 == barred)
        w.bits, barred = w.bits << a.size | letter, a.inverses[letter]
    cursor.head, cursor.start = word_of(w.bits << a.size * left_out, w.length), rank - offset
    cursor.stop = cursor.start + a.endings[left_out * a.letters + letter]
    cursor.tails = a.tails + (a.tail_starts[letter] if left_out else 0)  # the first of all is 0


cdef inline Word word_at(const Alphabet* a, Cursor* cursor, int64_t rank) noexcept nogil:
    """The word of a rank; quickest near the last one."""
    if not cursor.start <= rank < cursor.stop:
        seek(a, cursor, rank)
    return word_of(cursor.head.bits | cursor.tails[rank - cursor.start], cursor.head.length)


cdef inline Cursor nowhere() noexcept nogil:
    cdef Cursor cursor
    cursor.start = cursor.stop = 0
    cursor.head, cursor.tails = word_of(0, 0), NULL
    return cursor


cdef inline int64_t quotient(int64_t unknown, int64_t components) noexcept nogil:
    """The rank of an unknown's word. A division takes longer than much that is done with a word."""
    return unknown >> components - 1 if components <= 2 else unknown // components


cdef inline Word trimmed(const Alphabet* a, Word w) noexcept nogil:
    while w.length > 1 and cancel(a, w, w):
        w = without_tail(a, tail(a, w, w.length - 1), 1)
    return w


cdef inline Word rotated(const Alphabet* a, Word w, int count) noexcept nogil:
    return glued(a, tail(a, w, count), without_tail(a, w, count))


cdef inline Word least_rotation(const Alphabet* a, Word w) noexcept nogil:
    """The least cyclic permutation of the word that is left once its two ends have cancelled."""
    w = trimmed(a, w)
    cdef int whole = a.size * w.length
    cdef uint64_t mask = (1ULL << whole) - 1, least = w.bits, left = w.bits, right = w.bits
    for _ in range(w.length // 2):  # both ways at once, as each step waits for the last
        left = (left << a.size | left >> whole - a.size) & mask
        right = (right >> a.size | right << whole - a.size) & mask
        least = min(least, min(left, right))
    return word_of(least, w.length)


cdef inline bint is_least(const Alphabet* a, Word w) noexcept nogil:
    cdef int k
    for k in range(w.length - 1, 0, -1):
        if rotated(a, w, k).bits < w.bits:
            return False
    return w.length < 2 or not cancel(a, w, w)


cdef bint may_begin_least(const Alphabet* a, Word w) noexcept nogil:
    """Whether a word that begins so can be the least of its cyclic permutations."""
    cdef int k
    for k in range(1, w.length):
        if tail(a, w, k).bits < without_tail(a, w, w.length - k).bits:
            return False
    return True


cdef inline Word mapped(const Alphabet* a, Word w, const int64_t* chunks, bint reverse) noexcept nogil:
    """The word with each chunk replaced as the table says; if `reverse`, in the opposite order."""
    cdef int done = 0, bits = a.chunk * a.size, whole = w.length * a.size
    cdef uint64_t chunk, result = 0
    while done < whole:
        chunk = chunks[w.bits >> done & (1ULL << bits) - 1]
        if not reverse:
            result |= chunk << done
        elif done + bits <= whole:
            result |= chunk << whole - done - bits
        else:
            result |= chunk >> done + bits - whole
        done += bits
    return word_of(result & (1ULL << whole) - 1, w.length)


cdef const int64_t* first_of(const int64_t[::1] table):
    return &table[0]


cdef class RankedWords:
    cdef Alphabet alphabet
    cdef object tables

    def __init__(self, int size, int degree, int chunk, int tail_length, tables):
        """The `tables` are those of an `Alphabet`, in its order."""
        cdef Alphabet* a = &self.alphabet
        self.tables = inverses, shorter, endings, first_chunks, later_chunks, tails, tail_starts = tables
        a.tail, a.tails, a.tail_starts = tail_length, first_of(tails), first_of(tail_starts)
        a.size, a.letters, a.degree, a.chunk, a.mask = size, len(inverses), degree, chunk, (1 << size) - 1
        a.inverses, a.shorter, a.endings = first_of(inverses), first_of(shorter), first_of(endings)
        a.first_chunks, a.later_chunks = first_of(first_chunks), first_of(later_chunks)
        cdef int bit
        for bit in range(64):
            a.letter_of_bit[bit] = bit // size
            if bit % size == 0 and bit + size < 64:
                a.ones |= 1ULL << bit

    def spelt(self, const int64_t[::1] ranks, str letters):
        """The word of each rank in these letters; quickest if the ranks increase in small steps."""
        cdef Py_UCS4[64] text
        cdef Py_ssize_t k
        cdef int j
        cdef Word w
        cdef Cursor cursor = nowhere()
        cdef list result = []
        for k in range(ranks.shape[0]):
            w = word_at(&self.alphabet, &cursor, ranks[k])
            for j in range(w.length):
                text[j] = letters[letter_at(&self.alphabet, w, w.length - 1 - j)]
            result.append(PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, text, w.length))
        return result

    def are_repeated(self, const int64_t[::1] ranks):
        """For each of these rising ranks, whether its word has the trace of an earlier one."""
        cdef uint8_t[::1] result = np.empty(ranks.shape[0], np.uint8)
        cdef const Alphabet* a = &self.alphabet
        cdef Py_ssize_t k
        cdef Cursor cursor = nowhere()
        cdef bint is_hopeless = False
        with nogil:
            for k in range(ranks.shape[0]):
                if not cursor.start <= ranks[k] < cursor.stop:
                    seek(a, &cursor, ranks[k])
                    is_hopeless = cursor.head.length > a.tail and not may_begin_least(a, without_tail(a, cursor.head, a.tail))
                result[k] = is_hopeless or not is_least(a, word_at(a, &cursor, ranks[k]))
        return result.base.view(np.bool_)

    def images(
        self, const int64_t[::1] unknowns, const int64_t[::1] components, const int64_t[::1] letters,
        *, bint reverse, bint cyclic,
    ):
        """What the unknowns become if component and letter `k` become the `k`-th of these."""
        cdef const Alphabet* a = &self.alphabet
        cdef int64_t[::1] result = np.empty(unknowns.shape[0], np.int64)
        cdef int64_t[1024] chunks
        cdef int64_t rank, count = components.shape[0]
        cdef Py_ssize_t k
        cdef int j, letter
        cdef Word w
        cdef Cursor cursor = nowhere()
        with nogil:
            for k in range(1 << a.chunk * a.size):
                chunks[k] = 0
                for j in range(a.chunk):
                    letter = min(letter_at(a, word_of(k, a.chunk), j), a.letters - 1)
                    chunks[k] |= letters[letter] << a.size * (a.chunk - 1 - j if reverse else j)
            for k in range(unknowns.shape[0]):
                rank = quotient(unknowns[k], count)
                w = mapped(a, word_at(a, &cursor, rank), chunks, reverse)
                result[k] = rank_of(a, least_rotation(a, w) if cyclic else w) * count + components[unknowns[k] - rank * count]
        return result.base
