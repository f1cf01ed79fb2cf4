"""Where batches of frames run: on threads, or on the ranks of an MPI job."""

import contextlib
import json
import os
import threading
from collections import OrderedDict
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Optional

from .estimators import Engine, Sums, add_sums
from .launcher import mpi_size
from .study import Point, find_study

MAX_WORKERS = 1024
_ENGINES_KEPT = 3
_per_thread = threading.local()


def link_key(point: Point) -> str:
    """Equal for points that differ only in Eb/N0, which share an engine."""
    return json.dumps({**point, "ebn0": None})


def open_engine(study: str, point: Point) -> Engine:
    engines = _per_thread.__dict__.setdefault("engines", OrderedDict())
    key = study, link_key(point)
    if key not in engines:
        engines[key] = find_study(study).methods[point["method"]](point)
        if len(engines) > _ENGINES_KEPT:
            engines.popitem(last=False)
    engines.move_to_end(key)
    engine: Engine = engines[key]
    return engine


def run_batch(
    study: str, point: Point, first: int, n: int, unwanted: Optional[threading.Event]
) -> Optional[Sums]:
    engine, sums = open_engine(study, point), None
    step = engine.estimator.slice_frames
    for start in range(first, first + n, step):
        if unwanted and unwanted.is_set():
            return None
        sums = add_sums(sums, engine.run(point["ebn0"], start, min(step, first + n - start)))
    return sums


@dataclass
class Batch:
    future: "Future[Optional[Sums]]"
    unwanted: threading.Event = field(default_factory=threading.Event)

    def cancel(self) -> None:
        self.unwanted.set()
        self.future.cancel()


@dataclass
class Workers:
    executor: Executor
    count: int
    shares_memory: bool

    def submit(self, study: str, point: Point, first: int, n: int) -> Batch:
        unwanted = threading.Event()
        shared = unwanted if self.shares_memory else None
        return Batch(self.executor.submit(run_batch, study, point, first, n, shared), unwanted)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def start_workers(count: Optional[int] = None) -> Iterator[Optional[Workers]]:
    """Under MPI, rank 0 gets the workers; the other ranks serve it, and then get None."""
    if count is not None and count not in range(1, MAX_WORKERS + 1):
        raise ValueError(f"workers must be from 1 to {MAX_WORKERS}, not {count}")
    if mpi_size() < 2:
        count = count or _cores()
        with ThreadPoolExecutor(count) as threads:  # the kernels release the interpreter's lock
            yield Workers(threads, count, shares_memory=True)
        return
    try:
        from mpi4py import MPI
        from mpi4py.futures import MPICommExecutor
    except ImportError:
        raise ValueError("running under MPI needs mpi4py (Debian: python3-mpi4py)") from None
    if MPI.COMM_WORLD.size < 2:
        raise ValueError(
            "mpi4py sees only one rank: it was built for another MPI than the launcher's"
        )
    with MPICommExecutor() as ranks:
        yield Workers(ranks, MPI.COMM_WORLD.size - 1, shares_memory=False) if ranks else None
