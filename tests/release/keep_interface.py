"""Keep what a release offers to programs: Python names, commands, REST schema and routes.

python -m tests.release.keep_interface CHECKOUT tests/release/v2
"""

import json
import os
import sys
import tempfile

import django

from tests.release.arguments import read_arguments


def _json_lines(entries):
    """JSON with one entry to a line."""
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def describe_interface():
    """The text of each file, by its name."""
    from tests.release import commands, http_interface, python_names

    return {
        "python.txt": python_names.describe(),
        "commands.json": _json_lines(commands.describe()),
        "openapi.json": _json_lines(http_interface.describe_schema()),
        "routes.txt": "".join(f"{route}\n" for route in sorted(http_interface.list_routes())),
    }


def main():
    args = read_arguments(__doc__, "python.txt", "an interface")
    # Nothing of the product is imported yet, so all of it comes from the checkout.
    sys.path.insert(0, str(args.checkout.resolve()))
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(SLEEPWEB_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="sleepweb.settings")
        django.setup()
        files = describe_interface()
    args.folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (args.folder / name).write_text(text)


if __name__ == "__main__":
    main()
