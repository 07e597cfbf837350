"""The Celery application. A message carries a job's id and nothing else."""

import os

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sleepweb.settings")

RUN_JOB = "sleepweb.run_job"

app = Celery("sleepweb", broker=settings.BROKER_URL, fixups=[])
app.conf.update(
    accept_content=["json"],
    task_serializer="json",
    task_ignore_result=True,
    task_default_queue="scoring",
    task_publish_retry=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
)

if settings.REDIS_URL:
    app.conf.broker_transport_options = {"socket_connect_timeout": 2, "socket_timeout": 10}
else:
    from kombu.transport.sqlalchemy import Transport

    # The default of one second is most of an upload's wait. As an option it raises TypeError.
    Transport.polling_interval = 0.1
