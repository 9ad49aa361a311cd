"""The shape of the project: who imports whom, and what the site lists."""

import ast
from importlib.util import resolve_name

import pytest
import yaml

from tests.support import ROOT

# A folder imports only from itself and from those before it.
LAYERS = [
    "data",
    "effects",
    "models",
    "prior",
    "methods",
    "evidence",
    "design",
    "decisions",
    "views",
]
MODULES = sorted((ROOT / "hieranalysis").glob("*/*.py"))


def imported_layers(source, folder):
    for node in ast.walk(ast.parse(source)):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            module = resolve_name(module, f"hieranalysis.{folder}")
            names = [f"{module}.{alias.name}" for alias in node.names]
        for parts in (name.split(".") for name in names):
            if parts[0] == "hieranalysis":
                yield parts[1] if len(parts) > 1 else "the whole package"


def borrowed_private_names(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            yield from (a.name for a in node.names if a.name.startswith("_"))
        elif isinstance(node, ast.Attribute):
            private = node.attr.startswith("_") and not node.attr.startswith("__")
            if private and ast.unparse(node.value) not in ("self", "cls", "super()"):
                yield ast.unparse(node)


def test_the_checks_see_what_they_should():
    source = "def f(x):\n    from ..views.plots import plot\n    return x._secret"
    assert list(imported_layers(source, "data")) == ["views"]
    assert list(borrowed_private_names(source)) == ["x._secret"]


@pytest.mark.parametrize("folder", LAYERS)
def test_imports_go_one_way_and_leave_private_names_alone(folder):
    modules = [path for path in MODULES if path.parent.name == folder]
    assert modules and {path.parent.name for path in MODULES} == set(LAYERS)
    allowed = set(LAYERS[: LAYERS.index(folder) + 1])
    for path in modules:
        source = path.read_text(encoding="utf-8")
        assert set(imported_layers(source, folder)) <= allowed, path.name
        assert not list(borrowed_private_names(source)), path.name


def pages(contents):
    for entry in contents:
        yield from [entry] if isinstance(entry, str) else pages(entry["contents"])


def test_the_site_lists_each_notebook_once_by_its_path_from_the_configuration():
    config = yaml.safe_load((ROOT / "_quarto.yml").read_text(encoding="utf-8"))
    listed = [ROOT / page for page in pages(config["website"]["sidebar"]["contents"])]
    rendered = {
        path for glob in config["project"]["render"] for path in ROOT.glob(glob)
    }
    notebooks = [path for path in rendered if ".ipynb_checkpoints" not in path.parts]
    assert sorted(listed) == sorted(notebooks)
    assert (ROOT / config["format"]["html"]["css"]).is_file()
