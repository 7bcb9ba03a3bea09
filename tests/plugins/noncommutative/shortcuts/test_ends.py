"""Zeros by the ends of words, and those that follow from others, against the written equations."""

import random
from collections import defaultdict

import noncommuting as nc
import numpy as np
import pytest

from lsss_bridge.plugin import Live
from lsss_bridge.plugin.computing import RATIONALS
from lsss_plugins.noncommutative.identities import Coefficients, Identity
from lsss_plugins.noncommutative.shortcuts.ends import by_ends


def problem(letters, degree, seed):
    """How a random polynomial changes along the ansatz; and that as sets of unknowns."""
    draw, variables = random.Random(seed), [x for x in letters if x.islower()]
    ansatz, own = nc.ansatz(letters, degree, len(variables))
    short = nc.words(letters, draw.randint(2, 4))
    varied = nc.collected(
        (draw.choice(short[1:]), draw.choice([1, 2])) for _ in range(draw.randint(1, 2))
    )
    equations = defaultdict(set)
    for k, (word, x) in enumerate((w, x) for w in nc.words(letters, degree) for x in variables):
        for monomial in nc.derivative(varied, {y: {word: 1} if x == y else {} for y in variables}):
            equations[monomial].add(k)
    exempt = draw.sample(sorted(equations), min(len(equations), 8))
    given = {word.translate(own): RATIONALS.number(value) for word, value in varied.items()}
    barred = (monomial.translate(own) for monomial in exempt)
    identity = Identity("I", ansatz, Coefficients(RATIONALS), given, exempt=barred)
    return identity, [terms for monomial, terms in equations.items() if monomial not in exempt]


def closure(equations, zeros):
    while more := {k for terms in equations if len(rest := terms - zeros) == 1 for k in rest}:
        zeros = zeros | more
    return zeros


@pytest.mark.parametrize(("letters", "degree"), [("uUvV", 6), ("uUv", 7), ("uv", 9), ("uU", 12)])
def test_what_vanishes_by_its_ends_does_by_equations_with_one_term(letters, degree):
    found = 0
    for seed in range(4):
        identity, equations = problem(letters, degree, seed)
        zeros, count = closure(equations, set()), identity.ansatz.count
        for length in 1, 2:
            (test,) = by_ends([identity], length)
            vanish = np.flatnonzero(test.find(Live(count), np.arange(count)).vanish)
            assert set(vanish.tolist()) <= zeros
            found += len(vanish)
    assert found > count // 2


@pytest.mark.parametrize(("letters", "degree"), [("uUvV", 4), ("uUv", 5), ("uv", 7)])
def test_followers_are_left_alone_in_an_equation(letters, degree):
    found = 0
    for seed in range(8):
        identity, equations = problem(letters, degree, seed)
        count = identity.ansatz.count
        given = sorted(random.Random(seed).sample(range(count), count // 3))
        followers = identity.followers(Live(count), np.array(given)).tolist()
        zeros = set(given)
        for k in followers[len(given) :]:
            assert any(terms - zeros == {k} for terms in equations)
            zeros.add(k)
        assert followers[: len(given)] == given
        found += len(followers) - len(given)
    assert found > count // 10
