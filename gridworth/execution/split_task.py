"""A dispatch under way: what its parts have done, and who solves which when other processes help this one."""

import time
from collections.abc import Callable
from typing import Any

from dispatch.checkpoints import CLASSES, Checkpoint
from gridworth.execution.codec import decode
from gridworth.execution.local import Processes
from gridworth.execution.tasks import Message, Task, WorkOrder, perform

# A worker takes two or three seconds to start, so each is started only for this much work still to do.
WORK_PER_WORKER_S = 25.0
# The run's speed is not judged on less than this.
TIMED_S = 1.0


class Underway:
    def __init__(self, task: Task[Any], resumed: list[bytes]) -> None:
        self.task, self.resumed = task, resumed
        self.kept: list[bytes] = []  # of a split run, whose join needs them even if there is no run cache
        self.parts = task.split.parts if task.split else (range(task.hours),)
        self.step_h = task.split.step_h if task.split else task.hours
        self._done_h = [0] * len(self.parts)

    @property
    def done_h(self) -> int:
        return sum(self._done_h)

    def reach(self, hour: int) -> None:
        for k, part in enumerate(self.parts):
            if hour - 1 in part:
                self._done_h[k] = max(self._done_h[k], hour - part.start)

    def key(self, part: int | None) -> str:
        return self.task.key if part is None else f"{self.task.key}/{part}"

    def order(self, part: int | None) -> WorkOrder:
        """A part needs nothing from the others but the run's outlook, which is the first thing kept."""
        kept = self.kept if part is None else self.kept[:1]
        return WorkOrder(self.task, self.task.fingerprint, [*self.resumed, *kept], part)


class HelpedRun:
    """This process solves and joins the parts in order. Workers take those ahead of it, if the run is slow enough."""

    def __init__(self, run: Underway, pool: Processes, running: dict[str, Underway]) -> None:
        self._run, self._pool, self._running = run, pool, running
        self._unclaimed = list(range(1, len(run.parts)))
        self._earlier: list[Checkpoint] = []
        self._read = self._windows = 0
        self._began_s, self._workers = 0.0, pool.started

    def perform(self, tell: Callable[[Message], object]) -> None:
        def tell_and_share(message: Message) -> None:
            tell(message)
            if message[0] == "hours":
                self._time_window()
                self._share()

        perform(self._run.order(None), tell_and_share, self._turn, self._earlier)

    def _time_window(self) -> None:
        if not self._windows:
            self._began_s = time.process_time()
        elif (spent_s := time.process_time() - self._began_s) >= TIMED_S:
            left_s = spent_s / self._windows * (self._run.task.hours - self._run.done_h) / self._run.step_h
            self._workers = max(self._workers, int(left_s / WORK_PER_WORKER_S))
        self._windows += 1

    def _share(self) -> None:
        while True:
            while self._unclaimed and len(self._helping) < min(self._workers, self._pool.size - 1):
                part = self._unclaimed.pop(0)
                self._running[self._run.key(part)] = self._run
                self._pool.start(self._run.key(part), self._run.order(part))
            if not (self._helping and self._pool.listen(wait_s=0)):
                return

    @property
    def _helping(self) -> list[str]:
        return [key for key in self._running if key != self._run.key(None)]

    def _turn(self, part: int) -> int:
        if part == len(self._run.parts):
            self._unclaimed.clear()
            for key in self._helping:
                self._pool.stop(key)
                del self._running[key]
        while self._run.key(part) in self._running:
            if self._unclaimed:
                return self._unclaimed.pop(0)
            self._pool.listen()
        self._unclaimed = [later for later in self._unclaimed if later > part]
        if self._workers:
            self._earlier += [decode(data, CLASSES) for data in self._run.kept[self._read :]]
            self._read = len(self._run.kept)
        return part
