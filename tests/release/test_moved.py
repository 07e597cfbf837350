"""`scoring.moved` keeps old names working, and its table holds only what it must."""

import ast
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

from scoring.moved.names import MODULES, NAMES
from tests.release import python_names

ROOT = Path(__file__).parents[2]
FOLDERS = ("scoring", "diary", "sleepweb", "harness", "benchmarks", "tests")
OLD_NAMES = [
    (MODULES.get(released, released), old, new)
    for released, names in NAMES.items()
    for old, new in names.items()
]
# Each binds `found` to the function that finds time not worn, whose module and name have changed.
IMPORT_STYLES = [
    "from scoring.choi import not_worn as found",
    "import scoring.choi; found = scoring.choi.not_worn",
    "import scoring.choi as module; found = module.not_worn",
    "from scoring import choi; found = choi.not_worn",
    "import scoring; found = scoring.choi.not_worn",
    "from scoring.choi import *; found = not_worn",
    "import importlib; found = importlib.import_module('scoring.choi').not_worn",
]


def run_afresh(code):
    """In this process, most modules are already imported under their new names."""
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_an_old_module_is_the_new_one():
    for old, new in MODULES.items():
        module = import_module(old)
        assert module is import_module(new), old
        assert module.__name__ == module.__spec__.name == new
        package, _, name = old.rpartition(".")
        assert getattr(import_module(package), name) is module, old


def test_an_old_name_is_the_new_one():
    for module, old, new in OLD_NAMES:
        target = resolve_name(new if ":" in new else f"{module}:{new}")
        assert getattr(import_module(module), old) is target, (module, old)


@pytest.mark.parametrize("statement", IMPORT_STYLES)
def test_every_style_of_import_finds_an_old_name(statement):
    run_afresh(
        f"{statement}\nfrom scoring.wear.choi import find_not_worn\nassert found is find_not_worn"
    )


def test_a_module_of_a_moved_package_is_loaded_once():
    run_afresh(
        "import scoring.acceleration.stillness as old\n"
        "from scoring.acceleration import stillness as taken\n"
        "import scoring.numerics.acceleration.stillness as new\n"
        "assert old is taken is new and old.lying_still is new.find_still_epochs"
    )


def test_a_star_import_gives_old_and_new_names():
    for module, old, _ in OLD_NAMES:
        names = {}
        exec(f"from {module} import *", names)
        own = vars(import_module(module))
        public = {name for name in own if not name.startswith("_")}
        assert {old, *own.get("__all__", public)} <= set(names), module


def test_the_table_imports_nothing_until_it_is_asked():
    run_afresh(
        "import sys, scoring, diary\n"
        "assert not {'numpy', 'django', 'scoring.wear.choi'} & set(sys.modules)"
    )


@pytest.mark.parametrize(
    ("statement", "error"),
    [
        ("import scoring.nothing", ModuleNotFoundError),
        ("import scoring.acceleration.nothing", ModuleNotFoundError),
        ("from scoring import nothing", ImportError),
        ("from scoring.choi import nothing", ImportError),
        ("import scoring; scoring.nothing", AttributeError),
        ("import scoring.choi; scoring.choi.nothing", AttributeError),
    ],
)
def test_an_unknown_name_still_raises(statement, error):
    with pytest.raises(error, match="nothing"):
        exec(statement, {})


def test_every_line_is_for_a_released_name():
    released = set()
    for path in Path(__file__).parent.glob("v*/python.txt"):
        for module, lines in python_names.read_description(path.read_text()).items():
            released |= {module, *(f"{module}:{re.match(r'[^(:]+', line)[0]}" for line in lines)}
    listed = {*MODULES, *(f"{module}:{old}" for module, names in NAMES.items() for old in names)}
    assert listed - released == set()


def test_no_module_is_hidden_by_an_old_name():
    assert set(MODULES) & {name for name, _ in python_names.list_modules()} == set()


def dotted_names_in(source):
    """Each name that is imported, or reached through an import."""
    nodes, bound = list(ast.walk(ast.parse(source))), {}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            package = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield package.rstrip(".")
            for alias in node.names:
                bound[alias.asname or alias.name] = package + alias.name
                yield package + alias.name
    for node in nodes:
        if isinstance(node, ast.Attribute) and (owner := bound.get(ast.unparse(node.value))):
            yield f"{owner}.{node.attr}"


def project_sources():
    for folder in FOLDERS:
        yield from ((path, path.read_text()) for path in (ROOT / folder).rglob("*.py"))
    for path in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        examples = re.findall(r"```python\n(.*?)```", path.read_text(), re.DOTALL)
        imports = re.findall(r"(?m)^(?:from \S+ )?import [\w., ]+$", "\n".join(examples))
        yield path, "\n".join(imports)


def test_the_project_uses_no_old_name():
    old = {*MODULES, *(f"{module}.{name}" for module, name, _ in OLD_NAMES)}
    used = {
        (str(path.relative_to(ROOT)), name)
        for path, source in project_sources()
        for name in dotted_names_in(source)
    }
    assert ("docs/integrator/python.md", "scoring.pipeline.score") in used
    assert sorted(pair for pair in used if pair[1] in old) == []
