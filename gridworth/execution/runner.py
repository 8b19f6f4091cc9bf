"""Hands the tasks that are not in the run cache to workers, and caches what they send back."""

import logging
import zlib
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Self, TypeVar

from dispatch.schedule import SimulationError
from gridworth.execution.cache import RunCache
from gridworth.execution.cluster import Cluster
from gridworth.execution.codec import decode
from gridworth.execution.local import InProcess, Processes
from gridworth.execution.split_task import HelpedRun, Underway
from gridworth.execution.tasks import Message, Task
from systems.problems import refusal

T = TypeVar("T")
# Told a run's label, the hours done and the hours in all.
Progress = Callable[[str, int, int], object]
log = logging.getLogger("gridworth")


class Runner:
    """With one job and no `scheduler`, and once it is closed, tasks run in this process. So does a lone task.

    The results are the same either way. Each is read back from the run cache, and none is held here.
    """

    def __init__(self, jobs: int = 1, scheduler: str | None = None, progress: Progress | None = None) -> None:
        if jobs < 1:
            raise refusal("--jobs", f"{jobs} processes cannot run anything", "give 1 or more")
        self._cache, self._progress = RunCache(), progress
        self._running: dict[str, Underway] = {}  # by the key of the order
        self._told: set[str] = set()
        self._was_cached: dict[str, bool] = {}  # by key
        self._pool: InProcess | Processes | Cluster = InProcess(self._receive)
        if scheduler is not None:
            self._pool = Cluster(self._receive, scheduler)
        elif jobs > 1:
            self._pool = Processes(self._receive, jobs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self._pool.close()
        self._pool, self._progress, self._running = InProcess(self._receive), None, {}
        if not failure and (reused := sum(self._was_cached.values())):
            log.info(f"Runs taken from the run cache in {self._cache.folder}: {reused} of {len(self._was_cached)}.")

    def complete(self, tasks: Iterable[Task[Any]]) -> None:
        """Tasks are drawn a round at a time, so few are in memory at once. A last, short round is solved in parts."""
        waiting, is_first = [], True
        for task in tasks:
            if task.key not in self._was_cached and self._cached(task) is None:
                waiting.append(task)
            if waiting and len(waiting) >= self._pool.size:
                while waiting:
                    self._start(self._begin(waiting.pop(0)), self._pool)
                is_first = False
        if is_first and len(waiting) == 1:
            self._solve_alone(waiting[0])
        else:
            self._solve_in_parts(waiting)

    def get(self, task: Task[T]) -> T:
        for _ in range(2):  # a file can be whole and still not be what it should
            if (data := self._cached(task)) is None:
                self._solve_alone(task)
                data = self._cached(task)
            try:
                result: T = decode(data or b"", task.classes)
                return result
            except (zlib.error, ValueError, LookupError, TypeError):
                self._cache.discard(task.key, task.label)
        raise SimulationError(f"{task.label}: the result could not be read back from the run cache.")

    def remember(self, label: str, result: type, function: Callable[..., Any], *arguments: Any) -> Any:
        """For a Monte Carlo run of the valuation, which is quick and so is done in this process."""
        return self.get(Task(label, "monte carlo", function, arguments, (result,)))

    def tell_once(self, message: str) -> None:
        if message not in self._told:
            self._told.add(message)
            log.info(message)

    def _cached(self, task: Task[Any]) -> bytes | None:
        data = self._cache.get(task.key, task.label)
        self._was_cached[task.key] = self._was_cached.get(task.key, True) and data is not None
        return data

    def _solve_alone(self, task: Task[Any]) -> None:
        """Another process would only add to the wait, unless it can take some of the parts."""
        if isinstance(self._pool, Cluster) and task.kind != "monte carlo":
            self._solve_in_parts([task])
        elif task.split and not isinstance(self._pool, InProcess | Cluster):
            run = self._running[task.key] = self._begin(task)
            HelpedRun(run, self._pool, self._running).perform(partial(self._receive, task.key))
        else:
            self._start(self._begin(task), InProcess(self._receive))

    def _solve_in_parts(self, tasks: Sequence[Task[Any]]) -> None:
        """Any worker may take any part, and one then joins them."""
        runs = [self._begin(task) for task in tasks]
        for run in runs:
            self._start(run, self._pool, 0 if run.task.split else None)
        split = [(run, run.task.split) for run in runs if run.task.split]
        for run, how in split:
            while how.has_outlook and run.key(0) in self._running and not (run.kept or run.resumed):
                self._pool.listen()
            for part in range(1, len(run.parts)):
                self._start(run, self._pool, part)
        for run, _ in split:
            while run in self._running.values():
                self._pool.listen()
            self._start(run, self._pool)
        while self._running:
            self._pool.listen()

    def _begin(self, task: Task[Any]) -> Underway:
        self._cache.try_out()
        if checkpoints := self._cache.checkpoints(task.key, task.label) if task.hours else []:
            log.info(f"{task.label}: going on from where an earlier run stopped.")
        if self._progress and task.hours:
            self._progress(task.label, 0, task.hours)
        return Underway(task, checkpoints)

    def _start(self, run: Underway, pool: InProcess | Processes | Cluster, part: int | None = None) -> None:
        self._running[run.key(part)] = run
        pool.start(run.key(part), run.order(part))
        while self._running and len(self._running) >= self._pool.size:
            self._pool.listen()

    def _receive(self, key: str, message: Message) -> None:
        task = (run := self._running[key]).task
        match message:
            case "hours", reached_h:
                run.reach(reached_h)
                if self._progress:
                    self._progress(task.label, run.done_h, task.hours)
            case "checkpoint", part, first_hour, data:
                self._cache.put_checkpoint(task.key, part, first_hour, task.label, data)
                run.kept += [data] if task.split else []
            case "done", data:
                if key == task.key:
                    self._cache.put(key, task.kind, task.label, data)
                del self._running[key]
            case "failed", why:
                named = f"{task.label}: "  # a helper's failure comes this way twice
                raise SimulationError(named + why.removeprefix(named))
