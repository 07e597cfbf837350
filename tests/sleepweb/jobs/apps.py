"""An app that makes each function of handlers.py a kind of job, named test/FUNCTION."""

from django.apps import AppConfig

from sleepweb.jobs import kinds


class TestJobsConfig(AppConfig):
    name = "tests.sleepweb.jobs"
    label = "test_jobs"

    def ready(self):
        from tests.sleepweb.jobs.handlers import ask, crash, fail_while_finishing, hang, succeed

        for run in (ask, crash, fail_while_finishing, hang, succeed):
            kinds.register(f"test/{run.__name__}", kinds.Handler(run))
