"""An ODE's discrete symmetries are found, and lose no result."""

import random

import noncommuting as nc
import numpy as np
import pytest

from lsss_plugins.noncommutative import algebra
from lsss_plugins.noncommutative.ode import read_ode, source_of
from lsss_plugins.noncommutative.search import Search
from lsss_plugins.noncommutative.shortcuts.mirrors import Mirror, Orbits, mirrors_of

SWAP, REVERSAL, BOTH = (
    Mirror((1, 0), reverses=False),
    Mirror((0, 1), reverses=True),
    Mirror((1, 0), reverses=True),
)
RING = "abcde"
VOLTERRA = {x: {x + RING[k - 4]: 1, RING[k - 1] + x: -1} for k, x in enumerate(RING)}


@pytest.mark.parametrize(
    ("flow", "invertible", "wanted"),
    [
        (nc.KONTSEVICH, "uv", [SWAP]),  # with time reversed
        ({"u": {"uv": 1}, "v": {"uv": 1}}, "", [BOTH]),
        ({"u": {"uv": 1}, "v": {"uv": 2}}, "", []),
        ({"u": {"v": 1}, "v": {"u": 1}}, "", [REVERSAL, SWAP, BOTH]),
        ({"u": {"v": 1}, "v": {"u": 1}}, "u", [REVERSAL]),
        ({"u": {"u": 1, "uv": 1}, "v": {"v": 1, "vu": -1}}, "", [SWAP]),  # with u and v negated
        ({"u": {"u": 1, "uuv": 1, "uvv": 1}, "v": {"v": 1, "vvu": 1, "vuu": -1}}, "", []),
    ],
)
def test_the_mirrors_of_two_variables(flow, invertible, wanted):
    assert mirrors_of(nc.read(flow, invertible)) == wanted


def test_a_ring_turns_and_is_reflected_with_its_products():
    turns = [Mirror(tuple((s + k) % 5 for k in range(5)), reverses=False) for s in range(1, 5)]
    reflections = [Mirror(tuple((s - k) % 5 for k in range(5)), reverses=True) for s in range(5)]
    assert sorted(mirrors_of(nc.read(VOLTERRA))) == sorted(turns + reflections)


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize(("letters", "degree"), [("uUvV", 11), ("uv", 21), ("uvw", 10)])
def test_the_images_of_unknowns_spell_the_images_of_their_words(letters, degree, cyclic):
    count = sum(map(str.islower, letters))
    ansatz, _ = nc.ansatz(letters, degree, 1 if cyclic else count)
    unknowns = np.append(np.random.default_rng(0).integers(0, ansatz.count, 100), range(100))
    for reverses in False, True:
        mirror = Mirror((*range(1, count), 0), reverses)
        images = Orbits(ansatz, [mirror], cyclic=cyclic).images(unknowns)
        words = [mirror.word(word) for word in ansatz.spelt(unknowns)]
        assert ansatz.spelt(images) == [min(algebra.trace({w: 1})) if cyclic else w for w in words]
        assert ((images - unknowns - 1) % ansatz.components == 0).all()


@pytest.mark.filterwarnings("ignore:found . more first integrals")
@pytest.mark.parametrize("seed", range(6))
def test_a_flow_with_a_mirror_has_the_results_of_all_equations(seed):
    draw, mirror = random.Random(seed), [SWAP, REVERSAL, BOTH][seed % 3]
    letters, degree = draw.choice([("uUvV", 5), ("uv", 8)])

    def image(word):
        swapped = word.translate(str.maketrans("uUvV", "vVuU")) if mirror.variables[0] else word
        return swapped[::-1] if mirror.reverses else swapped

    sign = draw.choice([1, -1])
    half = {draw.choice(nc.words(letters, 2)[1:]): value for value in (1, draw.choice([-1, 2]))}
    inner = nc.collected([*half.items(), *((image(w), sign * v) for w, v in half.items())])
    flow = {
        x: nc.collected([*nc.times(inner, {x: 1}).items(), *nc.times({x: -1}, inner).items()])
        for x in "uv"
    }
    ode = nc.read(flow, "uv" * ("U" in letters), [inner])
    assert mirror in mirrors_of(ode)
    ours, plain = Search(ode), Search(ode, "E")
    for use_integrals in False, True:
        found = ours.symmetries(degree, use_integrals=use_integrals)
        assert found.vectors == plain.symmetries(degree, use_integrals=False).vectors
    assert ours.integrals(degree).vectors == plain.integrals(degree).vectors


def test_parameters_stay_as_they_are():
    """Sokolov and Wolf's ODE keeps its form under the swap if `a = b` and `c = 0`."""
    source = source_of("sokolov-wolf.toml")
    assert mirrors_of(read_ode(source)) == mirrors_of(read_ode(source, "c=0")) == [REVERSAL]
    assert mirrors_of(read_ode(source, "a=2,b=2,c=0")) == [REVERSAL, SWAP, BOTH]
