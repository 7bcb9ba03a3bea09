import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import lsss_bridge
from lsss_bridge import plugin, testing
from support import ROOT


def test_the_core_never_imports_a_plugin():
    for path in (ROOT / "lsss_bridge").rglob("*.p[yx]*"):
        if path.suffix != ".pyc":
            assert not re.search(r"lsss_plugins|(import|from) plugins", path.read_text()), path


def test_solving_over_the_rationals_loads_no_heavy_library():
    code = (
        "import sys, lsss_bridge as l; l.solve(l.read(sys.argv[1]));"
        "print(*{'flint', 'scipy', 'sympy', 'rich', 'matplotlib', 'dask'} & set(sys.modules))"
    )
    file = ROOT / "fixtures" / "paper" / "degree4.red"
    assert subprocess.check_output([sys.executable, "-c", code, file], text=True).strip() == ""


def test_no_module_imports_itself_by_way_of_others():
    """Imports inside functions count; a package's own lazy names do not."""
    paths = {
        ".".join([package, *path.relative_to(ROOT / folder).with_suffix("").parts]): path
        for folder, package in (("lsss_bridge", "lsss_bridge"), ("plugins", "lsss_plugins"))
        for path in (ROOT / folder).rglob("*.py")
    }

    def imported(name):
        for node in ast.walk(ast.parse(paths[name].read_text())):
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                yield from (base, *(f"{base}.{alias.name}" for alias in node.names))

    graph = {name: paths.keys() & imported(name) for name in paths}
    assert len(list(TopologicalSorter(graph).static_order())) == len(paths) > 100


def test_the_public_names_are_documented():
    for module, page in ((lsss_bridge, "python"), (plugin, "plugins"), (testing, "plugins")):
        text = (ROOT / "docs" / f"{page}.md").read_text()
        assert [
            name
            for name in module.__all__
            if not (getattr(module, name) and re.search(rf"`{name}\b", text))
        ] == []
