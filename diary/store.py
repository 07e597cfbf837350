"""Every write to a diary's entries. Each is applied once, and leaves a revision."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from typing import Any, NamedTuple
from uuid import uuid4

from django.db import transaction
from django.utils.timezone import now
from rest_framework.exceptions import ValidationError

from diary.alarms.base import Alarm
from diary.event_types import MORNING
from diary.models import Diary, Dismissal, Entry, Revision, Source
from diary.serializers import EntrySerializer, answers_in, serializer_for
from scoring.timeline import in_zone

MAX_ENTRIES = 20_000  # fifty a day for over a year


@dataclass(frozen=True)
class Author:
    """Who made a change, and by what route."""

    source: Source
    name: str = ""  # a member of staff; empty for the patient


class Stored(NamedTuple):
    entry: Entry
    outcome: str  # "created", "changed" or "duplicate"


class Validator:
    """Validates many entries for one diary. It reuses serializers, which are slow to make."""

    def __init__(self, diary: Diary, kind: type[EntrySerializer] | None = None) -> None:
        self._kind = kind
        self._serializer = cache(lambda kind: kind(context={"diary": diary}))

    def __call__(self, data: Any) -> dict[str, Any]:
        if not isinstance(data, Mapping):
            raise ValidationError("An entry is an object with an id, a type and a time.")
        return self._serializer(self._kind or serializer_for(data.get("type"))).run_validation(data)


@contextmanager
def open_writer(diary: Diary) -> Iterator["Writer"]:
    """A Writer that holds the diary's lock, within one transaction."""
    with transaction.atomic():
        # The lock makes a repeated request wait, and then find its entries already stored.
        Diary.objects.select_for_update().filter(pk=diary.pk).values_list("pk").get()
        writer = Writer(diary)
        yield writer
        if writer.changed:
            Diary.objects.filter(pk=diary.pk).update(updated_at=now())


class Writer:
    """Made by `open_writer`. It checks before it writes, so a refusal spoils no other entry."""

    def __init__(self, diary: Diary) -> None:
        self.diary, self.changed = diary, False
        self._room = MAX_ENTRIES - diary.entries.count()

    def store(self, values: dict[str, Any], author: Author) -> Stored:
        """Add the entry that `values` describes or, if they name a new `change`, replace it."""
        entry = self.diary.entries.filter(uuid=values["id"]).first()
        change = values.get("change")
        if entry and (change is None or entry.revisions.filter(change=change).exists()):
            return Stored(entry, "duplicate")
        if entry and (entry.type == MORNING) != (values["type"] == MORNING):
            raise ValidationError({"id": "An event and a morning form cannot share an id."})

        outcome = "changed" if entry else "created"
        made_at = _not_after_now(
            values.get("changed_at") or (None if entry else values.get("entered_at"))
        )
        overtaken = entry is not None and _has_later_staff_edit(entry, made_at)
        entry = entry or self._new_entry(values, author)
        if author.source != Source.PHONE and not values["time"].utcoffset():
            # Other systems write UTC wherever the patient is. Only a phone's offset is local.
            values = values | {"time": in_zone(values["time"], self.diary.zone)}
        _fill(entry, values, made_at)
        content = entry.content
        if overtaken:
            entry.refresh_from_db()
        else:
            entry.save()
        Revision.objects.create(
            entry=entry,
            change=change or entry.uuid,
            content=content,
            source=author.source,
            author=author.name,
            suggested=values.get("suggested", False),
            made_at=made_at,
        )
        self.changed = True
        return Stored(entry, outcome)

    def _new_entry(self, values: dict[str, Any], author: Author) -> Entry:
        if self._room <= 0:
            raise ValidationError({"id": f"This diary is full: it holds {MAX_ENTRIES:,} entries."})
        self._room -= 1
        facts = {"source": author.source, "entered_at": _not_after_now(values.get("entered_at"))}
        return Entry(diary=self.diary, uuid=values["id"], **facts)


def store_entry(diary: Diary, values: dict[str, Any], author: Author) -> Stored:
    """Store one validated entry in a transaction of its own."""
    with open_writer(diary) as writer:
        return writer.store(values, author)


def edit_entry(diary: Diary, entry: Entry, changes: dict[str, Any], author: Author) -> Stored:
    """Change some of an entry's fields."""
    current = entry.content
    if not diary.types.get(str(changes.get("type", entry.type)), {"intensity": False})["intensity"]:
        current.pop("intensity", None)
    data = {"change": str(uuid4()), **current, **changes, "id": str(entry.uuid)}
    return store_entry(diary, Validator(diary, serializer_for(entry.type))(data), author)


@transaction.atomic
def apply_fix(diary: Diary, alarm: Alarm, author: Author) -> list[Entry]:
    """Carry out an alarm's suggested steps, and return the entries that they touched."""
    entries = []
    for step in alarm.fix:
        deleted = step.action == "delete"
        changes = {"time": step.time.isoformat(), "deleted": deleted, "suggested": True}
        if entry := diary.entries.filter(uuid=step.id).first():
            entries.append(edit_entry(diary, entry, changes, author).entry)
        else:
            values = {"id": step.id, "type": step.type, "time": step.time, "suggested": True}
            entries.append(store_entry(diary, values, author).entry)
    return entries


def dismiss(diary: Diary, alarm: Alarm, author: Author) -> None:
    """Dismiss an alarm. Doing so twice changes nothing."""
    Dismissal.objects.get_or_create(diary=diary, key=alarm.key, defaults={"author": author.name})


def _not_after_now(time: datetime | None) -> datetime:
    return min(time, now()) if time else now()


def _has_later_staff_edit(entry: Entry, made_at: datetime) -> bool:
    """An edit that waited offline goes into the history, but not over a later one by staff."""
    return entry.revisions.filter(made_at__gt=made_at).exclude(author="").exists()


def _fill(entry: Entry, values: dict[str, Any], made_at: datetime) -> None:
    entry.type, entry.time, entry.changed_at = values["type"], values["time"], made_at
    entry.utc_offset_minutes = values["time"].utcoffset() // timedelta(minutes=1)
    entry.intensity, entry.comment = values.get("intensity"), values.get("comment") or ""
    entry.answers, entry.deleted = answers_in(values), values.get("deleted", False)
