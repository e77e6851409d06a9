"""Imports run one way: pages, ui, figures, analyses, network."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODEL, ANALYSES, FIGURES, UI, PAGES = range(5)
_MODEL = {"errors", "jit", "units", "tables", "network", "graphs", "problem", "results", "work"}
_LAYERS = {"figures": FIGURES, "report": FIGURES, "ui": UI, "cli": UI, "__main__": UI}
_LIBRARIES = {"plotly": FIGURES, "streamlit": UI}


def layer(module):
    top, part, *_ = [*module.split("."), ""]
    if top in ("pages", "app"):
        return PAGES
    if top != "netrel":
        return _LIBRARIES.get(top, MODEL)
    return MODEL if part in _MODEL else _LAYERS.get(part, ANALYSES)


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


SOURCES = sorted([ROOT / "app.py", *ROOT.glob("pages/*.py"), *ROOT.glob("netrel/**/*.py")])


def test_no_module_imports_from_a_layer_above_it():
    upward = [
        f"{module_of(path)} imports {name}"
        for path in SOURCES
        for name in imported(path)
        if layer(name) > layer(module_of(path))
    ]
    assert upward == []


def test_the_command_line_leaves_streamlit_to_the_launcher():
    commands = [path for path in SOURCES if module_of(path).startswith("netrel.cli")]
    names = {name.partition(".")[0] for path in commands for name in imported(path)}
    assert commands
    assert "streamlit" not in names


@pytest.mark.parametrize(("top", "absent"), [(ANALYSES, "plotly"), (FIGURES, "streamlit")])
def test_lower_layers_load_no_library_of_a_higher_one(top, absent):
    modules = [module for module in map(module_of, SOURCES) if layer(module) <= top]
    code = f"import sys, {', '.join(modules)}; sys.exit({absent!r} in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
