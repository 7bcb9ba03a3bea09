"""What one language says of prompts and arbitrary constants counts in the files of all."""

from dataclasses import replace

import pytest

from lsss_bridge import LsssError
from lsss_bridge.languages import header
from lsss_bridge.plugin import languages
from lsss_plugins.formats.maple import Maple
from support import both_paths, equations, lsss, read_text


@pytest.mark.parametrize("format", ["reduce", "text"])
@pytest.mark.parametrize("prompt", [">", ">>>", "12:", "(%i1)", "In[1]:=", "In [2]:"])
def test_a_pasted_prompt_is_named(format, prompt):
    with pytest.raises(LsssError) as caught:
        read_text(f"{prompt} x + y = 1;\n", format)
    assert f"starts with the prompt `{prompt}`" in caught.value.cause


@pytest.mark.parametrize("constant", ["arbcomplex[1]", "_t[1]", "_t0[1]", "_Z1", "C[1]", "tau0"])
def test_an_arbitrary_constant_stands_for_a_free_unknown(tmp_path, constant):
    (path := tmp_path / "answer.txt").write_text(f"x = 2*{constant}\ny = {constant}\n")
    assert (
        lsss("apply", "-", "--solution", path, "--solution-from", "text", stdin=b"x*u").out
        == "2*y*u"
    )


@both_paths
def test_a_line_for_each_term(path):
    with path():
        system = read_text("# a\n2*(3) # b\n7\n2*(a)\n\n\n7*(a^-1)\n", "kira")
    assert equations(system) == [{"x[2]": "a + 3", "x[7]": "1"}, {"x[7]": "1/a"}]


def test_a_language_without_comments_does_not_drop_a_condition():
    class Bare(Maple):
        dialect = replace(Maple().dialect, comments=languages.Comments())

    assert not Bare().comment("a hint").strip()
    with pytest.raises(LsssError, match="no comments"):
        Bare().comment(header.CONDITION + "a - 1")


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("maxima", "e : integrate(x, y)$ linsolve([e], [x])$"),
        ("mathematica", 'Get["more.wl"]; Solve[{x == a}, {x}]'),
        ("maple", 'read "more.mpl": solve({x = a}, {x});'),
        ("reduce", "let a = 1$ solve({x = a}, {x});"),
    ],
)
def test_where_evaluation_stops_the_hint_points_to_the_wrapper(format, text):
    with pytest.raises(LsssError, match=f"`lsss wrapper {format}`"):
        read_text(text, format)


def test_an_error_in_a_respelt_file_shows_what_was_written():
    with pytest.raises(LsssError) as caught:
        read_text("solve({x + y = 1}, {x})\n", "python")
    assert caught.value.cause == "unexpected `=`"
