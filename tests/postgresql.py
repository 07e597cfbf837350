"""The tests that use the database, on a PostgreSQL server that is started for them.

python -m tests.postgresql [PYTEST ARGUMENTS]
"""

import os
import subprocess
import sys

from harness import ROOT
from harness.servers import PostgreSQL


def pytest_collection_modifyitems(config, items):
    def uses_database(item):
        fixtures = {"db", "transactional_db"} & set(item.fixturenames)
        return fixtures or item.get_closest_marker("django_db")

    config.hook.pytest_deselected(items=[item for item in items if not uses_database(item)])
    items[:] = filter(uses_database, items)


if __name__ == "__main__":
    with PostgreSQL() as server:
        command = [ROOT / "run", "test", "-p", "tests.postgresql", *sys.argv[1:]]
        environment = os.environ | {"DATABASE_URL": server.new_database()}
        sys.exit(subprocess.run(command, env=environment).returncode)
