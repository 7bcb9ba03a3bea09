"""The example that checks a result without the package."""

import json
import runpy
import tomllib

import pytest

from support import ROOT, lsss

ODE = ROOT / "plugins" / "noncommutative" / "examples" / "kontsevich.toml"


def checked(change=lambda basis: None):
    result = json.loads(lsss("compare", ODE, "--degree", 6, "--to", "json").out)
    change(result["basis"])
    check = runpy.run_path(ROOT / "examples" / "check_symmetries.py")["check"]
    return check(tomllib.loads(ODE.read_text()), result)


def test_it_finds_the_papers_counts():
    degrees, hamiltonians = checked()
    assert (sorted(degrees), hamiltonians) == ([2, 4, 5, 5, 6], 5)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (
            lambda basis: basis[2]["flow"].update(u=basis[2]["flow"]["u"] + " + 1/2*u"),
            "3 is no symmetry",
        ),
        (lambda basis: basis.append(basis[1]), "6 has the highest term of another"),
        (lambda basis: basis[0].update(hamiltonian="u + v"), "1 is not the flow"),
        (lambda basis: basis[0].update(hamiltonian="(u + v)"), "cannot read"),
    ],
)
def test_it_tells_a_wrong_element(change, said):
    with pytest.raises(SystemExit, match=said):
        checked(change)


def test_it_knows_which_variables_are_invertible():
    result = {"format": "lsss-symmetries", "assumes": [], "basis": [{"flow": {"u": "u^-1"}}]}
    check = runpy.run_path(ROOT / "examples" / "check_symmetries.py")["check"]
    assert check({"invertible": ["u"], "flow": {"u": 0}}, result) == ([1], 0)
    with pytest.raises(SystemExit, match="u is not invertible"):
        check({"flow": {"u": 0}}, result)
