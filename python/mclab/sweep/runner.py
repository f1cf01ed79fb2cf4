"""Runs the points of a scenario to their stop rules.

Workers run ahead, but a point's batches are added in order and judged after each. What was run
past the stop is dropped, so the counts do not depend on the workers or on an interruption.
"""

import time
from collections import deque
from collections.abc import Callable
from concurrent import futures
from dataclasses import dataclass, field
from typing import Any, Optional

from ..files.text import AnyPath
from .estimators import Doubt, Estimator, Sums, add_sums, summary_of
from .results import Results, earlier_results, key_of, stale
from .study import Point, Scenario, Study
from .workers import Batch, Workers, link_key, open_engine, start_workers

_CHECKPOINT_SECONDS = 1.0

Progress = Callable[[float, int], object]  # points done, with fractions, and points in all
Enough = Callable[[dict[str, Any]], bool]  # a further stop rule, from a point's summary


@dataclass
class _Job:
    index: int
    point: Point
    estimator: Estimator
    doubt: Optional[Doubt]
    enough: Optional[Enough]
    sums: Optional[Sums] = None
    stop: Optional[str] = None
    seconds: float = 0
    done: float = 0
    next_frame: int = 0
    batches_added: int = 0
    started: Optional[float] = None
    batches: "deque[Batch]" = field(default_factory=deque)

    def resume(self, row: dict[str, Any]) -> None:
        self.sums = self.estimator.sums_in(row)
        self.stop, self.seconds, self.next_frame = row["stop"], row["seconds"], self.sums["frames"]

    def submit(self, study: Study, workers: Workers) -> bool:
        """Runs no further ahead than it has come, since most points need only a few batches."""
        n = self.estimator.batch_frames(self.next_frame, self.point)
        if self.stop or n <= 0 or len(self.batches) > self.batches_added // 2:
            return False
        if self.started is None:
            self.started = time.monotonic() - self.seconds
        self.batches.append(workers.submit(study.name, self.point, self.next_frame, n))
        self.next_frame += n
        return True

    def collect(self) -> None:
        while self.batches and self.batches[0].future.done():
            sums = add_sums(self.sums, self.batches.popleft().future.result() or {})
            self.batches_added += 1
            self.seconds = time.monotonic() - (self.started or 0)
            progress = self.estimator.progress(sums, self.point)
            if self.point["max_seconds"] is not None:
                progress["time"] = self.seconds / max(self.point["max_seconds"], 1e-9)
            if self.enough:
                progress["enough"] = self.enough(self.estimator.summary(sums))
            self.done = min(1, max(progress.values()))
            # One assignment, so that Ctrl-C cannot store the sums without their verdict.
            self.sums, self.stop = sums, next(
                (rule for rule in progress if progress[rule] >= 1), None
            )
            if self.stop:
                self.cancel()

    def cancel(self) -> None:
        while self.batches:
            self.batches.pop().cancel()

    def row(self, axes: list[str]) -> dict[str, Any]:
        swept = {
            key_of(name): _label(self.point[name])
            for name in axes
            if name not in ("ebn0", "method")
        }
        return {
            **swept,
            "ebn0_db": self.point["ebn0"],
            **summary_of(self.estimator, self.sums or {}, self.doubt),
            "stop": self.stop,
            "seconds": round(self.seconds, 4),
            "index": self.index,
        }


def _label(value: Any) -> Any:
    return value["name"] if isinstance(value, dict) else value


def _make_jobs(study: Study, scenario: Scenario, enough: Optional[Enough]) -> list[_Job]:
    """Makes every link once, so that a bad one is refused before anything runs."""
    links: dict[str, tuple[Estimator, Optional[Doubt]]] = {}
    jobs = []
    for index, point in enumerate(study.points(scenario)):
        key = link_key(point)
        if key not in links:
            engine = open_engine(study.name, point)
            links[key] = engine.estimator, engine.doubt
        jobs.append(_Job(index, point, *links[key], enough))
    return jobs


def _advance(study: Study, waiting: "deque[_Job]", active: list[_Job], workers: Workers) -> None:
    """Keeps the workers busy, earliest points first, and waits for a batch."""

    def unfinished() -> list[Any]:
        return [batch.future for job in active for batch in job.batches if not batch.future.done()]

    room, place = 2 * workers.count - len(unfinished()), 0
    while room > 0 and (place < len(active) or waiting):
        if place == len(active):
            active.append(waiting.popleft())
        if active[place].submit(study, workers):
            room -= 1
        else:
            place += 1
    if not any(job.batches and job.batches[0].future.done() for job in active):
        futures.wait(unfinished(), timeout=0.2, return_when=futures.FIRST_COMPLETED)
    for job in active:
        job.collect()
    active[:] = [job for job in active if not job.stop]


def run_points(
    study: Study,
    scenario: Scenario,
    workers: Workers,
    output: Optional[AnyPath] = None,
    progress: Optional[Progress] = None,
    enough: Optional[Enough] = None,
) -> Results:
    earlier = earlier_results(output, study, scenario) if output else []
    jobs, axes = _make_jobs(study, scenario, enough), study.axes(scenario)
    try:
        for row in earlier:
            job = jobs[row["index"]]
            if output and row["method"] != job.estimator.method:
                raise stale(
                    output, f"it used {row['method']} where {job.estimator.method} is now chosen"
                )
            job.resume(row)
    except (KeyError, IndexError, TypeError) as error:
        raise ValueError(f"{output} is damaged, so it cannot be resumed: {error!r}") from None

    def checkpoint() -> Results:
        results = Results(
            study.name,
            scenario,
            [job.row(axes) for job in jobs if job.sums],
            complete=all(job.stop for job in jobs),
        )
        if output:
            results.save(output)
        return results

    waiting = deque(job for job in jobs if not job.stop)
    active: list[_Job] = []
    due, pause = 0.0, _CHECKPOINT_SECONDS / 16
    try:
        while waiting or active:
            if output and time.monotonic() >= due:
                begun = time.monotonic()
                checkpoint()
                due = time.monotonic() + max(pause, 20 * (time.monotonic() - begun))
                pause = min(2 * pause, _CHECKPOINT_SECONDS)
            _advance(study, waiting, active, workers)
            if progress:
                progress(len(jobs) - len(waiting) - sum(1 - job.done for job in active), len(jobs))
    except KeyboardInterrupt:
        checkpoint()
        raise
    finally:
        for job in active:
            job.cancel()
    return checkpoint()


def run(
    study: Study,
    scenario: Scenario,
    workers: Optional[int] = None,
    output: Optional[AnyPath] = None,
    progress: Optional[Progress] = None,
) -> Results:
    """Under MPI every rank calls this. Rank 0 returns the results, and the others exit."""
    with start_workers(workers) as pool:
        if pool:
            return run_points(study, scenario, pool, output, progress)
    raise SystemExit(0)
