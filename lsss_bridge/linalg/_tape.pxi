# A straight-line program, recorded together with its values at one random point modulo a prime.

cdef enum:
    ONE = 0
    MINUS_ONE = 1
    LITERAL = 1 << 16  # a value of smaller magnitude is taken to be that integer everywhere


@cython.final
cdef class Tape:
    """Node `k` has the operands `starts[k]:starts[k + 1]`, which are earlier nodes. With none it
    is a leaf; with one, `x`, it is `-1/x`; with `a, b, c, d, ...` it is `a*b + c*d + ...`.

    Two nodes that are equal at the point are almost surely the same function, so no value is
    recorded twice. That removes most steps of an elimination, however they came about.
    """

    cdef readonly uint64_t prime
    cdef readonly dict numbers
    """The rational number that each leaf is, unless it is a variable."""
    cdef Buffer _values, _starts, _operands
    cdef int32_t* _table
    cdef size_t _mask
    cdef int32_t _count

    def __init__(self, prime):
        self.prime, self.numbers, self._mask = prime, {}, 0
        (<int64_t*>extend(&self._starts, 8))[0] = 0
        extend(&self._operands, 0)
        self._rehash(1024)
        self.leaf(1, 1)
        self.leaf(prime - 1, -1)

    def __dealloc__(self):
        free(self._values.data)
        free(self._starts.data)
        free(self._operands.data)
        free(self._table)

    def __len__(self):
        return self._count

    cdef inline uint64_t _value(self, int32_t node) noexcept:
        return (<uint64_t*>self._values.data)[node]

    cdef inline int32_t* _place(self, uint64_t value) noexcept:
        """Where the node of this value is in the hash table, or -1 stands in for it."""
        cdef size_t at = value * 0x9E3779B97F4A7C15ULL >> 32 & self._mask
        while self._table[at] >= 0 and self._value(self._table[at]) != value:
            at = at + 1 & self._mask
        return self._table + at

    cdef int _rehash(self, size_t size) except -1:
        cdef int32_t node
        cdef int32_t* table = <int32_t*>malloc(4 * size) if size >> 31 == 0 else NULL
        if table == NULL:
            raise MemoryError
        free(self._table)
        self._table, self._mask = <int32_t*>memset(table, 255, 4 * size), size - 1
        for node in range(self._count):
            self._place(self._value(node))[0] = node
        return 0

    cdef int32_t _new(self, uint64_t value, const int32_t* operands, size_t count) except -1:
        if count:
            memcpy(extend(&self._operands, 4 * count), operands, 4 * count)
        (<int64_t*>extend(&self._starts, 8))[0] = self._operands.size >> 2
        (<uint64_t*>extend(&self._values, 8))[0] = value
        self._place(value)[0] = self._count
        self._count += 1
        if <size_t>self._count > self._mask >> 1:
            self._rehash(2 * (self._mask + 1))
        return self._count - 1

    cdef int32_t _node(self, uint64_t value, const int32_t* operands, size_t count) except -1:
        """A node with this value: an old one, the negative of one, or else from these operands."""
        cdef int32_t negated[2]
        cdef int32_t node = self._place(value)[0]
        if node >= 0:
            return node
        if value < LITERAL or self.prime - value < LITERAL:
            return self.leaf(value, <int64_t>(value if value < LITERAL else value - self.prime))
        negated[0], negated[1] = MINUS_ONE, self._place(self.prime - value)[0]
        if negated[1] >= 0:
            return self._new(value, negated, 2)
        return self._new(value, operands, count)

    cpdef int32_t leaf(self, uint64_t value, number) except -1:
        """A number with this residue, or for None a variable with this value at the point."""
        cdef int32_t node = self._place(value)[0]
        if node < 0:
            node = self._new(value, NULL, 0)
            if number is not None:
                self.numbers[node] = number
        return node

    cpdef int32_t minus_inverse(self, int32_t node) except -1:
        if not self.value(node):
            raise ZeroDivisionError
        return self._node(self.prime - inverse(self._value(node), self.prime), &node, 1)

    def products(self, operands):
        """The node `a*b + c*d + ...` for the nodes `a, b, c, d, ...`."""
        cdef Buffer held = Buffer(NULL, 0, 0)
        cdef uint64_t total = 0, factor, p = self.prime
        cdef Py_ssize_t k, count = len(operands) & ~1
        cdef int32_t* nodes = <int32_t*>extend(&held, 4 * count)
        try:
            for k in range(0, count, 2):
                nodes[k], nodes[k + 1] = operands[k], operands[k + 1]
                factor = self.value(nodes[k])
                total = plus(total, times(self.value(nodes[k + 1]), factor, ratio(factor, p), p), p)
            return self._node(total, nodes, count)
        finally:
            free(held.data)

    cpdef uint64_t value(self, int32_t node) except? 0:
        if not 0 <= node < self._count:
            raise IndexError("no such node")
        return self._value(node)

    def values(self, const int32_t[::1] nodes):
        cdef Py_ssize_t k
        result = np.empty(len(nodes), np.uint64)
        cdef uint64_t[::1] values = result
        for k in range(len(nodes)):
            values[k] = self.value(nodes[k])
        return result

    def arrays(self):
        """`starts` and `operands`. They are views, which hold only until a node is added."""
        return (
            np.frombuffer(PyMemoryView_FromMemory(<char*>self._starts.data, self._starts.size, PyBUF_READ), np.int64),
            np.frombuffer(PyMemoryView_FromMemory(<char*>self._operands.data, self._operands.size, PyBUF_READ), np.int32),
        )
