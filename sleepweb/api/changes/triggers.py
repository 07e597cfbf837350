"""The triggers that note each change. Signals would miss QuerySet.update, bulk writes and SQL.

They are derived from the models, so they are not in a migration: they are removed before any
migration, when SQLite could not rebuild a table that they name, and installed after it.
"""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import connection, transaction
from django.db.models import BigIntegerField, F, Value
from django.db.models.expressions import RawSQL
from django.db.models.functions import Cast, Now

from sleepweb.api.changes.kinds import KINDS, Kind, Part
from sleepweb.api.models import PendingChange

PREFIX = "note_change_"


@transaction.atomic
def install(**_: Any) -> None:
    """Add the triggers that are missing. With all in place, this locks no table."""
    tables = set(connection.introspection.table_names())
    watched = [PendingChange._meta.db_table, *(_table(part) for _, _, part in _parts())]
    if not tables.issuperset(watched):
        return  # Migrated only part of the way.
    present = _installed_names()
    with connection.cursor() as cursor:
        for name, statements in _triggers():
            if name not in present:
                for statement in statements:
                    cursor.execute(statement)


@transaction.atomic
def remove(plan: Any = True, **_: Any) -> None:
    """Drop the triggers before a migration. Django passes the migration's `plan`."""
    if not plan:
        return  # `migrate` with nothing to do may run beside a site that is writing.
    with connection.cursor() as cursor:
        for name in _installed_names():
            sqlite = connection.vendor == "sqlite"
            cursor.execute(f"DROP TRIGGER {name}" if sqlite else f"DROP FUNCTION {name} CASCADE")


def _installed_names() -> set[str]:
    query = {
        "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
        "postgresql": "SELECT tgname FROM pg_trigger WHERE pg_table_is_visible(tgrelid)",
    }
    with connection.cursor() as cursor:
        cursor.execute(query[connection.vendor])
        return {name for (name,) in cursor.fetchall() if name.startswith(PREFIX)}


def _parts() -> Iterator[tuple[str, Kind, Part]]:
    for name, kind in KINDS.items():
        itself = Part(kind.model, str(apps.get_model(kind.model)._meta.pk.column))
        for part in (itself, *kind.parts):
            yield name, kind, part


def _table(part: Part) -> str:
    return apps.get_model(part.model)._meta.db_table


def _triggers() -> Iterator[tuple[str, list[str]]]:
    for kind_name, kind, part in _parts():
        for event in ("update",) if part.only_when else ("insert", "update", "delete"):
            # Before a delete, while the row can still say whose it is.
            moment, row = ("BEFORE", "OLD") if event == "delete" else ("AFTER", "NEW")
            name = f"{PREFIX}{kind_name}_{event}_{_table(part)}"[:63]
            head = f"CREATE TRIGGER {name} {moment} {event} ON {_table(part)} FOR EACH ROW"
            if part.only_when:
                head += f" WHEN (OLD.{part.only_when} <> NEW.{part.only_when})"
            note = _insert_note_sql(kind_name, kind, part.key, f"{row}.{part.column}")
            if connection.vendor == "sqlite":
                yield name, [f"{head} BEGIN {note}; END"]
            else:
                function = f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql"
                body = f"$$ BEGIN {note}; RETURN {row}; END $$"
                yield name, [f"{function} AS {body}", f"{head} EXECUTE FUNCTION {name}()"]


def _insert_note_sql(name: str, kind: Kind, key: str, value: str) -> str:
    patient = F(kind.patient) if kind.patient else Cast(Value(None), BigIntegerField())
    rows = kind.objects().filter(**{key: RawSQL(value, [])}).order_by()
    columns = rows.values_list(RawSQL(f"'{name}'", []), kind.id, kind.clinic, patient, Now())
    select = columns.query.sql_with_params()[0].replace("%%", "%")
    table = PendingChange._meta.db_table
    return f"INSERT INTO {table} (kind, object_id, clinic_id, patient_id, changed_at) {select}"
