import re
import tempfile

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lsss_bridge
from lsss_bridge.extension import registry
from lsss_bridge.plugin import OutputError
from support import contents, planted_systems, read_text, round_trip

FORMATS = [f.name for f in registry.formats().all() if f.can("write_system")]


@pytest.mark.parametrize("first", FORMATS)
@pytest.mark.filterwarnings("ignore:.*hold no unknown")
@settings(max_examples=settings().max_examples // 2)
@given(planted=planted_systems(), second=st.sampled_from(FORMATS))
def test_conversion_keeps_names_and_solution_set(planted, first, second):
    with tempfile.TemporaryDirectory() as folder:
        try:
            system = round_trip(round_trip(planted.system, first, folder), second, folder)
        except OutputError as error:
            assume(not re.search("integers of 63 bits|needs a (column|variable)", error.cause))
            raise
    assert system.unknowns == planted.system.unknowns
    needs_one = {first, second} & {"form", "singular", "macaulay2"}  # so these write 0 = 0 for none
    assert len(system) == len(planted.system) or (
        needs_one and len(system) == 1 > len(planted.system)
    )
    assert lsss_bridge.solve(system).same_set(planted.solution)


def test_renaming_avoids_the_names_in_use(tmp_path):
    system = read_text("[t + tv + tva + i + lambda + X + x]:", "maple")
    assert contents(round_trip(system, "reduce", tmp_path)) == contents(system)
    assert "tvb + tv + tva + iv + lambdav + !X + x = 0" in (tmp_path / "system.reduce").read_text()


def test_fractions_are_scaled_for_linbox(tmp_path):
    system = read_text(f"{{x/2 + y/3 = 1/4, y/{10**20} + x}}$", "reduce")
    lsss_bridge.write(system, tmp_path / "m.sms", augmented=True)
    expected = f"2 3 M\n1 1 6\n1 2 4\n1 3 3\n2 1 {10**20}\n2 2 1\n0 0 0\n"
    assert (tmp_path / "m.sms").read_text() == expected


def test_a_right_hand_side_is_not_dropped(tmp_path):
    with pytest.raises(lsss_bridge.LsssError, match="--augmented"):
        lsss_bridge.write(read_text("{x = 1}$", "reduce"), tmp_path / "m.sms")
    assert not list(tmp_path.iterdir())


def test_the_record_of_an_edited_file_is_not_trusted(tmp_path):
    path = tmp_path / "m.sms"
    lsss_bridge.write(read_text("{p + q}$", "reduce"), path)
    path.write_text("1 2 M\n1 1 5\n0 0 0\n")
    with pytest.warns(lsss_bridge.LsssWarning, match="has changed"):
        assert str(lsss_bridge.read(path).unknowns[0]) == "x[1]"


@pytest.mark.parametrize(
    "format", ["matlab", "form", "singular", "gp", "macaulay2", "python", "sage"]
)
def test_indexed_names_whose_heads_hold_digits(format, tmp_path):
    system = read_text(
        "P1[1]*x2[1] + P1[2]*x2[2] + y[123456789] = 1", "text", unknowns="x2[*],y[*]"
    )
    assert contents(round_trip(system, format, tmp_path)) == contents(system)


@pytest.mark.parametrize("format", ["matlab", "gp", "python", "sage"])
def test_conditions_with_functions_and_constants_come_back(format, tmp_path):
    system = read_text("x/sqrt(a + 1) + y/(sin(b) + pi) + z/(N + 2) = 1", "text", unknowns="x,y,z")
    back = round_trip(system, format, tmp_path)
    assert (back.domain, back.conditions) == (system.domain, system.conditions)
