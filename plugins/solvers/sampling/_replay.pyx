"""Replaying a tape at many points, and the linear algebra of interpolation; see `_lanes.h`.

Residues are words from 0 to p - 1, for a prime of `PRIME_BITS` bits.
"""

from cpython.long cimport PyLong_FromUnsignedLongLong
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t, uintptr_t

from lsss_bridge.linalg._modular cimport ratio, times

import numpy as np

cdef extern from "_lanes.h" nogil:
    enum: LANES, LOAD, INVERT, STORE
    ctypedef struct Lanes:
        pass
    ctypedef struct Replay:
        const int32_t* program
        const int32_t* end
        Lanes* slots
        const uint64_t* numbers
        const uint64_t* points
        uint64_t* values
        int64_t variables, count, outputs
    ctypedef struct Lines:
        uint64_t* data
        const int64_t* rows
        const int64_t* starts
        const int64_t* lengths
        const uint64_t* nodes
        const uint64_t* scales
        Lanes* line
        int64_t width, lines
    ctypedef struct Matrices:
        const uint64_t* left
        const uint64_t* right
        uint64_t* result
        double* row
        Lanes* columns
        int64_t height, inner, width
    int lsss_level()
    int lsss_replay(const Replay* job, uint64_t p, int level)
    int lsss_transform(const Lines* job, uint64_t p, int level)
    int lsss_multiply(const Matrices* job, uint64_t p, int level)

PRIME_BITS = 48
BATCH = LANES
BEST_LEVEL = lsss_level()
cdef int _level = BEST_LEVEL


def use_level(int level):
    """For tests: 0 is without vector instructions, 1 is AVX2, and 2 is AVX-512."""
    global _level
    _level = min(level, BEST_LEVEL)


cdef Lanes* aligned(double[::1] room):
    return <Lanes*>(<uintptr_t>&room[0] + 63 & ~(<uintptr_t>63))


cdef room_for(Py_ssize_t count):
    return np.empty((count + 1) * LANES)


def last_uses(const int64_t[::1] starts, const int32_t[::1] operands, const int32_t[::1] wanted):
    """For each node that the `wanted` ones need, the last node that needs it, or itself; else -1."""
    cdef int64_t k, node
    result = np.full(len(starts) - 1, -1, np.int32)
    cdef int32_t[::1] last = result
    for k in range(len(wanted)):
        last[wanted[k]] = wanted[k]
    for node in range(len(last) - 1, -1, -1):
        for k in range(starts[node], starts[node + 1] if last[node] >= 0 else 0):
            last[operands[k]] = max(last[operands[k]], node)
    return result


def compiled(
    const int64_t[::1] starts, const int32_t[::1] operands, const int32_t[::1] wanted,
    int32_t[::1] last, const int32_t[::1] leaves,
):
    """The program for the `wanted` nodes, which increase, and its number of slots. A slot is used
    again once its node is done with. `leaves` has each leaf's number; `last` is used up."""
    cdef int64_t k, node, size = 3 * len(wanted), count, at = 0, stored = 0
    cdef int32_t slots = 0, spare = 0
    for node in range(len(last)):
        size += (last[node] >= 0) * (2 + max(starts[node + 1] - starts[node], 1))
    result = np.empty(size, np.int32)
    cdef int32_t[::1] program = result, slot = np.empty(len(last), np.int32), free = np.empty(len(last), np.int32)
    for node in range(len(last)):
        if last[node] < 0:
            continue
        count = starts[node + 1] - starts[node]
        program[at], program[at + 2] = count // 2 if count > 1 else INVERT if count else LOAD, leaves[node]
        for k in range(starts[node], starts[node + 1]):
            program[at + 2 + k - starts[node]] = slot[operands[k]]
            if last[operands[k]] == node:
                last[operands[k]], free[spare] = -1, slot[operands[k]]
                spare += 1
        if spare:
            spare -= 1
            slot[node] = free[spare]
        else:
            slot[node], slots = slots, slots + 1
        program[at + 1] = slot[node]
        at += 2 + max(count, 1)
        if stored < len(wanted) and wanted[stored] == node:
            program[at], program[at + 1], program[at + 2] = STORE, slot[node], stored
            at, stored = at + 3, stored + 1
        if last[node] == node:
            free[spare] = slot[node]
            spare += 1
    return result, slots


def replay(
    const int32_t[::1] program, Py_ssize_t slots, const uint64_t[::1] numbers,
    const uint64_t[:, ::1] points, uint64_t[:, ::1] values, uint64_t p,
):
    """Fill a row of `values` for each row of `points`. False if that takes a division by 0."""
    cdef bint is_defined
    room = room_for(slots)
    cdef Replay job = Replay(
        &program[0], &program[0] + len(program), aligned(room), &numbers[0], &points[0, 0],
        &values[0, 0], points.shape[1], points.shape[0], values.shape[1],
    )
    with nogil:
        is_defined = lsss_replay(&job, p, _level)
    return is_defined


def transform(
    uint64_t[:, ::1] data, const int64_t[::1] rows, const int64_t[::1] starts, const int64_t[::1] lengths,
    const uint64_t[::1] nodes, const uint64_t[::1] scales, uint64_t p,
):
    """In place, along each line of rows: without `nodes`, from values to their differences of each
    order; else from those, times `scales`, as Newton's form on these nodes, to its coefficients."""
    if not (len(lengths) and data.shape[1]):
        return
    room = room_for(lengths[0])
    cdef Lines job = Lines(&data[0, 0], &rows[0], &starts[0], &lengths[0], NULL, NULL, aligned(room), data.shape[1], len(lengths))
    if nodes is not None:
        job.nodes, job.scales = &nodes[0], &scales[0]
    with nogil:
        lsss_transform(&job, p, _level)


def product(const uint64_t[:, ::1] left, const uint64_t[:, ::1] right, uint64_t p):
    """The product of two matrices."""
    if left.shape[1] != right.shape[0] or not left.shape[1]:
        raise ValueError("the shapes do not fit")
    result = np.empty((left.shape[0], right.shape[1]), np.uint64)
    room = room_for(left.shape[1] + 1)
    cdef uint64_t[:, ::1] entries = result
    cdef double[::1] row = np.empty(left.size + 1)
    cdef Matrices job = Matrices(
        &left[0, 0], &right[0, 0], &entries[0, 0], &row[0], aligned(room), left.shape[0], left.shape[1], right.shape[1]
    )
    with nogil:
        lsss_multiply(&job, p, _level)
    return result


def scale_rows(uint64_t[:, ::1] data, const uint64_t[::1] factors, uint64_t p):
    """In place, multiply each row by its factor."""
    cdef Py_ssize_t r, k
    cdef uint64_t its_ratio
    for r in range(data.shape[0]):
        its_ratio = ratio(factors[r], p)
        for k in range(data.shape[1]):
            data[r, k] = times(data[r, k], factors[r], its_ratio, p)


def graded(const int64_t[::1] starts, const int32_t[::1] operands, int32_t variable):
    """Each node's degree in a variable, if each sum has that of its first product."""
    cdef int64_t node, count
    result = np.zeros(len(starts) - 1, np.int64)
    cdef int64_t[::1] degrees = result
    degrees[variable] = 1
    for node in range(len(degrees)):
        if (count := starts[node + 1] - starts[node]) == 1:
            degrees[node] = -degrees[operands[starts[node]]]
        elif count:
            degrees[node] = degrees[operands[starts[node]]] + degrees[operands[starts[node] + 1]]
    return result


def first_misfit(const int64_t[::1] starts, const int32_t[::1] operands, const int64_t[::1] degrees):
    """The first sum with a product of another degree, and the product's two nodes; or None."""
    cdef int64_t node, k
    for node in range(len(degrees)):
        for k in range(starts[node] + 2, starts[node + 1], 2):
            if degrees[operands[k]] + degrees[operands[k + 1]] != degrees[node]:
                return node, operands[k], operands[k + 1]


def integers(const uint64_t[:, ::1] limbs, const uint8_t[::1] negative):
    """The numbers with these magnitudes, lowest limb first, and signs."""
    cdef Py_ssize_t k, width = limbs.shape[1], size = 8 * width
    cdef uint64_t others
    cdef list result = []
    raw, from_bytes = np.asarray(limbs).astype("<u8", copy=False).tobytes(), int.from_bytes
    for k in range(limbs.shape[0]):
        others = 0
        for j in range(1, width):
            others |= limbs[k, j]
        number = from_bytes(raw[k * size : (k + 1) * size], "little") if others else PyLong_FromUnsignedLongLong(limbs[k, 0])
        result.append(-number if negative[k] else number)
    return result
