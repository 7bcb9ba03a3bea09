"""Other people's files, with sizes and ranks that were found independently."""

from functools import cache

import pytest

import lsss_bridge
from lsss_bridge.base.errors import OutputError
from lsss_bridge.extension import registry
from lsss_bridge.reading.scripts import cutting, script
from lsss_bridge.solving import pipeline
from support import PUBLIC, lsss, needs_public_files, round_trip, table

OBJECTS = table(PUBLIC / "expected.tsv") if PUBLIC else [{"file": "", "object": ""}]
FORMATS = [f.name for f in registry.formats().all() if f.can("write_system")]
MATRICES = ("sms", "mtx", "numpy", "mat")
RINGS = ("singular", "macaulay2")
pytestmark = [needs_public_files, pytest.mark.filterwarnings("ignore::lsss_bridge.LsssWarning")]


@pytest.fixture(autouse=True)
def cut_a_file_of_many_matrices_once(monkeypatch):
    def statements(source, dialect, **switches):
        if source.name.endswith(("maple.mpl.xz", "Systems.mpl")):
            return _statements(source.path, dialect, **switches)
        return cutting.statements(source, dialect, **switches)

    monkeypatch.setattr(script, "statements", statements)


@cache
def _statements(path, dialect, **switches):
    return cutting.statements(lsss_bridge.plugin.Source.of(path), dialect, **switches)


def rank(system):
    return pipeline.rank(system, pipeline.passes_named(None))


def up_to_factors(system):
    """Each equation divided by its first coefficient."""
    rows = ((sorted(terms.items()), constant) for terms, constant in system.rows())
    text = system.domain.text
    return [[(k, text(v / t[0][1])) for k, v in [*t, (-1, c)]] if t else bool(c) for t, c in rows]


@pytest.mark.parametrize("entry", OBJECTS, ids=lambda e: f"{e['file']}:{e['object']}")
def test_size_rank_and_conversion(entry, tmp_path):
    system = lsss_bridge.read(PUBLIC / entry["file"], name=entry["object"] or None)
    assert (len(system), len(system.unknowns)) == (int(entry["rows"]), int(entry["columns"]))
    if entry["rank"]:
        assert rank(system) == int(entry["rank"])
    is_small = 0 < len(system) * len(system.unknowns) < 2000  # enough to be spelt out as a table
    for format in (f for f in FORMATS if is_small or f not in ("csv", "numpy")):
        try:
            back = round_trip(system, format, tmp_path)
        except OutputError as error:
            is_beyond = format in ("numpy", "mat") and "63 bits" in error.cause
            is_beyond |= format in RINGS and bool(system.domain.opaques or not system.unknowns)
            assert is_beyond or (format in MATRICES and not system.domain.is_numeric)
            continue
        assert back.unknowns == system.unknowns
        if format in MATRICES or (format == "csv" and system.domain.is_numeric):
            assert up_to_factors(back) == up_to_factors(system)
        elif len(system) or format not in (*RINGS, "form"):  # which write 0 = 0 for no equation
            assert back.domain == system.domain
            assert list(back.rows()) == list(system.rows())


def test_info_lists_the_objects():
    assert "A66N" in lsss("info", PUBLIC / "maple" / "LinearSystems.mpl", "--json").json["objects"]
