"""FORM's tables, expressions and output; both ways against FORM, if that is installed."""

import re
import subprocess

import pytest

import lsss_bridge
from lsss_bridge import testing
from lsss_plugins.formats.form.format import Form
from support import both_paths, contents, lsss, needs, read_text

needs_form = needs("form")
DECLARED = "Symbols a, d, m, x, y;\nCFunctions c, rat, num, den;\n"
# Each file, and its equations as plain text.
EXPRESSIONS = [
    ("Local E = -2^2*x + 2^-1*y + 12/-2*3;", "-4*x + y/2 - 18"),
    ("L E = x - -y/2/3 + 2**3;\ng F=x;", "x + y/6 + 8\nx"),
    ("L E = 2\n * x\n* 3\n + y; * L G = y;\nL F = y;", "2*x + y\ny"),
    (
        "L E = c(1+1) + i_*c(-1) + c(2)*(a+1)^2;",
        "# I is the imaginary unit\n(1 + (a+1)^2)*c[2] + I*c[-1]",
    ),
    ("PolyRatFun rat;\nL E = c(1)*rat(d-3,m) + c(2)*rat(1,d+1)^2;", "(d-3)/m*c[1] + c[2]/(d+1)^2"),
    ("#-\nOff statistics;\nL E = x + 12\\\n   34*y;\n.sort\nL F = x;", "x + 1234*y\nx"),
]
TABLES = [
    ("id c(2,1) = + c(1,1)*(rat(d-3,m));\n\nId,c(1,0) = + 0\n;", "c[2,1] - (d-3)/m*c[1,1]\nc[1,0]"),
    ("CTable,sparse,T(1);\nFill T(2) = c(1)*num(d+1)*den(d-4)^2;", "T[2] - (d+1)/(d-4)^2*c[1]"),
    ("id c(1) = c(2)/rat(d,m) + c(3)/den(d);", "c[1] - m/d*c[2] - d*c[3]"),
    (
        "id c(1) = c(2)*rat(d,m)^2 + c(3)*rat((d+1)*(d-1),2*m);",
        "c[1] - d^2/m^2*c[2] - (d^2-1)/(2*m)*c[3]",
    ),
    ("PolyRatFun ratio;\nid c(1) = ratio(d,m)*c(2);\n.end\nid c(2) = 1;", "c[1] - d/m*c[2]"),
    ("id x = 2*y;\r\n* id y = 1;\r\n", "x - 2*y"),
]


def read(text, **options):
    return read_text(text, file="a.frm", **options)


def test_conforms():
    testing.check_format(Form(), count=15)


@both_paths
@pytest.mark.parametrize(("text", "plain"), EXPRESSIONS + TABLES)
def test_a_file_gives_its_equations(path, text, plain):
    with path():
        found = read(f"{DECLARED}{text}\n")
    assert contents(found) == contents(read_text(plain, "text"))


def test_a_table_is_told_by_its_content():
    system = read_text("id c(1) = rat(d,m)*c(2);\n", file="table.inc")
    assert contents(system) == contents(read_text("c[1] = d/m*c[2]", "text"))


def test_plain_equations_keep_their_reading():
    text = "x + y = 1\nx = 3*y\n"
    assert contents(read(text)) == contents(read_text(text, "text"))


def test_an_expression_that_others_use_is_no_equation():
    text = "L A = x + y;\nL B = A - 1;\nL C = A;\nL D = x;\n"
    with pytest.warns(lsss_bridge.LsssWarning, match="passed over A"):
        assert contents(read(text)) == contents(read_text("x + y - 1\nx + y\nx", "text"))
    assert contents(read(text, name="B")) == contents(read_text("x + y - 1", "text"))


def test_the_modulus_counts():
    assert lsss_bridge.solve(read("Modulus 7;\nL E = x + 3*y;\nL F = 5*x + y;\n")).rank == 1


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("id c(1) = 0;\nid c(n?) = c(n-1);", "wildcard", 2),
        ("#do k = 1,2\nid c(`k') = 0;\n#enddo", "#do", 1),
        ("id c(1) = 0;\n#include more.inc", "#include", 2),
        ('#define N "3"\nid c(`N\') = 0;', "preprocessor", 2),
        ("#if 0\nid x = 1;\n#endif", "#if", 1),
        ("L E = c(1)+...+c(3);", "`...`", 1),
        ("L E = x + y;\nid x = 1;", "apply", 2),
        ("id x = 1;\nL E = x + y;", "apply", 2),
        ("L E = x;\nMultiply 0;", "Multiply", 2),
        ("L E = x;\n.sort\nL E = y;", "twice", 1),
        ("L E = x\nL F = y;", "unexpected `=`", 2),
        ("id x = 1;\nid x = 2;", "second rule", 2),
        ("id x = x + 1;", "both sides", 1),
        ("id,once,x = 1;", "only a symbol", 1),
        ("id x*y = 1;", "only a symbol", 1),
        ("CF c(antisymmetric);\nid c(1,2) = c(2,1);", "CF", 1),
        ("Symbol a(:1);\nid c(1) = a^2*c(2);", "Symbol", 1),
        ("L E = 2^3^2*x;", "chain of powers", 1),
        ("L E = d_(1,1)*x;", "FORM's own", 1),
        ("L E = [a+b]*x;", "square brackets", 1),
        ("id x = 1;\nid y = 2 + z", "file ends", 2),
    ],
)
def test_refused(text, cause, line):
    with pytest.raises(lsss_bridge.LsssError, match=re.escape(cause)) as error:
        read(text + "\n", format="form")
    assert error.value.location.line == line


def form(folder, program):
    (folder / "run.frm").write_text(program)
    run = subprocess.run(
        ["form", "run.frm"], cwd=folder, text=True, capture_output=True, timeout=60
    )
    return run.stdout


@needs_form
@pytest.mark.parametrize("printing", ["Print;", "Print +s;", "Bracket c, x; Print;"])
def test_we_read_what_form_prints(tmp_path, printing):
    long = "L E = (7^99 + a)^3*c(1) + c(2);\nL F = 0;", "(7^99 + a)^3*c[1] + c[2]\n0"
    for text, plain in [*EXPRESSIONS, long]:
        printed = form(tmp_path, f"{DECLARED}{text}\n{printing}\n.end\n")
        found, wanted = read_text(printed, file="run.log"), read_text(plain, "text")
        assert contents(found) == contents(wanted), printed


@needs_form
def test_a_failed_run_is_refused(tmp_path):
    with pytest.raises(lsss_bridge.LsssError, match="has failed"):
        read(form(tmp_path, "S x;\nL E = x;\nPrint;\n.sort\nL F = z;\n.end\n"))


@needs_form
def test_form_loads_our_system_and_our_table_makes_it_zero(tmp_path):
    for system, solution in testing.planted_systems(40):
        lsss_bridge.write(system, path := tmp_path / "system.frm")
        lsss_bridge.write(solution, tmp_path / "table.frm")
        printed = form(tmp_path, "#include- system.frm\nPrint;\n.end\n")
        (tmp_path / "printed.log").write_text(printed)
        if len(system):
            assert printed.count(" =", printed.rindex("Bytes used")) == len(system) + 1
        applied = form(tmp_path, "#include- system.frm\n#include- table.frm\nPrint;\n.end\n")
        zeros = len(re.findall(r"(?m)^   Eq\d+ = 0;", applied))
        assert zeros == (max(len(system), 1) if solution.consistent else 0), path.read_text()
        assert solution.consistent or "inconsistent" in applied


@needs_form
def test_form_applies_the_table_for_some_targets(tmp_path):
    (system := tmp_path / "ibp.txt").write_text(
        "m*J[2,1] = (d - 3)*J[1,1] + J[1,0]\n(d - 4)*J[3,1] = J[2,1]/2\nJ[1,0] = 0\n"
    )
    assert (
        lsss(
            "solve",
            system,
            "--parameters",
            "d,m",
            "--targets",
            "J[3,1]",
            "-o",
            tmp_path / "table.inc",
        ).status
        == 0
    )
    start = "S d, m; CF J, rat; PolyRatFun rat;\nL E = J(3,1)*rat(2*m*(d-4),d-3);\n"
    printed = form(tmp_path, f"{start}#include- table.inc\nPrint;\n.end\n")
    assert re.search(r"E =\s+J\(1,1\)\*rat\(1,1\);", printed), printed


@needs_form
def test_form_takes_awkward_names_and_coefficients(tmp_path):
    (system := tmp_path / "s.txt").write_text(
        "rat + I*den + k_1 = Eq1\nsqrt(2)*G[top,1] + p[1]*local = f(t)*u[-1]\n"
    )
    run = lsss("convert", system, "--parameters", "p[1],f(t),t", "-o", tmp_path / "s.frm")
    assert run.status == 0, run.err
    printed = form(tmp_path, "#include s.frm\nPrint;\n.end\n")
    assert len(re.findall(r"(?m)^   Eqn\d =$", printed)) == 2, printed


def test_a_table_is_verified_and_restored(tmp_path):
    system, left, answer, whole = (tmp_path / n for n in ("s.txt", "l.frm", "a.frm", "w.frm"))
    system.write_text("c[1] = 0\nc[1] + c[2] + a*c[3] = 3\n")
    assert lsss("preprocess", system, "--parameters", "a", "-o", left).status == 0
    answer.write_text("id c(2) = 3 - num(a)*c(3);\n")
    assert lsss("restore", answer, "--record", f"{left}.lsss.json", "-o", whole).status == 0
    assert "id c(1) = 0;" in whole.read_text()
    assert lsss("verify", system, "--parameters", "a", "--solution", whole).status == 0
