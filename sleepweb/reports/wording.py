"""Dates and lists as a report prints them."""

from datetime import date, datetime


def day(value: date) -> str:
    return f"{value:%a} {value.day} {value:%b}"


def full_date(value: date) -> str:
    return f"{value.day} {value:%b %Y}"


def moment(time: datetime) -> str:
    return f"{full_date(time)}, {time:%H:%M}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
