"""Jobs that end in each way that a job can."""

import os
import time

from scoring.errors import AmbiguousFile
from sleepweb.clinic.models import Clinic


def succeed(job):
    job.report("Working", 0.5)
    with job.finishing():
        Clinic.objects.create(name=f"result of job {job.id}")


def ask(job):
    raise AmbiguousFile("Day or month first?", "date_order", {"dmy": "Day"}, [["1/2"]], "abc")


def fail_while_finishing(job):
    with job.finishing():
        Clinic.objects.create(name="half a result")
        raise KeyError("a patient's name")


def crash(job):
    os._exit(1)


def hang(job):
    time.sleep(600)
