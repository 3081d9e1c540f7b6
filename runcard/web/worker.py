"""Runs work on a document in another process, so that a slow or crashing one cannot take the server with it."""

import multiprocessing
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import Any, Protocol, TypeVar, cast

from runcard.errors import RuncardError

PATIENCE_SECONDS = 300.0
"""How long a task may go without finishing a page."""

Result = TypeVar("Result")
Progress = Callable[[int, int], None]


class _Pipe(Protocol):
    """A connection's class differs between Windows and other systems."""

    def send(self, obj: Any) -> None: ...
    def recv(self) -> Any: ...
    def poll(self, timeout: float) -> bool: ...
    def close(self) -> None: ...


class Worker:
    """One process, started when first needed and again after it dies. It does one task at a time."""

    def __init__(self) -> None:
        self.doing: str | None = None
        self.pages = (0, 0)
        self._turn = threading.Lock()
        self._child: tuple[BaseProcess, _Pipe] | None = None
        self._stopped = False

    def run(self, subject: str, task: Callable[[Progress], Result], watch: Progress | None = None) -> Result:
        """`task` must be picklable. Any failure is a RuncardError that names `subject`."""
        with self._turn:
            pipe = self._started()
            self.doing, self.pages, self._stopped = subject, (0, 0), False
            try:
                pipe.send(task)
                outcome, value = self._wait(pipe, watch)
            except (EOFError, OSError) as error:
                cause = "it took too long" if isinstance(error, TimeoutError) else "the reader crashed"
                cause = "you stopped it" if self._stopped else cause
                self._discard()
                raise RuncardError(f"{subject}: not read, because {cause}.") from None
            finally:
                self.doing = None
        if outcome == "fault":
            raise RuncardError(f"{subject}: a fault in runcard stopped it: {value}.")
        if outcome == "refused":
            raise RuncardError(value)
        return cast(Result, value)

    def stop(self) -> None:
        """Ends the task in hand, if there is one."""
        child = self._child
        if child and self.doing:
            self._stopped = True
            child[0].kill()

    def close(self) -> None:
        self.stop()
        with self._turn:
            self._discard()

    def _wait(self, pipe: _Pipe, watch: Progress | None) -> tuple[str, Any]:
        while pipe.poll(PATIENCE_SECONDS):
            outcome, value = pipe.recv()
            if outcome != "progress":
                return outcome, value
            self.pages = value
            if watch:
                watch(*value)
        raise TimeoutError

    def _started(self) -> _Pipe:
        if self._child and self._child[0].is_alive():
            return self._child[1]
        self._discard()
        # A fork would copy the server's threads' locks, and Windows has none.
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_work, args=(theirs,), daemon=True)
        process.start()
        theirs.close()
        self._child = process, ours
        return ours

    def _discard(self) -> None:
        if self._child:
            process, pipe = self._child
            self._child = None
            process.kill()
            process.join()
            pipe.close()


def _work(pipe: _Pipe) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends this process.
    with suppress(EOFError, OSError):
        while True:
            task = pipe.recv()
            try:
                pipe.send(("done", task(lambda done, total: pipe.send(("progress", (done, total))))))
            except RuncardError as error:
                pipe.send(("refused", str(error)))
            except Exception as error:
                pipe.send(("fault", repr(error)))
