"""The paper's Table 1, and dimensions that were computed apart from the project."""

import json

import noncommuting as nc
import pytest

from support import lsss

# unknowns, e1, t1, e2, t2, free; and nonzero, which is not from the paper
TABLE_1 = {
    3: (106, 142, 192, 448, 1034, 1, 5),
    4: (322, 430, 616, 1412, 3706, 2, 22),
    5: (970, 1294, 1904, 4448, 12914, 4, 28),
    6: (2914, 3886, 5784, 13878, 44098, 5, 81),
    7: (8746, 11662, 17440, 43052, 148346, 7, 131),
    8: (26242, 34990, 52424, 132954, 493162, 8, 302),
    9: (78730, 104974, 157392, 409470, 1623842, 12, 562),
    10: (236194, 314926, 472312, 1258526, 5304562, 13, 1121),
}
SOKOLOV_WOLF = "0 1 2 2 4 5 6 8", "1 2 2 3 3 4 4 5", "1 1 2 3 3 5 6 7"
DIMENSIONS = {
    "kontsevich.toml": ("0 1 1 2 4 5 7", "1 1 1 3 3 3 3 5", "1 2 2 5 5 8 8 13 13 18"),
    "sokolov-wolf.toml": SOKOLOV_WOLF,
    "sokolov-wolf.toml --at a=11,b=13,c=7": SOKOLOV_WOLF,
    "sokolov-wolf.toml --at a=0,b=0,c=0": SOKOLOV_WOLF,
    "commutator.toml": ("2 3 5 8 12 17 23 30", "2 3 4 5 6 7 8 9", "3 6 10 15 21 28 36 45"),
}


def basis(command, *arguments, stdin=b""):
    return json.loads(lsss(command, *arguments, "--to", "json", stdin=stdin).out)


@pytest.mark.parametrize("degree", TABLE_1)
def test_table_1(degree):
    unknowns, e1, t1, e2, t2, free, nonzero = TABLE_1[degree]
    problem = "kontsevich.toml", "--degree", degree, "--json"
    plain, both = (
        lsss("formulate", *problem).json,
        lsss("formulate", *problem, "--with-integrals").json,
    )
    assert (plain["unknowns"], plain["equations"], plain["terms"]) == (unknowns, e2, t2)
    assert (both["necessary"], both["equations"]) == ({"equations": e1, "terms": t1}, e1 + e2)
    for options in ([], ["--no-integrals"]):
        found = lsss("symmetries", *problem, *options).json
        assert (found["unknowns"], found["free"], found["nonzero"]) == (unknowns, free, nonzero)
        assert not (options and found["assumes"])


@pytest.mark.parametrize("kind", range(3), ids=["symmetries", "integrals", "trace"])
@pytest.mark.parametrize("ode", DIMENSIONS)
def test_dimensions_by_degree(ode, kind):
    """One run gives them all, since the basis is ordered by degree."""
    expected = list(map(int, DIMENSIONS[ode][kind].split()))
    command = [["symmetries"], ["integrals"], ["integrals", "--trace"]][kind]
    degrees = [
        item["degree"] for item in basis(*command, *ode.split(), "--degree", len(expected))["basis"]
    ]
    assert degrees == sorted(degrees)
    assert [sum(d <= n for d in degrees) for n in range(1, len(expected) + 1)] == expected


def test_parameters_of_lower_order_bring_in_no_condition():
    """The dimension is the same at a = b = c = 0, where the flow has only its leading terms."""
    found = basis("symmetries", "sokolov-wolf.toml", "--degree", 8)
    assert (len(found["basis"]), found["conditions"]) == (8, [])


def test_the_first_integrals_to_degree_14_are_seven_powers():
    found = [
        nc.parsed(i["integral"])
        for i in basis("integrals", "kontsevich.toml", "--degree", 14)["basis"]
    ]
    assert found == [{"": 1}, *({word * k: 1} for k in (1, 2, 3) for word in ("uvUV", "vuVU"))]


def test_the_lax_traces_lie_in_the_span_of_the_trace_integrals():
    items = basis("integrals", "kontsevich.toml", "--degree", 10, "--trace")["basis"]
    found, traces = (
        [nc.cyclic(nc.parsed(item["integral"])) for item in items],
        list(nc.lax_traces(5)),
    )
    assert nc.rank(found + traces) == len(found) == 18
    assert nc.rank(traces) > 10


def test_an_ode_that_declares_too_few_integrals_loses_no_symmetry():
    """The square of the integral is declared, and a symmetry need not keep `w`."""
    flow = {**nc.KONTSEVICH, "w": {}}
    ode = nc.toml(flow, "uv", [{"w": 1}, {"uvUVuvUV": 1}])
    result = lsss("symmetries", "-", "--degree", 4, "--to", "json", stdin=ode)
    expected = basis("symmetries", "-", "--degree", 4, "--no-integrals", stdin=ode)["basis"]
    assert json.loads(result.out)["basis"] == expected
    assert {"u": "0", "v": "0", "w": "u*v*u^-1*v^-1"} in [item["flow"] for item in expected]
    assert "first integrals" in result.err


def test_an_integral_beyond_the_search_is_named_as_the_assumption(monkeypatch):
    from lsss_plugins.noncommutative.shortcuts import known_integrals

    monkeypatch.setattr(known_integrals, "_CHEAP_WORDS", 100)
    ode = nc.toml({**nc.KONTSEVICH, "w": {}}, "uv", [{"w": 1}])
    problem = "symmetries", "-", "--degree", 4, "--strategy", "G"
    (assumed,) = lsss(*problem, "--json", stdin=ode).json["assumes"]
    assert "up to degree 4" in assumed
    assert "search up to degree 2" in assumed
    for format in ("text", "json", "latex", "maple", "reduce"):
        assert assumed in lsss(*problem, "--to", format, stdin=ode).out
