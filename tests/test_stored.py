"""What earlier releases stored still opens. The files of `fixtures/stored` must never change."""

import shutil

import pytest

from support import FIXTURES, lsss

DEGREE_4 = FIXTURES / "paper" / "degree4.red"


@pytest.fixture(params=sorted(path.name for path in (FIXTURES / "stored").iterdir()))
def stored(request, tmp_path):
    return shutil.copytree(FIXTURES / "stored" / request.param, tmp_path / "stored")


def test_a_solution(stored):
    assert lsss("verify", DEGREE_4, "--solution", stored / "solution.json").status == 0


def test_a_record(stored):
    summary = lsss(
        "restore", stored / "answer.mpl", "--record", stored / "core.mpl.lsss.json", "--json"
    ).json
    assert (summary["free"], summary["nonzero"]) == (2, 22)


def test_checkpoints(stored):
    swept = lsss(
        "solve", DEGREE_4, "--memory", "100K", "--checkpoint", stored / "sweeps", "--json"
    ).json
    assert (swept["free"], swept["nonzero"], swept["sweeps"][0]["round"] > 1) == (2, 22, True)
    found = lsss(
        "symmetries",
        stored / "ode.toml",
        "--degree",
        5,
        "--checkpoint",
        stored / "symmetries",
        "--json",
    ).json
    assert (found["free"], found["nonzero"]) == (4, 28)
