"""Runs jobs side by side, each in a process of its own that can be stopped at once."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import wait
from typing import Any

from dispatch.operation import Job, Operation, operate
from dispatch.schedule import SimulationError

# Told a job's label, the hours done and the hours in all.
Progress = Callable[[str, int, int], object]


def operate_all(jobs: Mapping[str, Job], processes: int | None, progress: Progress | None) -> dict[str, Operation]:
    """With `processes` None the jobs run here, one after another. The results are the same either way."""
    done_h = dict.fromkeys(jobs, 0)

    def advance(label: str, hours: int) -> None:
        done_h[label] += hours
        if progress:
            progress(label, done_h[label], len(jobs[label].span))

    for label in jobs:
        advance(label, 0)
    if processes is None:
        return {label: operate(job, partial(advance, label)) for label, job in jobs.items()}

    # Spawn on every platform: a forked copy of HiGHS can hang.
    context = multiprocessing.get_context("spawn")
    waiting, started = list(jobs), []
    running: dict[Any, str] = {}
    results: dict[str, Operation] = {}
    try:
        while waiting or running:
            while waiting and len(running) < processes:
                ours, theirs = context.Pipe()
                worker = context.Process(target=_work, args=(theirs,), daemon=True)
                with _ctrl_c_ignored():
                    worker.start()
                    started.append(worker)
                theirs.close()
                running[ours] = waiting.pop(0)
            for pipe in wait(list(running), timeout=0.2):  # on Windows only a timeout lets Ctrl-C through
                label, message = running[pipe], _receive(pipe, jobs[running[pipe]])
                if isinstance(message, SimulationError):
                    raise SimulationError(f"{label}: {message}")
                if isinstance(message, Operation):
                    results[running.pop(pipe)] = message
                elif message:
                    advance(label, message)
    finally:
        for worker in started:
            worker.kill()
            worker.join()
    return {label: results[label] for label in jobs}


def _receive(pipe: Any, job: Job) -> int | Operation | SimulationError | None:
    """A worker's next message. None is its request for the job."""
    try:
        message: int | Operation | SimulationError | None = pipe.recv()
        if message is None:
            pipe.send(job)
    except (EOFError, OSError):
        return SimulationError(
            "The worker process died. It may have run out of memory; "
            "in a script, call gridworth under `if __name__ == '__main__':`."
        )
    return message


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if "fork" in multiprocessing.get_all_start_methods():
        # Nothing is forked. Importing Pyomo makes a lock, and under spawn a killed worker would be said to leak it.
        multiprocessing.set_start_method("fork", force=True)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    try:
        pipe.send(None)
        pipe.send(operate(pipe.recv(), pipe.send))
    except SimulationError as error:
        pipe.send(error)
    except (EOFError, ConnectionError):
        pass  # the parent has gone


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """A child inherits this, so Ctrl-C cannot draw a traceback from it while it starts."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
