"""A migration that names a function or class imports it for as long as the migration exists."""

import re

from django.utils.module_loading import import_string

from diary.models import default_rules
from harness import ROOT

# To move or rename one of these, leave its old name importable. A new one is added here.
NAMED_BY_MIGRATIONS = {
    "diary.event_types.default_types",
    "diary.models.default_expiry",
    "diary.models.default_rules",
    "diary.models.random_name",
    "sleepweb.clinic.models.validate_birth_date",
    "sleepweb.clinic.search.SearchTextField",
    "sleepweb.clinic.zones.local_zone",
    "sleepweb.clinic.zones.validate_zone",
    "sleepweb.recordings.models.scoring_path",
    "sleepweb.recordings.models.upload_path",
}
OUR_NAME = re.compile(r"""(?<!import )(?<![\w."'])(?:sleepweb|diary|scoring)(?:\.\w+){2,}""")


def test_migrations_name_only_the_listed_callables_and_each_one_exists():
    files = [*ROOT.glob("sleepweb/*/migrations/*.py"), *ROOT.glob("diary/migrations/*.py")]
    named = {name for path in files for name in OUR_NAME.findall(path.read_text())}
    assert named == NAMED_BY_MIGRATIONS
    assert all(callable(import_string(name)) for name in named)


def test_the_default_rules_of_a_diary_keep_their_stored_keys():
    keys = {"enabled", "least_meals", "longest_awake_hours", "longest_in_bed_hours", "silent_hours"}
    assert keys <= set(default_rules())
