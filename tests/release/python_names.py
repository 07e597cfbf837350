"""The Python names of `scoring` and `diary`: describing them, and finding what has been lost.

A description has a line for each module, and under it one for each name:

    score(recording, settings=..., model=None)    a function, or a class and its constructor
    Night.period                                  a field, property or attribute
    Study.day_type(self, date)                    a method
    KINDS: mapping of str                         a constant
"""

import ast
import dataclasses
import inspect
import sys
from collections.abc import Mapping, Sequence, Set
from functools import cache
from importlib import import_module
from inspect import Parameter
from pathlib import Path

PACKAGES = ("scoring", "diary")
_SHAPES = {
    "str": str,
    "bytes": bytes,
    "number": int | float,
    "mapping": Mapping,
    "sequence": Sequence,
    "set": Set,
}


def list_modules():
    """Each module's name and file."""
    for package in PACKAGES:
        folder = Path(import_module(package).__file__).parent
        for path in sorted(folder.rglob("*.py")):
            parts = path.relative_to(folder.parent).with_suffix("").parts
            if "migrations" not in parts:
                yield ".".join(parts).removesuffix(".__init__"), path


def describe():
    lines = []
    for name, path in sorted(list_modules()):
        module = import_module(name)
        lines.append(name)
        for attribute in _offered_names(module, path):
            value = getattr(module, attribute)
            lines.append(f"    {attribute}{_describe_value(value)}")
            if inspect.isclass(value) and value.__module__ == name:
                lines += [
                    f"    {attribute}.{member}{_describe_member(value, member)}"
                    for member in sorted(_members(value))
                ]
    return "\n".join(lines) + "\n"


def read_description(text):
    """The lines under each module."""
    modules = {}
    for line in text.splitlines():
        if line.startswith(" "):
            modules[next(reversed(modules))].append(line.strip())
        else:
            modules[line] = []
    return modules


def find_losses(module_name, lines):
    try:
        module = import_module(module_name)
    except ImportError as error:
        yield f"{module_name} does not import: {error}"
        return
    for line in lines:
        name = line.partition("(")[0].partition(":")[0]
        owner, _, member = name.partition(".")
        if not hasattr(module, owner):
            causes = [] if member else ["it is gone"]
        else:
            causes = _compare(getattr(module, owner), member, line.removeprefix(name))
        yield from (f"{module_name}.{line}: {cause}" for cause in causes)


def _compare(value, member, released):
    if member and not (hasattr(value, member) or member in _members(value)):
        return ["it is gone"]
    current = _describe_member(value, member) if member else _describe_value(value)
    if released.startswith("(") and current.startswith("("):
        return [f"{cause}, in {current}" for cause in compare_signatures(released, current)]
    if member and not released and current:
        return ["it has become a method"]
    return [] if current.startswith(released) else [f"it is now {current.lstrip(': ') or value!r}"]


def compare_signatures(released, current):
    """Why a call that fits `released` might not fit `current`, or mean something else."""
    old, new = _parse(released), _parse(current)
    positional = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
    order = [name for name, (kind, _) in new.items() if kind in positional]
    for place, (name, (kind, default)) in enumerate(old.items()):
        if name not in new:
            yield f"{name} is gone"
            continue
        new_kind, new_default = new[name]
        if kind != new_kind and new_kind != Parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name} is passed in another way"
        elif kind in positional and order.index(name) != place:
            yield f"{name} has moved"
        if default and not new_default:
            yield f"{name} has lost its default"
        elif default not in (None, "...", new_default):
            yield f"{name} has another default"
    for name, (_, default) in new.items():
        if name not in old and not default and not name.startswith("*"):
            yield f"{name} is new and required"


def _parse(signature):
    """Each parameter's kind and the text of its default, in order."""
    found = ast.parse(f"def f{signature}: ...").body[0].args
    positional = [(a, Parameter.POSITIONAL_ONLY) for a in found.posonlyargs]
    positional += [(a, Parameter.POSITIONAL_OR_KEYWORD) for a in found.args]
    defaults = [None] * (len(positional) - len(found.defaults)) + found.defaults
    named = positional + [(a, Parameter.KEYWORD_ONLY) for a in found.kwonlyargs]
    parameters = {
        argument.arg: (kind, default and ast.unparse(default))
        for (argument, kind), default in zip(named, defaults + found.kw_defaults, strict=True)
    }
    if found.vararg:
        parameters["*"] = (Parameter.VAR_POSITIONAL, None)
    if found.kwarg:
        parameters["**"] = (Parameter.VAR_KEYWORD, None)
    return parameters


def _offered_names(module, path):
    """What it defines and, for a package, what it takes from its own modules."""
    names = list(getattr(module, "__all__", ()))
    for node in ast.parse(path.read_text()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names += [n.id for n in ast.walk(node) if isinstance(n, ast.Name) and _is_stored(n)]
        elif isinstance(node, ast.ImportFrom) and node.module.startswith(f"{module.__name__}."):
            names += [alias.asname or alias.name for alias in node.names]
    return sorted({name for name in names if not name.startswith("_") and name in vars(module)})


def _is_stored(node):
    return isinstance(node.ctx, ast.Store)


def _is_ours(value):
    return (getattr(value, "__module__", None) or "").partition(".")[0] in PACKAGES


@cache
def _class_nodes(module_name):
    tree = ast.parse(inspect.getsource(sys.modules[module_name]))
    return {node.name: node for node in tree.body if isinstance(node, ast.ClassDef)}


def _members(cls):
    """Fields, methods, properties and whatever a method sets on `self`."""
    names = set()
    for base in filter(_is_ours, getattr(cls, "__mro__", ())):
        names |= {*vars(base), *inspect.get_annotations(base)}
        for node in ast.walk(_class_nodes(base.__module__).get(base.__name__, ast.Pass())):
            if isinstance(node, ast.Attribute) and _is_stored(node):
                names |= {node.attr} if ast.unparse(node.value) == "self" else set()
    return {name for name in names if not name.startswith("_")}


def _describe_member(cls, name):
    if dataclasses.is_dataclass(cls) and name in cls.__dataclass_fields__:
        return ""
    value = getattr(cls, name, None)
    return _describe_signature(value) if inspect.isroutine(value) and callable(value) else ""


def _describe_value(value):
    if inspect.isclass(value):
        is_built_here = _is_ours(value.__init__) or (_is_ours(value) and hasattr(value, "_fields"))
        return _describe_signature(value) if is_built_here else ""
    if inspect.isfunction(inspect.unwrap(value)):
        return _describe_signature(value)
    shape = _shape(value)
    if shape in ("mapping", "sequence", "set"):
        inside = {_shape(item) for item in (value.values() if shape == "mapping" else value)}
        shape += f" of {inside.pop()}" if len(inside) == 1 and "" not in inside else ""
    return shape and f": {shape}"


def _shape(value):
    return next((name for name, kind in _SHAPES.items() if isinstance(value, kind)), "")


class _Unspelt:
    def __repr__(self):
        return "..."


def _describe_signature(function):
    """With no annotations, and with `...` for a default that is no plain value."""

    def bare(parameter):
        default = parameter.default
        is_plain = (
            type(default) in (type(None), bool, int, float, str) or default is Parameter.empty
        )
        return parameter.replace(
            annotation=Parameter.empty, default=default if is_plain else _Unspelt()
        )

    return str(inspect.Signature(map(bare, inspect.signature(function).parameters.values())))
