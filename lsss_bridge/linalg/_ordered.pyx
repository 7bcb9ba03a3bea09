"""Gauss-Jordan elimination modulo a prime below 2^63, in which the highest column is the pivot.

Each pivot has a rule: its value in columns that were free when the rule was last used. A rule is
brought up to date only when it is used again, so rules that nothing asks for cost nothing more,
and the others are as short as they can be. That suits systems of recurrences, such as those of
integration by parts, taken from the simplest equation up.
"""

cimport cython
from cpython.buffer cimport PyBUF_READ
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcpy, memset

from lsss_bridge.base._native cimport Buffer, extend
from lsss_bridge.linalg._modular cimport Pointers, inverse, plus, pointers, ratio, times

import numpy as np

include "_tape.pxi"


cdef struct Term:
    uint64_t value
    int32_t column
    int32_t node  # on the tape, if there is one

cdef struct Rule:
    Term* terms
    int32_t size
    int32_t version  # in the history; 0 while the column is free
    int32_t as_of  # the rank when it last held only free columns

cdef struct Sum:  # of one column, while a row is being reduced
    uint64_t value
    int32_t last  # its latest `Product`; -1 if there is no tape, and -2 if the column is not met

cdef struct Product:
    int32_t left, right, before

cdef struct Step:  # version `target` of a rule takes `factor` times a version, or times row `~source`
    uint64_t factor
    int32_t target, source

cdef struct Visit:
    int32_t column, next


@cython.final
cdef class Elimination:
    """With a `tape`, every operation is recorded there. With `history`, `sources` can be asked."""

    cdef uint64_t _p
    cdef Tape _tape
    cdef bint _has_history
    cdef Rule* _rules
    cdef Sum* _sums
    cdef int32_t* _met
    cdef unsigned char* _is_pivot
    cdef int32_t _width, _versions
    cdef Buffer _row, _result, _products, _operands, _steps, _visits, _pivots
    cdef readonly int32_t rank
    cdef readonly int64_t work
    """The number of products so far."""
    cdef readonly uint64_t minor
    """The product of the pivots."""

    def __init__(self, int32_t width, uint64_t prime, Tape tape=None, bint history=False):
        cdef int32_t k
        self._p, self._tape, self._has_history, self.minor = prime, tape, history, 1
        self._rules, self._sums = <Rule*>calloc(width + 1, sizeof(Rule)), <Sum*>calloc(width + 1, sizeof(Sum))
        self._met, self._is_pivot = <int32_t*>calloc(width + 1, 4), <unsigned char*>calloc(width + 1, 1)
        if not (self._rules and self._sums and self._met and self._is_pivot):
            raise MemoryError
        self._width = width
        for k in range(width):
            self._sums[k].last = -2

    def __dealloc__(self):
        cdef int32_t k
        for k in range(self._width):
            free(self._rules[k].terms)
        free(self._rules)
        free(self._sums)
        free(self._met)
        free(self._is_pivot)
        free(self._row.data)
        free(self._result.data)
        free(self._products.data)
        free(self._operands.data)
        free(self._steps.data)
        free(self._visits.data)
        free(self._pivots.data)

    cdef int _reduce(self, const Term* terms, int32_t size) except -1:
        """Put the rules, which are up to date, into these terms. The nonzero ones go to `_result`."""
        cdef Term own = Term(1, 0, ONE)
        cdef const Term* others
        cdef Sum* total
        cdef Product* product
        cdef Term* result
        cdef int32_t* met = self._met
        cdef int32_t j, k, length, count = 0, products = 0
        cdef uint64_t factor, its_ratio, p = self._p
        cdef bint records = self._tape is not None
        self._products.size = self._result.size = 0
        for k in range(size):
            own.column, factor = terms[k].column, terms[k].value
            if self._is_pivot[own.column]:
                others, length = self._rules[own.column].terms, self._rules[own.column].size
                its_ratio = ratio(factor, p)
            else:
                others, length, its_ratio = &own, 1, 0
            self.work += length
            if records:
                product = <Product*>extend(&self._products, length * sizeof(Product))
            for j in range(length):
                total = self._sums + others[j].column
                met[count] = others[j].column
                count += total.last == -2
                total.value = plus(total.value, times(others[j].value, factor, its_ratio, p), p)
                if records:
                    product[j] = Product(terms[k].node, others[j].node, total.last)
                    total.last, products = products, products + 1
                else:
                    total.last = -1
        result, length = <Term*>extend(&self._result, count * sizeof(Term)), 0
        for k in range(count):
            total = self._sums + met[k]
            if total.value:
                result[length] = Term(total.value, met[k], self._recorded(total) if records else 0)
                length += 1
            total.value, total.last = 0, -2
        return length

    cdef int32_t _recorded(self, const Sum* total) except -1:
        cdef const Product* products = <Product*>self._products.data
        cdef int32_t* pair
        cdef int32_t k = total.last
        if products[k].before < 0 and products[k].right == ONE:
            return products[k].left
        self._operands.size = 0
        while k >= 0:
            pair = <int32_t*>extend(&self._operands, 8)
            pair[0], pair[1], k = products[k].left, products[k].right, products[k].before
        return self._tape._node(total.value, <int32_t*>self._operands.data, self._operands.size >> 2)

    cdef int _define(self, int32_t column, int32_t size) except -1:
        """The first terms of `_result` become the column's rule."""
        cdef Rule* rule = self._rules + column
        cdef void* terms = realloc(rule.terms, size * sizeof(Term) + 1)
        if terms == NULL:
            raise MemoryError
        rule.terms, rule.size, rule.as_of = <Term*>memcpy(terms, self._result.data, size * sizeof(Term)), size, self.rank
        return 0

    cdef int _note(self, int32_t column, int32_t source, uint64_t scale, const Term* terms, int32_t size, uint64_t factor) except -1:
        """The column's rule is now `scale` times `source`, plus `factor` times the rules in `terms`."""
        cdef int32_t k
        cdef uint64_t its_ratio = ratio(factor, self._p)
        if self._versions == 0x7FFFFFFF:
            raise MemoryError
        self._versions += 1
        (<Step*>extend(&self._steps, sizeof(Step)))[0] = Step(scale, self._versions, source)
        for k in range(size):
            if self._is_pivot[terms[k].column]:
                (<Step*>extend(&self._steps, sizeof(Step)))[0] = Step(
                    times(terms[k].value, factor, its_ratio, self._p), self._versions, self._rules[terms[k].column].version
                )
        self._rules[column].version = self._versions
        return 0

    cdef int _update(self, int32_t column) except -1:
        """Bring a pivot's rule up to date, after those that it holds."""
        cdef Visit* visit
        cdef Rule* rule
        cdef int32_t k, other
        cdef bint is_stale
        if self._rules[column].as_of == self.rank:
            return 0
        self._visits.size = 0
        (<Visit*>extend(&self._visits, sizeof(Visit)))[0] = Visit(column, 0)
        while self._visits.size:
            visit = <Visit*>(self._visits.data + self._visits.size) - 1
            rule, is_stale = self._rules + visit.column, visit.next > 0
            for k in range(visit.next, rule.size):
                other = rule.terms[k].column
                if self._is_pivot[other]:
                    is_stale = True
                    if self._rules[other].as_of != self.rank:
                        visit.next = k + 1
                        (<Visit*>extend(&self._visits, sizeof(Visit)))[0] = Visit(other, 0)
                        break
            else:
                if is_stale:
                    if self._has_history:
                        self._note(visit.column, rule.version, 1, rule.terms, rule.size, 1)
                    self._define(visit.column, self._reduce(rule.terms, rule.size))
                rule.as_of = self.rank
                self._visits.size -= sizeof(Visit)
        return 0

    cdef int32_t _add(self, const Term* row, int32_t length, int32_t number) except -2:
        cdef int32_t k, size, best = 0
        cdef int32_t pair[2]
        cdef uint64_t factor, its_ratio, p = self._p
        cdef Term pivot
        cdef Term* terms
        for k in range(length):
            if self._is_pivot[row[k].column]:
                self._update(row[k].column)
        if not (size := self._reduce(row, length)):
            return -1
        terms = <Term*>self._result.data
        for k in range(size):
            best = k if terms[k].column > terms[best].column else best
        size -= 1
        pivot, terms[best] = terms[best], terms[size]
        factor = p - inverse(pivot.value, p)
        its_ratio = ratio(factor, p)
        for k in range(size):
            terms[k].value = times(terms[k].value, factor, its_ratio, p)
        if self._tape is not None:
            pair[1] = self._tape._node(factor, &pivot.node, 1)
            (<int32_t*>extend(&self._pivots, 4))[0] = pivot.node
            for k in range(size):
                pair[0] = terms[k].node
                terms[k].node = self._tape._node(terms[k].value, pair, 2)
        if self._has_history:
            self._note(pivot.column, ~number, p - factor, row, length, factor)
        self.rank, self.minor = self.rank + 1, times(self.minor, pivot.value, ratio(pivot.value, p), p)
        self._define(pivot.column, size)
        self._is_pivot[pivot.column] = True
        return pivot.column

    def add(self, rows, const int32_t[::1] nodes, int32_t[::1] pivots, int32_t start, int64_t until):
        """Take the rows from `start` on, until `work` has reached `until`; return the next row.

        `pivots` gets the pivot of each, or -1 if it follows from those before. `nodes` has one for
        each term, if there is a tape.
        """
        cdef Pointers given = pointers(rows)
        cdef int32_t r, k, length, count = len(rows)
        cdef int64_t at
        cdef Term* row
        for r in range(start, count):
            if self.work >= until:
                return r
            self._row.size, at, length = 0, given.indptr[r], given.indptr[r + 1] - given.indptr[r]
            row = <Term*>extend(&self._row, length * sizeof(Term))
            for k in range(length):
                row[k] = Term(given.codes[at + k], given.columns[at + k], 0 if nodes is None else nodes[at + k])
            pivots[r] = self._add(row, length, r)
        return count

    def rules(self, const int32_t[::1] pivots):
        """The values of these pivots in the free columns: `indptr`, columns, residues and nodes."""
        cdef Py_ssize_t k, count = len(pivots)
        cdef Rule* rule
        indptr = np.zeros(count + 1, np.int64)
        cdef int64_t[::1] starts = indptr
        for k in range(count):
            self._update(pivots[k])
            starts[k + 1] = starts[k] + self._rules[pivots[k]].size
        terms = np.empty(starts[count], [("value", "u8"), ("column", "i4"), ("node", "i4")])
        cdef unsigned char[::1] raw = terms.view(np.uint8)
        for k in range(count):
            rule = self._rules + pivots[k]
            if rule.size:
                memcpy(&raw[starts[k] * sizeof(Term)], rule.terms, rule.size * sizeof(Term))
        return indptr, terms["column"].copy(), terms["value"].copy(), terms["node"].copy()

    def vanish(self, const int32_t[::1] pivots):
        """How many of these pivots have the value 0."""
        cdef Py_ssize_t k, count = 0
        for k in range(len(pivots)):
            self._update(pivots[k])
            count += self._rules[pivots[k]].size == 0
        return count

    def pivot_nodes(self):
        """The nodes of all that was divided by. Their product is a minor, up to its sign."""
        return [(<int32_t*>self._pivots.data)[k] for k in range(self._pivots.size >> 2)]

    def sources(self, const int32_t[::1] pivots, const uint64_t[::1] weights, Py_ssize_t rows):
        """The multiple of each row in the sum of `weights` times `pivot - its rule`."""
        cdef Py_ssize_t k
        cdef uint64_t weight, p = self._p
        cdef uint64_t* target
        cdef const Step* step
        for k in range(len(pivots)):
            self._update(pivots[k])
        cdef uint64_t[::1] versions = np.zeros(self._versions + 1, np.uint64)
        result = np.zeros(rows, np.uint64)
        cdef uint64_t[::1] multiples = result
        for k in range(len(pivots)):
            versions[self._rules[pivots[k]].version] = weights[k]
        for k in range(self._steps.size // sizeof(Step) - 1, -1, -1):
            step = <Step*>self._steps.data + k
            if weight := versions[step.target]:
                target = &versions[step.source] if step.source >= 0 else &multiples[~step.source]
                target[0] = plus(target[0], times(step.factor, weight, ratio(weight, p), p), p)
        return result
