"""What keeps the code easy to find one's way in, beyond the import contracts."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

from tests.support import ROOT

MODULES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for file in (ROOT / "studio").rglob("*.py")
}


def nodes(file, kind):
    return [node for node in ast.walk(ast.parse(file.read_text())) if isinstance(node, kind)]


def imported(file):
    """Late and type-only imports count too, as do those between a package and its own modules."""
    for node in nodes(file, ast.ImportFrom):
        for name in (f"{node.module}.{alias.name}" for alias in node.names):
            yield name if name in MODULES else node.module


def test_no_imports_go_in_a_circle():
    graph = {module: set(imported(file)) & MODULES.keys() for module, file in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_each_class_name_has_one_meaning():
    names = Counter(node.name for file in MODULES.values() for node in nodes(file, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
