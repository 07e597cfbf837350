"""Simulated files for the tests of these views."""

from datetime import timedelta

from scoring.simulate import simulate


def table(days, **options):
    data = simulate(days, **options)
    rows = [
        f"{data.start + timedelta(minutes=minute):%Y-%m-%dT%H:%M},{count:g},{lux:g}\n"
        for minute, (count, lux) in enumerate(zip(data.activity, data.light_lux, strict=True))
    ]
    return ("time,activity,light\n" + "".join(rows)).encode()
