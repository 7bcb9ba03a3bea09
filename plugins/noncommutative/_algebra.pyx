"""Laurent polynomials in non-commuting variables, the plain way.

A word is a string in which `chr(2k)` is variable `k` and `chr(2k + 1)` its inverse. A polynomial
is a dictionary from reduced words to coefficients, none of which is 0. This shares nothing with
the packed words, and so can check what they find.
"""

from cpython.exc cimport PyErr_CheckSignals


cpdef str joined(str left, str right):
    """The product of two words, in which a letter and its inverse cancel where they meet."""
    cdef Py_ssize_t m = len(left), n = len(right), k = 0
    while k < m and k < n and ord(left[m - 1 - k]) ^ ord(right[k]) == 1:
        k += 1
    return left[:m - k] + right[k:] if k else left + right


cpdef add_term(dict target, str word, value):
    old = target.get(word)
    if old is None:
        target[word] = value
    elif old := old + value:
        target[word] = old
    else:
        del target[word]


def product(dict left, dict right):
    cdef dict result = {}
    for a, x in left.items():
        PyErr_CheckSignals()
        for b, y in right.items():
            add_term(result, joined(a, b), x * y)
    return result


def derivative(dict polynomial, list velocities):
    """By the product rule, if variable `k` has the derivative `velocities[k]`."""
    cdef dict result = {}
    cdef str word, before, after
    cdef Py_ssize_t k
    cdef int letter, is_inverse
    for word, value in polynomial.items():
        PyErr_CheckSignals()
        for k in range(len(word)):
            letter = ord(word[k])
            is_inverse = letter & 1  # the derivative of 1/u is -1/u u' 1/u
            before, after = word[:k + is_inverse], word[k + 1 - is_inverse:]
            factor = -value if is_inverse else value
            for middle, other in (<dict>velocities[letter >> 1]).items():
                add_term(result, joined(joined(before, middle), after), factor * other)
    return result
