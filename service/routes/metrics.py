"""Prometheus metrics."""

from collections.abc import Callable, Iterator
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from sqlalchemy import func, select

from service.core.errors import ServiceError
from service.core.settings import SQLITE, Settings
from service.jobs.lanes import ACTIVE
from service.storage.database import open_database
from service.storage.faults import disk_was_full
from service.storage.schema import jobs
from service.storage.sqlite_files import NO_ROOM_BYTES, free_bytes

_SECONDS = (0.005, 0.025, 0.1, 0.5, 2, 10, 60, 300)


class Metrics:
    def __init__(
        self, settings: Settings, runners: Callable[[], int], solvers: Callable[[], int]
    ) -> None:
        self.registry = registry = CollectorRegistry()
        labels = ["method", "route"]
        self.requests = Counter(
            "outlast_requests", "Requests answered.", [*labels, "status"], registry=registry
        )
        self.durations = Histogram(
            "outlast_request_seconds",
            "Time to answer.",
            labels,
            buckets=_SECONDS,
            registry=registry,
        )
        processes = Gauge(
            "outlast_processes", "Processes at work or ready.", ["kind"], registry=registry
        )
        processes.labels("direct").set_function(solvers)
        processes.labels("batch").set_function(runners)
        ProcessCollector(registry=registry)
        registry.register(_Jobs(settings.database))


class _Jobs(Collector):
    def __init__(self, url: str) -> None:
        self._url = url

    def collect(self) -> Iterator[GaugeMetricFamily]:
        sums = map(func.sum, (jobs.c.total, jobs.c.done, jobs.c.failed))
        query = select(jobs.c.status, func.count(), *sums).group_by(jobs.c.status)
        try:
            with open_database(self._url).reading() as connection:
                rows = connection.execute(query.where(jobs.c.status != "deleted")).all()
        except ServiceError:
            rows = None
        yield GaugeMetricFamily("outlast_database_up", "1 if it answers.", rows is not None)
        yield from self._room()
        if rows is None:
            return
        by_status = GaugeMetricFamily("outlast_jobs", "Jobs that are kept.", labels=["status"])
        items = dict.fromkeys(("waiting", "done", "failed"), 0)
        for status, count, total, done, failed in rows:
            by_status.add_metric([status], count)
            items["waiting"] += (total - done - failed) * (status in ACTIVE)
            items["done"] += done
            items["failed"] += failed
        by_state = GaugeMetricFamily("outlast_job_items", "Their items.", labels=["state"])
        for state, count in items.items():
            by_state.add_metric([state], count)
        yield from (by_status, by_state)

    def _room(self) -> Iterator[GaugeMetricFamily]:
        """PostgreSQL does not say how much room it has, so there only a failed write tells."""
        is_file = self._url.startswith(SQLITE)
        free = free_bytes(Path(self._url.removeprefix(SQLITE))) if is_file else None
        is_full = disk_was_full() or (free is not None and free < NO_ROOM_BYTES)
        yield GaugeMetricFamily("outlast_database_full", "1 if its disk is full.", is_full)
        if free is not None:
            yield GaugeMetricFamily("outlast_database_free_bytes", "Room on its disk.", free)
