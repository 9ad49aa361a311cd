"""Keeps the import paths of earlier releases working. This file is written by hand.

A row of `MOVED` sends an old module, or one `module:name`, to its present home. Nothing
is loaded until an old path is used. When you move or rename something, add a row.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

MOVED = {
}
OLD_MODULES = {f"hieranalysis.{old.partition(':')[0]}" for old in MOVED}


def old_names(old: str) -> list[str]:
    """What `from old import *` gives, for a module that is gone."""
    listed = [key.partition(":")[2] for key in MOVED if key.startswith(f"{old}:")]
    return [*import_module(f"hieranalysis.{MOVED[old]}").__all__, *listed]


def look_up(module: str, name: str) -> object:
    """What the old `module` called `name`."""
    old = module.removeprefix("hieranalysis.")
    if name == "__all__" and old in MOVED:
        return old_names(old)
    target = MOVED.get(f"{old}:{name}") or MOVED.get(old)
    if target is None or name.startswith("__"):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    home, _, new_name = target.partition(":")
    return getattr(import_module(f"hieranalysis.{home}"), new_name or name)


class GoneModule(Loader):
    """Makes an empty module that hands on every name."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(look_up, module.__name__)


class ChangedModule(SourceFileLoader):
    """Loads a module that still exists, and hands on the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        GoneModule().exec_module(module)


class OldPaths(MetaPathFinder):
    """Answers an import of any module in `MOVED`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in OLD_MODULES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None:
            return ModuleSpec(name, GoneModule())
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = ChangedModule(name, spec.loader.path)
        return spec


sys.meta_path.insert(0, OldPaths())
