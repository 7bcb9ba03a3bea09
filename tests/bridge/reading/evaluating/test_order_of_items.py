"""An item that assigns acts on the items after it, and not on those before."""

import pytest

from support import equations, parser_only, read_text, scanner_first


@pytest.mark.parametrize("path", [parser_only, scanner_first])
@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("mathematica", "k = 1; eqs = {k*x == 0, (k = 2)*y == 0, k*z == 0};"),
        ("maxima", "k : 1$ eqs : [k*x = 0, (k : 2)*y = 0, k*z = 0]$"),
        ("gp", "k = 1; eqs = [k*x, (k = 2)*y, k*z]; \\\\ in order\n"),
    ],
)
def test_an_assignment_among_the_items(path, format, text):
    with path():
        assert equations(read_text(text, format)) == [{"x": "1"}, {"y": "2"}, {"z": "2"}]
