# The loops of `shortcuts/ends.py`. `classes[component, length - shortest, start, end]` is 0 where all such
# unknowns vanish, 1 where that is open, and 2 where it is to stay open.

cdef struct Shift:  # one end of a word becomes one of those from `low` to `high`
    int64_t low, high, growth


cdef inline bint any_open(const uint8_t* table, Py_ssize_t width, const Shift* start, const Shift* end) noexcept nogil:
    cdef Py_ssize_t i, j
    for i in range(start.low, start.high):
        for j in range(end.low, end.high):
            if table[i * width + j]:
                return True
    return False


def close_lone(
    uint8_t[:, :, :, ::1] classes, Py_ssize_t component, const int64_t[::1] rivals,
    const int64_t[:, :, ::1] starts, const int64_t[:, :, ::1] ends,
):
    """Close, and count, the classes of a component whose rivals in one equation all vanish.

    Rival `r` has the component `rivals[r]`, and the `Shift`s `starts[r]` and `ends[r]`.
    """
    cdef Py_ssize_t n, i, j, r, length, closed = 0, lengths = classes.shape[1], width = classes.shape[2]
    cdef const Shift* start
    cdef const Shift* end
    with nogil:
        for n in range(lengths - 1, -1, -1):
            for i in range(width):
                for j in range(width):
                    if classes[component, n, i, j] != 1:
                        continue
                    for r in range(rivals.shape[0]):
                        start, end = <const Shift*>&starts[r, i, 0], <const Shift*>&ends[r, j, 0]
                        length = n + start.growth + end.growth
                        if length < 0 or length < lengths and any_open(&classes[rivals[r], length, 0, 0], width, start, end):
                            break
                    else:
                        classes[component, n, i, j], closed = 0, closed + 1
    return closed


def are_closed(
    RankedWords words, const int64_t[::1] unknowns, const uint8_t[:, :, :, ::1] classes, int count,
    const int64_t[::1] starts, const int64_t[::1] ends,
):
    """For each unknown, whether its class vanishes. `starts` and `ends` give the place of the first
    and the last `count` letters, by their bits."""
    cdef const Alphabet* a = &words.alphabet
    cdef uint8_t[::1] result = np.empty(unknowns.shape[0], np.uint8)
    cdef int64_t rank, components = classes.shape[0], shortest = a.degree + 1 - classes.shape[1]
    cdef Py_ssize_t k
    cdef Word w
    cdef Cursor cursor = nowhere()
    with nogil:
        for k in range(unknowns.shape[0]):
            rank = quotient(unknowns[k], components)
            w = word_at(a, &cursor, rank)
            result[k] = w.length >= shortest and not classes[
                unknowns[k] - rank * components,
                w.length - shortest,
                starts[without_tail(a, w, w.length - count).bits],
                ends[tail(a, w, count).bits],
            ]
    return result.base.view(np.bool_)
