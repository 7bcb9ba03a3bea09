"""The compiled check, and formulating range by range, against plain computations."""

import random
from fractions import Fraction

import noncommuting as nc
import numpy as np
import pytest

from lsss_bridge import settings
from lsss_bridge.domains.prime_field import PrimeField
from lsss_bridge.plugin.computing import RATIONALS
from lsss_plugins.noncommutative import algebra, identities
from lsss_plugins.noncommutative.ansatz import Ansatz
from lsss_plugins.noncommutative.ode import read_ode, source_of

LETTERS = str.maketrans("uUvV", "\0\1\2\3")
WORDS = nc.words("uUvV", 3)


def ours(flow, domain):
    values = ({w.translate(LETTERS): domain.number(v) for w, v in p.items()} for p in flow.values())
    return [{word: value for word, value in p.items() if value} for p in values]


@pytest.mark.parametrize("prime", [0, 2, 5, 2**61 - 1])
def test_flows_commute_where_the_plain_commutator_is_zero(prime):
    draw, answers = random.Random(prime), []
    domain = PrimeField(prime) if prime else RATIONALS

    def polynomial(values, most):
        terms = draw.randint(0, most)
        return nc.collected((draw.choice(WORDS), draw.choice(values)) for _ in range(terms))

    def inner(p):
        return {
            x: nc.collected([*nc.times(p, {x: 1}).items(), *nc.times({x: -1}, p).items()])
            for x in "uv"
        }

    for _ in range(60):
        values = [1, -1, 2, 5, *draw.choice([[], [], [2**30 - 1], [10**20, Fraction(1, 3)]])]
        p = polynomial(values, 3)
        first, second = inner(p), inner(nc.times(p, p))  # which commute
        x = draw.choice("uv")
        second[x] = nc.collected([*second[x].items(), *polynomial(values, 1).items()])
        rest = nc.commutator(first, second).values()
        answers.append(not any(v.numerator % prime if prime else v for v in rest))
        assert algebra.commute(ours(first, domain), ours(second, domain), domain) == answers[-1]
    assert 10 < sum(answers) < 55


@pytest.mark.parametrize("as_trace", [False, True])
def test_a_polynomial_is_conserved_where_the_plain_derivative_is_zero(as_trace):
    draw, answers = random.Random(as_trace), []
    for _ in range(60):
        values = [1, -1, 2, *draw.choice([[], [], [10**20]])]
        p, q = (
            nc.collected((draw.choice(WORDS), draw.choice(values)) for _ in range(2)) for _ in "pq"
        )
        flow = {
            x: nc.collected([*nc.times(p, {x: 1}).items(), *nc.times({x: -1}, p).items()])
            for x in "uv"
        }
        flow["u"] = nc.collected(
            [*flow["u"].items(), *[(draw.choice(WORDS), 1)] * draw.randint(0, 1)]
        )
        tried = nc.times(p, draw.choice([p, q]))
        answers.append(not (nc.cyclic if as_trace else dict)(nc.derivative(tried, flow)))
        (given,) = ours({"": tried}, RATIONALS)
        assert (
            algebra.is_conserved(given, ours(flow, RATIONALS), RATIONALS, as_trace=as_trace)
            == answers[-1]
        )
    assert 5 < sum(answers) < 55


@pytest.mark.parametrize(
    ("letters", "degree"), [("u", 30), ("uU", 20), ("uv", 15), ("uUv", 9), ("uvVwW", 6)]
)
def test_ranks_are_spelt_in_the_order_of_a_dictionary(letters, degree):
    """The degrees are beyond the tails that a table holds."""
    ansatz, own = nc.ansatz(letters, degree, 1)
    wanted = [word.translate(own) for word in nc.words(letters, degree)]
    assert ansatz.spelt(np.arange(ansatz.count)) == wanted
    ranks = np.random.default_rng(0).integers(0, ansatz.count, 500)
    assert ansatz.spelt(ranks) == [wanted[k] for k in ranks]


def test_one_word_of_each_trace_is_left():
    ansatz, _ = nc.ansatz("uUvV", 9, 1)
    words = ansatz.spelt(np.arange(ansatz.count))
    kept = np.flatnonzero(~ansatz.words.are_repeated(np.arange(ansatz.count)))
    assert {words[k] for k in kept} == set(algebra.trace(dict.fromkeys(words, 1)))


def test_a_sum_that_would_wrap_to_zero_is_not_zero():
    """The commutator of `a*u^65` and `a*u` is `64*a^2*u^65`, and `64*a^2` is 2^64."""
    a = RATIONALS.number(2**29)
    assert not algebra.commute([{"\0" * 65: a}], [{"\0": a}], RATIONALS)


def test_letters_beyond_a_byte():
    one, rest = RATIONALS.number(1), [{}] * 128
    square, cube = ([*rest, {chr(256) * n: one}] for n in (2, 3))
    assert algebra.commute(square, square, RATIONALS)
    assert not algebra.commute(square, cube, RATIONALS)


def test_the_equations_do_not_depend_on_the_tasks(monkeypatch):
    ode = read_ode(source_of("kontsevich.toml"), None, None)
    ansatz = Ansatz(ode, 4, 2)
    both = identities.commutator(ode, ansatz, identities.Coefficients(ode.domain))
    whole = identities.equations(both, np.arange(ansatz.count))
    assert tuple(whole.sizes().values()) == (322, 1412, 3706)  # the paper's Table 1
    for name, size in ("_UNKNOWNS_A_TASK", 20), ("_TERMS_A_TASK", 2), ("_TERMS_A_SAMPLE", 2):
        monkeypatch.setattr(identities, name, size)
    with settings(threads=3):
        cut = identities.equations(both, np.arange(ansatz.count))
    assert list(cut.rows()) == list(whole.rows())
