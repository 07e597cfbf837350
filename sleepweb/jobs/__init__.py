"""Durable background work. The Job table is the truth; Celery only wakes a worker."""
