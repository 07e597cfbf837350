"""Any model's rows as JSON, the same from every database, and back again."""

import base64
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.db import connection, models
from django.utils.duration import duration_iso_string

Table = type[models.Model]
BATCH_ROWS = 500


def columns(table: Table) -> list[models.Field]:
    """The table's own columns: those that a model inherits are in its parent's table."""
    return [field for field in table._meta.local_fields if field.concrete and not field.generated]


def file_columns(table: Table) -> list[str]:
    """The columns that name a stored file."""
    return [field.attname for field in columns(table) if isinstance(field, models.FileField)]


def encode_json_value(value: Any) -> Any:
    """For `json.dumps(default=...)`. Django's own encoder would drop microseconds."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, UUID | Decimal):
        return str(value)
    raise TypeError(f"A {type(value).__name__} cannot be written as JSON.")


def read(table: Table) -> Iterator[dict[str, Any]]:
    """The table's rows, in order of primary key."""
    rows = table._base_manager.order_by(table._meta.pk.attname)
    return rows.values(*(field.attname for field in columns(table))).iterator(BATCH_ROWS)


def replace(table: Table, rows: Iterable[dict[str, Any]]) -> None:
    """Replace the table's rows in plain SQL, so that no signal fires and no timestamp changes."""
    fields, quote = columns(table), connection.ops.quote_name
    name = quote(table._meta.db_table)
    names = ", ".join(quote(str(field.column)) for field in fields)
    insert = f"INSERT INTO {name} ({names}) VALUES ({', '.join(['%s'] * len(fields))})"
    stored = ([_database_value(field, row[field.attname]) for field in fields] for row in rows)
    with connection.cursor() as cursor:
        if table._base_manager.exists():  # An append-only table refuses even an idle DELETE.
            cursor.execute(f"DELETE FROM {name}")
        while batch := list(islice(stored, BATCH_ROWS)):
            cursor.executemany(insert, batch)


def _database_value(field: models.Field, value: Any) -> Any:
    if isinstance(field, models.JSONField) and value is None and not field.null:
        return connection.ops.adapt_json_value(None, field.encoder)
    return None if value is None else field.get_db_prep_save(field.to_python(value), connection)


def last_id(table: Table) -> int | None:
    """The highest id ever given out. The audit trail names ids whose rows are gone."""
    if table._meta.auto_field is None:
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            query = "SELECT seq FROM sqlite_sequence WHERE name = %s"
            cursor.execute(query, [table._meta.db_table])
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(query, [table._meta.db_table, table._meta.pk.column])
        found = cursor.fetchone()
    return found[0] if found else None


def set_last_id(table: Table, id: int) -> None:
    """Make the table's next id follow `id`."""
    name = table._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, id])
        else:
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [name, table._meta.pk.column, id])
