"""What we write loads in the real SymPy, and we read what that prints."""

import keyword
import re

import pytest
import sympy

from lsss_bridge import testing
from lsss_plugins.formats.python.formats import Python, Sage
from lsss_plugins.formats.text import Text
from support import lsss

SYSTEM = "x/3 + a*c[1] - 2/7*u[1,-2] = 1/2\nc[1] - gamma*x = 0\nc[2] = 0\n"
PARAMETERS = "--parameters", "a,gamma"


def loaded(text):
    """After the step that its comment suggests, if there is one."""
    names = {}
    exec("\n".join([text, *re.findall("type:  (.*)", text)]), names)
    return names


@pytest.fixture
def files(tmp_path):
    (tmp_path / "s.txt").write_text(SYSTEM)
    return [tmp_path / name for name in ["s.txt", "s.py", "a.py"]]


@pytest.mark.parametrize("format", [Python(), Sage()], ids=["python", "sage"])
def test_it_conforms(format):
    testing.check_format(format, count=10)


def test_sympy_solves_what_we_write_and_we_read_its_answers(files):
    system, script, answer = files
    assert lsss("convert", system, *PARAMETERS, "-o", script).status == 0
    names = loaded(script.read_text())
    assert not any(sympy.S(e).atoms(sympy.Float) for e in names["eqs"])
    given = names["eqs"], names["vars"]
    for found in names["sol"], sympy.solve(*given), sympy.linsolve(*given):
        answer.write_text(str(found))
        for options in [], ["--solution-from", "python"]:
            result = lsss("verify", script, "--solution", answer, *options)
            assert result.status == 0, result.err
    answer.write_text(str(names["sol"]).replace("c[2]: 0", "c[2]: 1"))
    assert lsss("verify", script, "--solution", answer).status == 1


def test_our_solution_solves_the_system_in_sympy(files):
    system, script, _ = files
    lsss("convert", system, *PARAMETERS, "-o", script)
    (values,) = loaded(lsss("solve", system, *PARAMETERS, "--to", "python").out)["sol"]
    rests = [sympy.simplify(e.xreplace(values)) for e in loaded(script.read_text())["eqs"]]
    assert (len(values), rests) == (3, [0, 0, 0])


def test_a_preprocessed_system_is_completed_and_restored(files):
    system, script, answer = files
    system.write_text("p = 0\np + q - r/3 = 1\nq + r = 2\n")
    assert lsss("preprocess", system, "--with-zeros", "-o", script).status == 0
    names = loaded(script.read_text())
    (whole,) = eval(re.search("complete solution:  (.*)", script.read_text())[1], names)
    assert {str(k): str(v) for k, v in whole.items()} == {"p": "0", "q": "5/4", "r": "3/4"}
    assert lsss("rank", script).out == "2\n"
    answer.write_text(str(names["sol"]))
    restored = lsss("restore", answer, "--record", f"{script}.lsss.json", "--to", "text")
    assert restored.out.splitlines()[-3:] == ["p = 0", "q = 5/4", "r = 3/4"]


def test_a_long_sum_and_a_long_integer_load():
    terms = "".join(f" {'+-'[k % 2]} {k}*v{k}" for k in range(1, 10_500))
    system = f"0{terms} = 1{'0' * 5000}/3\n".encode()
    text = lsss("convert", "-", "--to", "python", stdin=system).out
    assert lsss("rank", "-", stdin=text.encode()).out == "1\n"
    point = {f"v{k}": k for k in range(1, 10_500)}
    (value,) = eval(re.search(r"(?s)eqs = (\[.*?\])", text)[1], {"S": sympy.S, **point})
    assert value == sum((-1) ** k * k * k for k in range(10_500)) - sympy.S(10**5000) / 3


def test_every_name_that_python_or_sympy_has_can_be_an_unknown():
    words = sorted({*sympy.__all__, *keyword.kwlist, "dict", "zip", "vars", "eqs", "k_", "s_"})
    words = [word for word in words if word not in Text.dialect.words.keywords]
    system = "".join(f"`{word}` = {k}/7\n" for k, word in enumerate(words)).encode()
    names = loaded(lsss("convert", "-", "--from", "text", "--to", "python", stdin=system).out)
    assert sorted(names["sol"][0].values()) == [sympy.Rational(k, 7) for k in range(len(words))]
