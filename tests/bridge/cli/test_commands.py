import json
import os
import signal
import subprocess
import sys

import pytest

from lsss_bridge.io import saving
from support import FIXTURES, lsss

SYSTEM = "{2*c(2) + 3*c(7) = 10, c(1), c(1) + 2*c(2) + 3*c(7) = 10}$"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sys.red").write_text(SYSTEM)
    return tmp_path


def test_the_solution_as_json():
    assert json.loads(lsss("solve", "sys.red", "--to", "json").out) == {
        "format": "lsss-solution",
        "version": 1,
        "consistent": True,
        "partial": False,
        "modulus": None,
        "parameters": [],
        "conditions": [],
        "free": ["c[7]"],
        "zero": ["c[1]"],
        "values": {"c[2]": {"constant": "5", "terms": {"c[7]": "-3/2"}}},
    }


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        ("reduce", "operator c$ sol := {{ c(1) = 0, c(2) = -3/2*c(7) + 5 }}$ ;end$"),
        ("maple", "sol := { c[1] = 0, c[2] = -3/2*c[7] + 5, c[7] = c[7] }:"),
        ("text", "c[1] = 0 c[2] = -3/2*c[7] + 5 c[7] = c[7]"),
    ],
)
def test_the_solution_in_each_language(format, expected):
    assert " ".join(lsss("solve", "sys.red", "--to", format).out.split()) == expected


def test_the_summary_as_json_and_the_result_apart(folder):
    result = lsss("solve", "sys.red", "--json", "-o", "sol.txt")
    counts = {
        "unknowns": 3,
        "equations": 3,
        "terms": 6,
        "rank": 2,
        "free": 1,
        "zero": 1,
        "nonzero": 1,
    }
    assert result.json == counts | {
        "consistent": True,
        "probabilistic": False,
        "parameters": [],
        "conditions": [],
    }
    assert (folder / "sol.txt").read_text().startswith("c[1] = 0\n")


def test_an_inconsistent_system_has_status_1():
    result = lsss("solve", "-", "--json", stdin=b"{x + y = 1, x + y = 2, z}$")
    assert result.status == 1
    assert [result.json[k] for k in ("consistent", "rank", "free", "zero")] == [
        False,
        2,
        None,
        None,
    ]


def test_an_empty_system():
    result = lsss("solve", "-", "--json", stdin=b"eqs := {}$ vars := {x}$")
    assert (result.status, result.json["rank"], result.json["free"]) == (0, 0, 1)


def test_preprocess_gives_a_file_for_maple(folder):
    (folder / "sys.red").write_text("{x + y + w + z, z, x = 2*y + z}$ vars := {x, y, z, w, v}$")
    assert lsss("preprocess", "sys.red", "-o", "core.mpl").status == 0
    text = (folder / "core.mpl").read_text()
    assert "# After reading this file, type:  sol := SolveTools:-Linear(eqs, vars);" in text
    assert text.endswith("eqs := [\nx - 2*y = 0,\nx + y + w = 0\n]:\nvars := [\nx, y, w, v\n]:\n")
    assert json.loads((folder / "core.mpl.lsss.json").read_text())["version"] == 1


def test_standard_output_warns_of_what_is_not_kept():
    assert "warning: not kept: what the passes removed" in lsss("preprocess", "sys.red").err
    assert "warning" not in lsss("preprocess", "sys.red", "--record", "r.json").err


def test_several_files_are_one_system(folder):
    (folder / "more.mpl").write_text("[c[7] = 2]:")
    assert "c(2) = 2," in lsss("solve", "sys.red", "more.mpl").out


def test_info_and_plugins():
    assert lsss("info", "sys.red", "--json").json["terms"] == 6
    assert "3: c[*] (inferred: every name)" in lsss("info", "sys.red").out
    assert all(name in lsss("plugins").out for name in ("reduce", "find-zeros", "stream"))


def test_quiet_says_nothing():
    assert lsss("solve", "sys.red", "--quiet").err == ""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.red"], "missing.red: error: cannot read"),
        (["solve", "."], "cannot read"),
        (["solve", "sys.red", "--to", "mapel"], "Did you mean maple?"),
        (["solve", "sys.red", "--passes", "findzeros"], "Did you mean find-zeros?"),
        (["solve", "sys.red", "-o", "no/such/x.red"], "cannot write"),
        (["solve", "sys.red", "-o", "sys.red"], "both input and output"),
        (["sovle"], "Did you mean solve?"),
    ],
)
def test_errors_have_status_2(arguments, message):
    result = lsss(*arguments)
    assert result.status == 2
    assert message in result.err


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_failure_while_writing_leaves_the_old_file(folder, monkeypatch, failure):
    def put(what, chosen, out):
        out.write("half")
        raise failure

    (folder / "out.mpl").write_text("old")
    monkeypatch.setattr(saving, "put", put)
    assert lsss("convert", "sys.red", "-o", "out.mpl").status > 1
    assert (folder / "out.mpl").read_text() == "old"
    assert sorted(os.listdir()) == ["out.mpl", "sys.red"]


@pytest.mark.parametrize("command", ["solve", "preprocess", "convert"])
def test_the_bytes_do_not_depend_on_the_threads(folder, command):
    rows = (
        f"c({k})/{k % 97 + 1} + c({k + 1})/{k % 89 + 1}" if k % 50 < 3 else f"c({k})"
        for k in range(400_000)
    )
    (folder / "big.red").write_text("{" + ",\n".join(rows) + "}$")
    results = set()
    for threads in (1, 3):
        assert lsss(command, "big.red", "-o", "out.mpl", "--threads", threads).status == 0
        results.add(tuple(path.read_bytes() for path in sorted(folder.glob("out.*"))))
    assert len(results) == 1


def test_a_closed_pipe_ends_quietly():
    command = [
        sys.executable,
        "-m",
        "lsss_bridge",
        "convert",
        FIXTURES / "paper" / "degree6.red",
        "-q",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 128 + signal.SIGPIPE


def test_a_language_without_a_wrapper_is_told_those_that_have_one():
    result = lsss("wrapper", "kira")
    assert (result.status, result.out) == (2, "")
    assert "gp, macaulay2, maple, mathematica, matlab, maxima, reduce, singular" in result.err
