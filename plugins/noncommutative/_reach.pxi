# One identity, both ways: the monomials in which an unknown occurs, and the unknowns of a monomial.
# Unknown `rank * components + component` is the coefficient of a word in one polynomial of the
# ansatz. The identity is a sum of sandwiches, and of the derivative of one component: its steps.
# The tables' rows are all 64-bit integers, in the order of these fields.

cdef struct Text:
    int64_t bits, length

cdef struct Sandwich:  # an unknown's word `w` gives the monomial `left * w * right`
    int64_t growth, code, component
    Text left, right
    Text left_inverse, right_inverse
    int64_t left_firm, right_firm  # the outer letters, up to the last one without an inverse

cdef struct Step:  # a letter of the word becomes `image`
    int64_t growth, code, letter
    Text image

cdef struct Rule:  # a step with what cancels around it: `cause` in the word, `effect` in the monomial
    int64_t growth, code
    Text cause, effect
    int64_t barred  # without an effect: the letter that would have cancelled more from the left
    int64_t not_before, not_after  # the letters that would cancel against the cause, or -1

cdef struct Term:
    int64_t unknown
    int32_t code
    int length  # of its word, if a search met it
    uint64_t bits

cdef struct Query:
    const uint64_t* live  # NULL if all are
    int64_t own  # the unknown that is not counted among the others; it is live
    uint64_t own_key  # of its word; 0 if there is none
    int64_t own_component
    int64_t others  # so many more may be met before the search gives up
    int64_t work, most_work
    bint cyclic  # whether a word stands for the least of its cyclic permutations
    int seam  # unless 0, only the effects are wanted that have letters on both sides of this bit
    Buffer found  # of Terms


cdef inline Word word(Text text) noexcept nogil:
    return word_of(text.bits, <int>text.length)


cdef enum:
    RULES_AT_ONCE = 4
    FEW_LETTERS = 8


cdef inline uint64_t places_in(const Alphabet* a, Word m, const uint64_t* known, int64_t letter) noexcept nogil:
    """As `places_of`, which is `known` for the first letters, from -1 on."""
    return known[letter + 1] if letter < FEW_LETTERS else places_of(a, m, letter)


cdef inline Word with_cause(const Alphabet* a, Word m, const Rule* rule, int bit) noexcept nogil:
    """The monomial with the rule's cause for the effect that ends at this bit."""
    cdef uint64_t before = m.bits >> bit >> a.size * rule.effect.length
    cdef uint64_t bits = (before << a.size * rule.cause.length | rule.cause.bits) << bit
    return word_of(bits | m.bits & (1ULL << bit) - 1, m.length - <int>rule.growth)


cdef const int64_t* start_of(const int64_t[:, ::1] table):
    return &table[0, 0]


cdef int by_unknown(const void* x, const void* y) noexcept nogil:
    return ((<Term*>x).unknown > (<Term*>y).unknown) - ((<Term*>x).unknown < (<Term*>y).unknown)


@cython.final
cdef class Reach:
    cdef Alphabet* a
    cdef object arguments, add
    cdef const Sandwich* sandwiches
    cdef const Step* steps
    cdef const Rule* rules
    cdef const Rule* vanishing  # the rules without an effect
    cdef const uint64_t[::1] exempt
    cdef Py_ssize_t sandwich_count, step_count, rule_count, vanishing_count
    cdef int64_t components, component, modulus

    def __init__(self, RankedWords words, components, component, sandwiches, steps, rules, vanishing, exempt, add, modulus):
        """The tables are in the order of falling growth, and `exempt` holds increasing keys of
        monomials that give no equation. `add` sums two codes that are not both small.
        Unless `modulus` is 0, all codes are residues modulo that prime, which is below `POOL`."""
        self.arguments = words, components, component, sandwiches, steps, rules, vanishing, exempt, add, modulus
        self.a, self.exempt, self.add = &words.alphabet, exempt, add
        self.components, self.component, self.modulus = components, component, modulus
        self.sandwiches, self.sandwich_count = <const Sandwich*>start_of(sandwiches), len(sandwiches)
        self.steps, self.step_count = <const Step*>start_of(steps), len(steps)
        self.rules, self.rule_count = <const Rule*>start_of(rules), len(rules)
        self.vanishing, self.vanishing_count = <const Rule*>start_of(vanishing), len(vanishing)

    def __reduce__(self):
        return Reach, self.arguments

    cdef int monomials(self, Word w, int64_t component, Py_ssize_t source, Word* out) noexcept nogil:
        """Put into `out` the monomials that one source makes of `w`, and count them: fewer than
        64, all with the source's code. The sandwiches are the first sources, then the steps."""
        cdef Alphabet* a = self.a
        if source < self.sandwich_count:
            if self.sandwiches[source].component != component:
                return 0
            out[0] = times(a, times(a, word(self.sandwiches[source].left), w), word(self.sandwiches[source].right))
            return 1
        cdef const Step* step = &self.steps[source - self.sandwich_count]
        cdef uint64_t places = places_of(a, w, step.letter) if component == self.component else 0
        cdef int after, count = 0
        while places:
            after, places = a.letter_of_bit[lowest_bit(places)], places & places - 1
            out[count] = times(a, times(a, without_tail(a, w, after + 1), word(step.image)), tail(a, w, after))
            count += 1
        return count

    cdef int32_t code_of(self, Py_ssize_t source) noexcept nogil:
        if source < self.sandwich_count:
            return <int32_t>self.sandwiches[source].code
        return <int32_t>self.steps[source - self.sandwich_count].code

    cdef bint is_exempt(self, Word m) noexcept nogil:
        cdef Py_ssize_t low = 0, high = self.exempt.shape[0]
        cdef uint64_t key = key_of(self.a, m)
        while low < high:
            if self.exempt[(low + high) // 2] < key:
                low = (low + high) // 2 + 1
            else:
                high = (low + high) // 2
        return low < self.exempt.shape[0] and self.exempt[low] == key

    cdef inline int meet(self, Query* query, Word w, int64_t component, int64_t code) except -1 nogil:
        """Note the term of `w`, if its unknown is live. Here and below, 1 means giving up."""
        cdef int64_t unknown = query.own
        if key_of(self.a, w) != query.own_key or component != query.own_component:
            unknown = rank_of(self.a, least_rotation(self.a, w) if query.cyclic else w) * self.components + component
            query.work += 2 + query.cyclic
            if query.live != NULL and not query.live[unknown >> 6] >> (unknown & 63) & 1:
                return 0
        cdef Term* term = <Term*>extend(&query.found, sizeof(Term))
        term.unknown, term.code, term.length, term.bits = unknown, <int32_t>code, w.length, w.bits
        query.others -= unknown != query.own
        return query.others < 0

    cdef inline int unwrap(self, Query* query, Word m, const Sandwich* s) except -1 nogil:
        """Meet the one word that this sandwich takes to `m`, if the ansatz has it."""
        cdef Alphabet* a = self.a
        cdef int left = <int>s.left.length, right = <int>s.right.length
        cdef int i = common_start(a, m, word(s.left)), j = common_end(a, m, word(s.right))
        cdef Word w, before, after
        query.work += 1
        j = min(j, m.length - i)
        if i < s.left_firm or j < s.right_firm:
            return 0
        if i + j < m.length and m.length + left + right - 2 * (i + j) > a.degree:
            return 0
        before, after = without_tail(a, word(s.left_inverse), i), tail(a, word(s.right_inverse), right - j)
        if i + j < m.length:
            w = glued(a, glued(a, before, without_tail(a, tail(a, m, m.length - i), j)), after)
        else:
            w = times(a, before, after)
        return w.length <= a.degree and self.meet(query, w, s.component, s.code)

    cdef int vanished(self, Query* query, Word m, const Rule* rule, Word core, int64_t barred) except -1 nogil:
        """A cause without an effect may stand anywhere, and inside any word and its inverse."""
        cdef Alphabet* a = self.a
        cdef Word before, after
        cdef int k
        for k in range(m.length + 1):
            before, after = without_tail(a, m, k), tail(a, m, k)
            if cancel(a, before, core) or cancel(a, core, after) or (k < m.length and letter_at(a, m, k) == barred):
                continue
            if self.meet(query, glued(a, glued(a, before, core), after), self.component, rule.code):
                return 1
        for k in range(a.letters if m.length + core.length + 2 <= a.degree else 0):
            before, after = word_of(k, 1), word_of(a.inverses[k], 1)
            if a.inverses[k] < 0 or k == barred or cancel(a, before, core) or cancel(a, core, after):
                continue
            if query.work > query.most_work or self.vanished(query, m, rule, glued(a, glued(a, before, core), after), -1):
                return 1
        return 0

    cdef inline int replaced(self, Query* query, Word m) except -1 nogil:
        """Meet the words that have a rule's cause where `m` has its effect.

        The places of several rules are found before any is used, which spares many branches.
        """
        cdef Alphabet* a = self.a
        cdef const Rule* rule = self.rules
        cdef const Rule* last = rule + self.rule_count
        cdef const Rule* fitting[RULES_AT_ONCE]
        cdef uint64_t[RULES_AT_ONCE] found
        cdef uint64_t[FEW_LETTERS + 1] known
        cdef uint64_t places, rest
        cdef int k, count, bit, end
        known[0] = 0
        for k in range(min(a.letters, <int>FEW_LETTERS)):
            known[k + 1] = places_of(a, m, k)
        while rule < last and m.length - rule.growth <= a.degree:
            count = 0
            while count < RULES_AT_ONCE and rule < last and m.length - rule.growth <= a.degree:
                places, rest, end = ~(places_in(a, m, known, rule.not_after) << a.size), rule.effect.bits, a.size * <int>rule.effect.length
                if query.seam:
                    places &= (1ULL << query.seam) - (2ULL << query.seam - end)
                bit = 0
                while bit < end:
                    places &= places_in(a, m, known, rest & a.mask) >> bit
                    rest, bit = rest >> a.size, bit + a.size
                found[count], fitting[count] = places & ~(places_in(a, m, known, rule.not_before) >> end), rule
                count += found[count] != 0
                query.work += 1
                rule += 1
            k = 0
            while k < count:
                places, bit = found[k], lowest_bit(found[k])
                if self.meet(query, with_cause(a, m, fitting[k], bit), self.component, fitting[k].code):
                    return 1
                found[k] = places = places & places - 1
                k += places == 0
        return 0

    cdef int row(self, Word m, Query* query) except -1 nogil:
        """Find every live term of a monomial's equation, once for each way that it arises."""
        cdef const Rule* rule
        cdef Py_ssize_t k
        query.found.size = 0
        for k in range(self.sandwich_count):
            if m.length - self.sandwiches[k].growth > self.a.degree:
                break
            if self.unwrap(query, m, &self.sandwiches[k]):
                return 1
        if self.rule_count and self.replaced(query, m):
            return 1
        for k in range(0 if query.seam else self.vanishing_count):
            rule = &self.vanishing[k]
            if m.length - rule.growth > self.a.degree:
                break
            query.work += 1
            if self.vanished(query, m, rule, word(rule.cause), rule.barred):
                return 1
        return 0

    cdef int32_t sum(self, int32_t x, int32_t y) except -0x7FFFFFFF nogil:
        """An error is told by a value that is no code: to ask Python, a thread would have to wait."""
        if self.modulus:
            return <int32_t>((<int64_t>x + y) % self.modulus)
        if x < POOL and y < POOL and llabs(<int64_t>x + y) < POOL:
            return x + y
        with gil:
            return self.add(x, y)

    cdef int merge(self, Query* query) except -1 nogil:
        """Sort what was found and add like terms. Returns how many are left."""
        cdef Term* terms = <Term*>query.found.data
        cdef Py_ssize_t k, j, kept = 0, count = query.found.size // sizeof(Term)
        cdef Term term
        if count > 40:
            qsort(terms, count, sizeof(Term), by_unknown)
        for k in range(1, count):
            term, j = terms[k], k
            while j and terms[j - 1].unknown > term.unknown:
                terms[j], j = terms[j - 1], j - 1
            terms[j] = term
        for k in range(count):
            if kept and terms[kept - 1].unknown == terms[k].unknown:
                terms[kept - 1].code = self.sum(terms[kept - 1].code, terms[k].code)
                kept -= terms[kept - 1].code == 0
            else:
                terms[kept], kept = terms[k], kept + 1
        query.found.size = kept * sizeof(Term)
        return <int>kept
