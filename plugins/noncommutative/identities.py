"""The identities that an ansatz must satisfy, such as `[D_t, D_tau] u = 0` for a symmetry.

Each is a polynomial that is linear in the ansatz's unknowns, and gives an equation for each of its
monomials. It is never expanded: small tables tell the kernels which words give which monomials.
"""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TypeVar

import numpy as np
from gmpy2 import lcm

from lsss_bridge.plugin import Finding, Live, Names, System, ZeroTest, computing
from lsss_bridge.plugin.computing import POOL, Domain, Int32s, Int64s, Value, Words

from . import _splitting, algebra
from ._algebra import derivative
from .algebra import Polynomial
from .ansatz import Ansatz
from .ode import Ode

T = TypeVar("T")
NOT_ZERO = "not 0: "
"""Starts an assumption that is a condition on the parameters; checkpoints store it so."""
BYTES_A_TERM = 56  # while equations are formulated and solved
_ANY_GROWTH = -1000
_MOST_THAT_CANCEL = 6
_UNKNOWNS_A_TASK = 1 << 13
_TERMS_A_TASK = 1 << 16
_TERMS_A_SAMPLE = 1 << 8
_MOST_RANGES = 256


class Coefficients:
    """The codes of all coefficients in one problem's identities. Threads may share it."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self._encoder, self._lock = computing.Encoder(domain.small), threading.RLock()
        self._decoder = computing.Decoder(domain, self._encoder.pool)
        self._sums: dict[tuple[int, int], int] = {}

    def __getstate__(self) -> tuple[Domain, tuple[Value, ...]]:
        return self.domain, self.pool

    def __setstate__(self, state: tuple[Domain, tuple[Value, ...]]) -> None:
        Coefficients.__init__(self, state[0])
        for value in state[1]:
            self.code(value)

    @property
    def pool(self) -> tuple[Value, ...]:
        with self._lock:
            return tuple(self._encoder.pool)

    def code(self, value: Value) -> int:
        with self._lock:
            return self._encoder(value)

    def value(self, code: int) -> Value:
        return self._decoder[code]

    def add(self, x: int, y: int) -> int:
        if (x, y) not in self._sums:
            with self._lock:
                self._sums[x, y] = self.code(self._decoder[x] + self._decoder[y])
        return self._sums[x, y]

    def assumed(self, codes: Int32s) -> Iterator[str]:
        """The conditions on the parameters under which the values of these codes are not zero."""
        for code in [] if self.domain.is_numeric else np.unique(codes[codes >= POOL]).tolist():
            with self._lock:
                texts = list(map(self.domain.text, self.domain.conditions([self._decoder[code]])))
            yield from (NOT_ZERO + text for text in texts)


def conditions_apart(assumed: Iterable[str]) -> tuple[list[str], list[str]]:
    """The distinct conditions on the parameters among these assumptions, and the others."""
    texts = dict.fromkeys(assumed)
    conditions = [text.removeprefix(NOT_ZERO) for text in texts if text.startswith(NOT_ZERO)]
    return conditions, [text for text in texts if not text.startswith(NOT_ZERO)]


def in_integers(polynomials: Sequence[Polynomial], domain: Domain) -> list[Polynomial]:
    """All times one number that clears their fractions; no identity's solutions change by that."""
    numbers = (domain.rational(value) for p in polynomials for value in p.values())
    scale = domain.number(lcm(1, *(n.denominator for n in numbers if n is not None)))
    return [{word: value * scale for word, value in p.items()} for p in polynomials]


def _table(rows: Iterable[tuple[int, ...]], width: int) -> Int64s:
    return np.array(sorted(rows, key=lambda row: -row[0]), np.int64).reshape(-1, width)


class Identity:
    """A polynomial that is linear in the ansatz and must vanish. It is the sum of how `varied`
    changes along the ansatz, and of how one `component` of the ansatz changes along `flow`."""

    assumes: Sequence[str] = ()
    """What must hold for the identity to be true."""
    is_trace = False
    """Whether monomials that are cyclic permutations of each other count as one."""

    def __init__(
        self,
        name: str,
        ansatz: Ansatz,
        coefficients: Coefficients,
        varied: Polynomial,
        flow: Sequence[Polynomial] = (),
        component: int = -1,
        exempt: Iterable[str] = (),
    ) -> None:
        """The monomials `exempt` give no equation."""
        self.name, self.ansatz, self.coefficients = name, ansatz, coefficients
        around: dict[tuple[int, str, str], Value] = {}
        for variable, left, right, value in algebra.variations(varied):
            around[variable, left, right] = around.get((variable, left, right), 0) + value
        around = {key: value for key, value in around.items() if value}
        self.around, self.exempt = around, set(exempt)
        """The terms of `algebra.variations`, by component, left and right; and as given."""
        steps = [
            (letter, image, coefficients.code(value))
            for letter in (ansatz.letters if flow else ())
            for image, value in derivative({letter: 1}, list(flow)).items()
        ]
        growth = max([0, *(len(a + b) for _, a, b in around), *(len(f) - 1 for _, f, _ in steps)])
        ansatz.require_fit(growth)
        sandwiches = _table((self._sandwich(*key, value) for key, value in around.items()), 13)
        images = ((len(f) - 1, c, ansatz.numbers[x], *ansatz.packed(f)) for x, f, c in steps)
        moves = _table(images, 5)
        every = _table((rule for step in steps for rule in self._rules(*step)), 9)
        rules = every[every[:, 5] > 0], every[every[:, 5] == 0]  # with an effect, and without
        growths = np.concatenate([sandwiches[:, 0], moves[:, 0]])
        self.sources = np.lexsort([np.arange(len(growths)) < len(sandwiches), -growths])
        self._involved = np.isin(np.arange(ansatz.components), [component, *sandwiches[:, 2]])
        self._growths = growths[self.sources]
        terms = len(around) + len(steps) * ansatz.degree / len(ansatz.letters)
        self.terms_each = terms / ansatz.components
        """About how many terms an unknown has."""
        keys = np.array(sorted(map(ansatz.key, self.exempt)), np.uint64)
        tables, modulus = (sandwiches, moves, *rules, keys), coefficients.domain.modulus or 0
        self.reach = _splitting.Reach(
            ansatz.words,
            ansatz.components,
            component,
            *tables,
            coefficients.add,
            modulus if modulus < POOL else 0,
        )

    def _firm(self, word: str) -> int:
        """How many letters it takes to pass the last one that has no inverse."""
        known = self.ansatz.numbers
        return max((k for k, x in enumerate(word, 1) if algebra.inverse(x) not in known), default=0)

    def _sandwich(self, variable: int, left: str, right: str, value: Value) -> tuple[int, ...]:
        words = left, right, algebra.inverse(left), algebra.inverse(right)
        packed = (number for word in words for number in self.ansatz.packed(word))
        firm = self._firm(left), self._firm(right[::-1])
        return len(left + right), self.coefficients.code(value), variable, *packed, *firm

    def _rules(self, letter: str, image: str, code: int) -> Iterator[tuple[int, ...]]:
        """One for each way in which the two ends of the image can cancel against the word."""
        ansatz = self.ansatz
        for start in range(len(image) + 1):
            for stop in range(start, len(image) + 1):
                cause = algebra.inverse(image[:start]) + letter + algebra.inverse(image[stop:])
                if self._firm(image[:start] + image[stop:]) or not algebra.is_reduced(cause):
                    continue
                ends = image[stop : stop + 1], cause[0], cause[-1]
                barred = (ansatz.numbers.get(algebra.inverse(end), -1) for end in ends)
                packed = *ansatz.packed(cause), *ansatz.packed(image[start:stop])
                yield stop - start - len(cause), code, *packed, *barred

    def _find(
        self, depth: tuple[int, int], live: Live, candidates: Int64s, *, with_pool: bool
    ) -> Finding:
        given = self.reach, live.bits, candidates
        if self.is_trace:
            shortest = 2 * int(self._growths.max(initial=0)) + 4
            codes, work = _splitting.lone_in_trace(
                *given, self.sources, depth[0], self._growths, shortest, with_pool=with_pool
            )
        else:
            sources = self.sources[self._growths >= depth[0]]
            codes, work = _splitting.lone(*given, sources, *depth, with_pool=with_pool)
        assumes = frozenset(self.coefficients.assumed(codes)).union(self.assumes)
        return Finding(codes != 0, work, assumes)

    def followers(self, live: Live, zeros: Int64s) -> Int64s:
        """These new zeros, and some that follow from them by equations with one term left."""
        return _splitting.followers(self.reach, live.bits, zeros, self.sources)

    def zero_tests(self, *, with_pool: bool) -> list[ZeroTest]:
        """Searches for equations with one live term: first among the monomials that are longest
        for their word, where little cancels, and last among all. Unless `with_pool`, that term
        must have a small integer coefficient, so that no condition on parameters arises."""
        growths = sorted(set(self._growths.tolist()), reverse=True)[:3]
        growths += [growths[-1] - 2] if growths else []
        depths = {f"growth {growth:+}": (growth, 0) for growth in growths}
        depths["all monomials"] = _ANY_GROWTH, _MOST_THAT_CANCEL
        find = partial(self._find, with_pool=with_pool)
        return [ZeroTest(f"{self.name}, {k}", partial(find, depth)) for k, depth in depths.items()]

    def system(self, names: Names, rows: tuple[Int64s, Int32s, Int32s]) -> System:
        lengths, columns, codes = rows
        arrays = computing.offsets(lengths), columns, codes, np.zeros(len(lengths), np.int32)
        return System(names, *arrays, self.coefficients.pool, self.coefficients.domain)

    def split(self, unknowns: Int64s, names: Names) -> System:
        """Every equation, with all but these unknowns zero."""
        places = np.flatnonzero(self._involved[unknowns % self.ansatz.components]).astype(np.int32)

        def terms(some: Int32s) -> tuple[np.ndarray, ...]:
            chosen = unknowns[some]
            keys, which, codes = _splitting.terms(
                self.reach, chosen, self.sources, cyclic=self.is_trace
            )
            order = np.argsort(keys)
            return keys[order], some[which[order]], codes[order]

        tasks = np.split(places, range(_UNKNOWNS_A_TASK, len(places), _UNKNOWNS_A_TASK))
        (keys, columns, codes), runs = _joined(terms, tasks, f"formulating {self.name}")
        return self.system(names, self._merged(keys, columns, codes, runs))

    def _merged(
        self, keys: Words, columns: Int32s, codes: Int32s, runs: list[slice]
    ) -> tuple[Int64s, Int32s, Int32s]:
        """The equations of these terms, which are sorted by key within each run. A task makes
        those of a range of keys, so that no thread has to sort all the terms."""
        sample = np.sort(keys[::_TERMS_A_SAMPLE])
        step = max(_TERMS_A_TASK // _TERMS_A_SAMPLE, len(sample) // _MOST_RANGES)
        bounds = sample[step::step]
        cuts = np.array([[r.start, *r.start + keys[r].searchsorted(bounds), r.stop] for r in runs])

        def rows(ends: tuple[Int64s, Int64s]) -> tuple[np.ndarray, ...]:
            places = np.concatenate(list(map(np.arange, *ends)))
            order = places[np.argsort(keys[places], kind="stable")]  # which merges sorted runs
            return _splitting.rows_by_key(self.reach, keys, columns, codes, order)

        merged, _ = _joined(rows, list(pairwise(cuts.T)), f"sorting {self.name}")
        return merged[0], merged[1], merged[2]


def _joined(
    function: Callable[[T], tuple[np.ndarray, ...]], tasks: Sequence[T], stage: str
) -> tuple[list[np.ndarray], list[slice]]:
    """The three arrays that each task gives on a thread, end to end, and where each task's first
    one lies. They are copied as they come, since a thread's heap does not shrink again."""
    buffers, ends = [bytearray() for _ in range(3)], [0]
    for part in computing.map_in_order(function, tasks):
        for buffer, array in zip(buffers, part, strict=True):
            buffer += array.data
        ends.append(ends[-1] + len(part[0]))
        computing.report(stage, len(ends) - 1, len(tasks))
    arrays = [np.frombuffer(buffer, a.dtype) for buffer, a in zip(buffers, part, strict=True)]
    return arrays, [slice(*pair) for pair in pairwise(ends)]


def commutator(ode: Ode, ansatz: Ansatz, coefficients: Coefficients) -> list[Identity]:
    """The identities of a symmetry: `[D_t, D_tau]` is 0 on each variable, `D_tau` the ansatz."""
    flow = in_integers(ode.flow, ode.domain)
    negated = ({word: -value for word, value in velocity.items()} for velocity in flow)
    return [
        Identity(f"[D_t, D_tau] {name}", ansatz, coefficients, varied, flow, k)
        for k, (name, varied) in enumerate(zip(ode.variables, negated, strict=True))
    ]


def conservation(ode: Ode, ansatz: Ansatz, coefficients: Coefficients) -> Identity:
    """The identity of a first integral: the ansatz's derivative along the flow is 0."""
    return Identity("D_t", ansatz, coefficients, {}, in_integers(ode.flow, ode.domain), 0)


def equations(identities: Sequence[Identity], unknowns: Int64s) -> System:
    """All that these identities say if only `unknowns` are not zero; those are the columns."""
    terms = len(unknowns) * sum(identity.terms_each for identity in identities)
    what = f"formulating the equations of the {len(unknowns):,} unknowns that are left"
    computing.memory.require(int(terms * BYTES_A_TERM), what)
    if len(unknowns) >> 31:
        raise MemoryError
    names = Names.numbered("c", len(unknowns))
    parts = [one.split(unknowns, names) for one in identities if len(unknowns)]
    return System.stack([System.from_rows(names, [], identities[0].coefficients.domain), *parts])
