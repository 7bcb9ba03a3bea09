"""Splitting an identity into equations, one for each monomial: all of them, those of some unknowns,
or only those with one live term. `sources` are the sandwiches and steps whose terms are made.
"""

cimport cython
from cpython.unicode cimport PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free, llabs, qsort
from libc.string cimport memcpy

from lsss_bridge.plugin.native cimport POOL, Buffer, extend, leading_zeros, lowest_bit

import numpy as np

include "_words.pxi"
include "_reach.pxi"
include "_ends.pxi"

cdef int64_t ANY = 1LL << 62
cdef int64_t MOST_WORK_A_ROW = 20000
cdef int64_t MOST_FOLLOWERS = 8  # for each zero
cdef int64_t MOST_RIVALS = 4


@cython.final
cdef class _Walk:
    """A walk through the words of increasing unknowns, with three buffers for what it finds."""

    cdef Reach reach
    cdef Word word
    cdef int64_t component
    cdef Cursor cursor
    cdef Query query
    cdef Word[64] made
    cdef Buffer a, b, c

    def __init__(self, Reach reach):
        self.reach = reach

    def __dealloc__(self):
        free(self.query.found.data)
        free(self.a.data)
        free(self.b.data)
        free(self.c.data)


cdef inline void go_to(_Walk walk, int64_t unknown) noexcept nogil:
    cdef int64_t rank = quotient(unknown, walk.reach.components)
    walk.word = word_at(walk.reach.a, &walk.cursor, rank)
    walk.component = unknown - rank * walk.reach.components


cdef inline void adopt(_Walk walk, int64_t unknown) noexcept nogil:
    """Make the unknown at which the walk stands the searches' own."""
    walk.query.own, walk.query.own_component = unknown, walk.component
    walk.query.own_key = key_of(walk.reach.a, walk.word)


cdef inline int make(_Walk walk, int64_t source) noexcept nogil:
    return walk.reach.monomials(walk.word, walk.component, source, walk.made)


cdef inline int search(_Walk walk, Word m, int64_t others, int64_t most_work) except -1 nogil:
    walk.query.others, walk.query.most_work = others, walk.query.work + most_work
    return walk.reach.row(m, &walk.query)


cdef array(Buffer* buffer, dtype):
    cdef uint8_t[::1] result = np.empty(buffer.size, np.uint8)
    if buffer.size:
        memcpy(&result[0], buffer.data, buffer.size)
    return result.base.view(dtype)


def lone(
    Reach reach, const uint64_t[::1] live, const int64_t[::1] candidates, const int64_t[::1] sources,
    int growth, int64_t others, *, bint with_pool,
):
    """For each candidate, its code in an equation that holds no other live unknown, or 0; and
    the work done. A monomial must be longer than the word by `growth`. So many terms of
    other live unknowns are tolerated, in the hope that they cancel."""
    cdef _Walk walk = _Walk(reach)
    cdef int32_t[::1] codes = np.zeros(candidates.shape[0], np.int32)
    cdef Py_ssize_t i, g, k, count
    cdef Word m
    cdef Term* term
    walk.query.live = &live[0]
    with nogil:
        for i in range(candidates.shape[0]):
            go_to(walk, candidates[i])
            adopt(walk, candidates[i])
            walk.query.work += 2
            for g in range(sources.shape[0]):
                count = make(walk, sources[g])
                walk.query.work += count
                for k in range(count):
                    m = walk.made[k]
                    if m.length < walk.word.length + growth:
                        continue
                    if search(walk, m, others, MOST_WORK_A_ROW) or reach.merge(&walk.query) != 1:
                        continue
                    term = <Term*>walk.query.found.data
                    if term.unknown == candidates[i] and (with_pool or term.code < POOL) and not reach.is_exempt(m):
                        codes[i] = term.code
                        break
                if codes[i]:
                    break
    return codes.base, walk.query.work


cdef struct Follower:
    Word word
    int64_t component
    uint64_t cause  # the key of the monomial in whose equation it was left alone, or 0


cdef inline int64_t* slot_of(int64_t[::1] slots, int64_t unknown) noexcept nogil:
    """Where a hash set holds this unknown, or the -1 where it would. Its size is a power of 2."""
    cdef size_t last = slots.shape[0] - 1, k = <uint64_t>unknown * 0x9E3779B97F4A7C15ULL >> 32 & last
    while slots[k] != unknown and slots[k] >= 0:
        k = k + 1 & last
    return &slots[k]


def followers(Reach reach, const uint64_t[::1] live, const int64_t[::1] zeros, const int64_t[::1] sources):
    """These new zeros; then the unknowns that they leave alone in an equation, with a small integer
    coefficient; those that these leave alone; and so on, until there are some times as many."""
    cdef _Walk walk = _Walk(reach)
    cdef Py_ssize_t i, g, k, j, left, count = zeros.shape[0], room = MOST_FOLLOWERS * count + 1000
    cdef int64_t[::1] slots = np.full(1 << int(room + room // 4).bit_length(), -1, np.int64)
    cdef int64_t[::1] found = np.empty(room, np.int64)
    cdef Follower* queue = <Follower*>extend(&walk.a, room * sizeof(Follower))
    cdef Term* terms
    cdef Term* last = NULL
    cdef Word m
    walk.query.live = &live[0]
    with nogil:
        for i in range(count):
            go_to(walk, zeros[i])
            queue[i].word, queue[i].component, queue[i].cause = walk.word, walk.component, 0
            slot_of(slots, zeros[i])[0] = found[i] = zeros[i]
        i = 0
        while i < count:
            walk.word, walk.component = queue[i].word, queue[i].component
            adopt(walk, found[i])
            for g in range(sources.shape[0]):
                for k in range(make(walk, sources[g])):
                    m = walk.made[k]
                    if count == room or key_of(reach.a, m) == queue[i].cause or search(walk, m, MOST_RIVALS, MOST_WORK_A_ROW):
                        continue
                    terms, left = <Term*>walk.query.found.data, 0
                    for j in range(<Py_ssize_t>(walk.query.found.size // sizeof(Term))):
                        if terms[j].unknown != found[i] and slot_of(slots, terms[j].unknown)[0] < 0:
                            last, left = &terms[j], left + 1
                    if left == 1 and last.code < POOL and not reach.is_exempt(m):
                        slot_of(slots, last.unknown)[0] = found[count] = last.unknown
                        queue[count].word, queue[count].cause = word_of(last.bits, last.length), key_of(reach.a, m)
                        queue[count].component = last.unknown - quotient(last.unknown, reach.components) * reach.components
                        count += 1
            i += 1
    return found.base[:count]


cdef int32_t code_in_trace(_Walk walk, Word m, const int64_t[::1] sources) except? -1 nogil:
    """The coefficient of a monomial in the trace of the derivative of the walk's word."""
    cdef Word[64] made
    cdef Py_ssize_t g, k
    cdef int32_t code = 0
    cdef uint64_t least = least_rotation(walk.reach.a, m).bits
    for g in range(sources.shape[0]):
        for k in range(walk.reach.monomials(walk.word, 0, sources[g], made)):
            made[k] = trimmed(walk.reach.a, made[k])
            walk.query.work += 1
            if made[k].length == m.length and least_rotation(walk.reach.a, made[k]).bits == least:
                code = walk.reach.sum(code, walk.reach.code_of(sources[g])) if code else walk.reach.code_of(sources[g])
    return code


def lone_in_trace(
    Reach reach, const uint64_t[::1] live, const int64_t[::1] candidates, const int64_t[::1] sources,
    int growth, const int64_t[::1] growths, int shortest, *, bint with_pool,
):
    """As `lone`, modulo cyclic permutations, for all sources with their falling `growths`.

    Whatever a step changes in a monomial of at least the `shortest` length lies whole in that, or across
    the seam of it turned by half. So the searches in those two meet every word that can give it.
    """
    cdef _Walk walk = _Walk(reach)
    cdef int32_t[::1] codes = np.zeros(candidates.shape[0], np.int32)
    cdef Py_ssize_t i, g, k, count, reaching
    cdef int32_t code
    cdef bint has_rival
    cdef Word m
    walk.query.live, walk.query.cyclic = &live[0], True
    with nogil:
        for i in range(candidates.shape[0]):
            go_to(walk, candidates[i])
            adopt(walk, candidates[i])
            walk.query.work += 2
            for g in range(sources.shape[0]):
                if codes[i] or growths[g] < growth:
                    break
                count = make(walk, sources[g])
                walk.query.work += count
                for k in range(count):
                    m = trimmed(reach.a, walk.made[k])
                    if m.length < max(walk.word.length + growth, shortest) or search(walk, m, 0, MOST_WORK_A_ROW):
                        continue
                    walk.query.seam = reach.a.size * (m.length - m.length // 2)
                    has_rival = search(walk, rotated(reach.a, m, m.length // 2), 0, MOST_WORK_A_ROW)
                    walk.query.seam = 0
                    if has_rival:
                        continue
                    reaching = 0
                    while reaching < sources.shape[0] and growths[reaching] >= m.length - walk.word.length:
                        reaching += 1
                    code = code_in_trace(walk, m, sources[:reaching])
                    if code and (with_pool or code < POOL):
                        codes[i] = code
                        break
    return codes.base, walk.query.work


def terms(Reach reach, const int64_t[::1] unknowns, const int64_t[::1] sources, *, bint cyclic):
    """The key of the monomial, the place among `unknowns` and the code of every term."""
    cdef _Walk walk = _Walk(reach)
    cdef Py_ssize_t i, g, k
    cdef Word m
    with nogil:
        for i in range(unknowns.shape[0]):
            go_to(walk, unknowns[i])
            for g in range(sources.shape[0]):
                for k in range(make(walk, sources[g])):
                    m = least_rotation(reach.a, walk.made[k]) if cyclic else walk.made[k]
                    (<uint64_t*>extend(&walk.a, 8))[0] = key_of(reach.a, m)
                    (<int32_t*>extend(&walk.b, 4))[0] = <int32_t>i
                    (<int32_t*>extend(&walk.c, 4))[0] = reach.code_of(sources[g])
    return array(&walk.a, np.uint64), array(&walk.b, np.int32), array(&walk.c, np.int32)


cdef int put_row(_Walk walk) except -1 nogil:
    cdef Py_ssize_t k, count = walk.reach.merge(&walk.query)
    cdef int32_t* columns = <int32_t*>extend(&walk.b, 4 * count)
    cdef int32_t* codes = <int32_t*>extend(&walk.c, 4 * count)
    for k in range(count):
        columns[k] = <int32_t>(<Term*>walk.query.found.data)[k].unknown
        codes[k] = (<Term*>walk.query.found.data)[k].code
    if count:
        (<int64_t*>extend(&walk.a, 8))[0] = count
    return 0


cdef rows_of(_Walk walk):
    return array(&walk.a, np.int64), array(&walk.b, np.int32), array(&walk.c, np.int32)


def rows_by_key(
    Reach reach, const uint64_t[::1] keys, const int32_t[::1] columns, const int32_t[::1] codes,
    const int64_t[::1] order,
):
    """The lengths, columns and codes of the equations of terms whose keys `order` sorts."""
    cdef _Walk walk = _Walk(reach)
    cdef Py_ssize_t k
    cdef Term* term
    with nogil:
        for k in range(order.shape[0]):
            term = <Term*>extend(&walk.query.found, sizeof(Term))
            term.unknown, term.code = columns[order[k]], codes[order[k]]
            if k + 1 == order.shape[0] or keys[order[k + 1]] != keys[order[k]]:
                put_row(walk)
                walk.query.found.size = 0
    return rows_of(walk)


def rows_owned(Reach reach, int64_t start, int64_t stop, const int64_t[::1] sources):
    """The equations that belong to these unknowns: each does to the one that its search meets
    first. So every equation is made once, and none is held for another's sake."""
    cdef _Walk walk = _Walk(reach)
    cdef _Walk owned = _Walk(reach)
    cdef Py_ssize_t g, k, j, count
    cdef int64_t unknown
    cdef Word m
    walk.query.own = -1
    with nogil:
        for unknown in range(start, stop):
            go_to(walk, unknown)
            count = owned.a.size = 0
            for g in range(sources.shape[0]):
                for k in range(make(walk, sources[g])):
                    m = walk.made[k]
                    search(walk, m, 0, ANY)
                    if (<Term*>walk.query.found.data).unknown != unknown or reach.is_exempt(m):
                        continue
                    for j in range(count):
                        if (<uint64_t*>owned.a.data)[j] == key_of(reach.a, m):
                            break
                    else:
                        (<uint64_t*>extend(&owned.a, 8))[0], count = key_of(reach.a, m), count + 1
                        search(walk, m, ANY, ANY)
                        put_row(walk)
    return rows_of(walk)


def row_of(Reach reach, uint64_t bits, int length):
    """The columns and codes of one monomial's equation."""
    cdef _Walk walk = _Walk(reach)
    search(walk, word_of(bits, length), ANY, ANY)
    put_row(walk)
    return rows_of(walk)[1:]
