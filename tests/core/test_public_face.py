"""What a program sees of the package: its names, and warnings that point at it."""

import ast
from functools import cached_property

import pytest

import hieranalysis as ha
from hieranalysis.core.errors import warn
from hieranalysis.core.progress import working
from tests.support import ROOT


def test_type_checkers_and_the_interpreter_see_the_same_names():
    source = (ROOT / "hieranalysis" / "__init__.py").read_text(encoding="utf-8")
    declared = {
        alias.name: node.module
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("hieranalysis.")
        for alias in node.names
    }
    assert declared == {name: getattr(ha, name).__module__ for name in dir(ha)}
    assert not hasattr(ha, "analyse")


def test_a_warning_passes_cached_properties_and_decorators():
    inside = {"__name__": "hieranalysis.example", "warn": warn}
    function = eval("lambda self: warn('Look.')", inside)
    Result = type("Result", (), {"value": cached_property(working("")(function))})
    with pytest.warns(ha.ExperimentWarning) as seen:
        assert Result().value is None
    assert [w.filename for w in seen] == [__file__]


def test_only_one_module_issues_warnings_itself():
    modules = (ROOT / "hieranalysis").rglob("*.py")
    direct = [p.name for p in modules if "warnings.warn(" in p.read_text("utf-8")]
    assert direct == ["errors.py"]
