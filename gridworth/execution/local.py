"""Workers on this machine: this process, or others that can be stopped at once."""

import logging
import multiprocessing
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any

from gridworth.execution.tasks import Listener, Message, WorkOrder, perform
from gridworth.execution.worker import work

if sys.platform == "win32":
    from multiprocessing.connection import PipeConnection as Connection
else:
    from multiprocessing.connection import Connection

# Windows waits on 64 handles at most, of which Python keeps some. This is the limit of `concurrent.futures` too.
MOST_JOBS_ON_WINDOWS = 61
log = logging.getLogger("gridworth")
DIED = (
    "The worker process died. It may have run out of memory; "
    "in a script, call gridworth under `if __name__ == '__main__':`."
)


class InProcess:
    size = 1

    def __init__(self, listener: Listener) -> None:
        self._listener = listener

    def start(self, key: str, order: WorkOrder) -> None:
        perform(order, partial(self._listener, key))

    def listen(self) -> None:
        """Every message was passed on while it ran."""

    def close(self) -> None:
        """It holds nothing."""


class Processes:
    """Each is started when it is first needed, and asks for one order after another."""

    def __init__(self, listener: Listener, size: int) -> None:
        if sys.platform == "win32" and size > MOST_JOBS_ON_WINDOWS:
            log.warning(f"Windows allows {MOST_JOBS_ON_WINDOWS} jobs at once, so that many are used, not {size}.")
            size = MOST_JOBS_ON_WINDOWS
        self._listener, self.size = listener, size
        self._workers: dict[Connection, BaseProcess] = {}  # by pipe
        self._keys: dict[Connection, str] = {}  # of the busy ones
        self._unsent: dict[Connection, WorkOrder] = {}
        self._asking: set[Connection] = set()

    def start(self, key: str, order: WorkOrder) -> None:
        pipe = next((pipe for pipe in self._workers if pipe not in self._keys), None) or self._new_worker()
        self._keys[pipe], self._unsent[pipe] = key, order

    @property
    def started(self) -> int:
        return len(self._workers)

    def listen(self, wait_s: float = 0.2) -> bool:
        """Whether any worker spoke."""
        pipe: Any = None
        messages: list[tuple[Connection, Message | None]] = []
        try:
            for pipe in self._asking & self._unsent.keys():
                pipe.send(self._unsent.pop(pipe))
                self._asking.remove(pipe)
            for pipe in wait(list(self._keys), timeout=wait_s):  # on Windows only a timeout lets Ctrl-C through
                messages.append((pipe, pipe.recv()))
        except (EOFError, OSError):
            messages = [(pipe, ("failed", DIED))]
        for pipe, message in messages:
            if message is None:
                self._asking.add(pipe)
            else:
                self._listener(self._keys.pop(pipe) if message[0] == "done" else self._keys[pipe], message)
        return bool(messages)

    def stop(self, key: str) -> None:
        pipe = next(pipe for pipe, own in self._keys.items() if own == key)
        del self._keys[pipe]
        self._unsent.pop(pipe, None)
        self._asking.discard(pipe)
        self._end(pipe)

    def close(self) -> None:
        for pipe in list(self._workers):
            self._end(pipe)

    def _end(self, pipe: Connection) -> None:
        worker = self._workers.pop(pipe)
        worker.kill()
        worker.join()
        pipe.close()

    def _new_worker(self) -> Connection:
        context = multiprocessing.get_context("spawn")  # on every platform: a forked copy of HiGHS can hang
        ours, theirs = context.Pipe()
        worker = context.Process(target=work, args=(theirs,), daemon=True)
        with _ctrl_c_ignored():
            worker.start()
            self._workers[ours] = worker
        theirs.close()
        return ours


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
