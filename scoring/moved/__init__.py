"""Keeps released names importable after a move, from the table in `scoring.moved.names`.

An old module name gives the very module that replaced it, so that classes compare equal under
both names. Nothing is imported until it is asked for.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from scoring.moved.names import MODULES, NAMES


def _index_old_names() -> dict[str, dict[str, str]]:
    """For each of today's modules, its old attributes as targets for `resolve_name`."""
    index: dict[str, dict[str, str]] = {}
    for released, names in NAMES.items():
        module = MODULES.get(released, released)
        for old, new in names.items():
            index.setdefault(module, {})[old] = new if ":" in new else f"{module}:{new}"
    for released, module in MODULES.items():
        package, _, old = released.rpartition(".")
        index.setdefault(MODULES.get(package, package), {})[old] = f"{module}:"
    return index


_OLD_NAMES = _index_old_names()


def _list_public_names(module: str) -> list[str]:
    """What `from module import *` gives: the usual names, and the old ones that are no modules."""
    names = vars(sys.modules[module])
    usual = list(names.get("__all__", (name for name in names if not name.startswith("_"))))
    return usual + [old for old, new in _OLD_NAMES[module].items() if not new.endswith(":")]


def _find_old_name(module: str, name: str) -> Any:
    if name == "__all__":
        return _list_public_names(module)
    if name not in _OLD_NAMES[module]:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return resolve_name(_OLD_NAMES[module][name])


def _answer_to_old_names(module: ModuleType) -> None:
    if module.__name__ in _OLD_NAMES:
        vars(module)["__getattr__"] = partial(_find_old_name, module.__name__)


class _AliasLoader(Loader):
    """Puts the new module in the place of the old one."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


class _OldNamesLoader(Loader):
    """Loads a module as usual, with its old names added."""

    def __init__(self, usual: Loader) -> None:
        self._usual = usual

    def exec_module(self, module: ModuleType) -> None:
        _answer_to_old_names(module)
        self._usual.exec_module(module)
        if "__all__" in vars(module):
            vars(module)["__all__"] = _list_public_names(module.__name__)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)  # the source, for tracebacks, and package data


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, _AliasLoader())
        if name not in _OLD_NAMES:
            return None
        for finder in sys.meta_path:
            if not isinstance(finder, _Finder) and (spec := finder.find_spec(name, path, target)):
                spec.loader = spec.loader and _OldNamesLoader(spec.loader)
                return spec
        return None


def keep_old_names(package: str) -> None:
    """Called by a package's `__init__`, which is already loading and so passes no finder."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
    _answer_to_old_names(sys.modules[package])
