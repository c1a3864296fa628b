"""Long work, in other processes so that it can be stopped at once. They are spawned, as on Windows."""

from __future__ import annotations

import importlib
import multiprocessing
import os
import shutil
import signal
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

from virole.core.errors import InputError, quoted
from virole.core.memory import IN_A_SERVER, collect_less_often
from virole.core.progress import Progress
from virole.core.text import Text, tr
from virole.data.files import confined

T = TypeVar("T")

Task = Callable[[Progress], T]
"""It must pickle: a function of a module, a method of plain data, or a partial of either."""

_FAULT = tr("Internal error in Virole ({error}). No result holds.")
_DIED = tr("The calculation stopped without a result, perhaps for want of memory.")
_BETWEEN_REPORTS = 0.1  # s
_MOST_IDLE = 2


def own_fault(error: Exception) -> Text:
    if os.environ.get("VIROLE_TRACEBACK"):
        traceback.print_exception(error)
    return _FAULT.format(error=f"{type(error).__name__}: {quoted(error)}")


class Workers:
    """The processes. One is started ahead, since loading the methods and the tasks' ``module`` takes seconds."""

    def __init__(self, module: str) -> None:
        self._lock, self._module = threading.Lock(), module
        self._idle = [_Worker(module)]
        self._all = list(self._idle)

    def take(self) -> _Worker:
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.process.is_alive()]
            if self._idle:
                return self._idle.pop()
            self._all = [*(w for w in self._all if Path(w.scratch).exists()), _Worker(self._module)]
            return self._all[-1]

    def close(self) -> None:
        for worker in self._all:
            worker.end()

    def give_back(self, worker: _Worker) -> None:
        with self._lock:
            if len(self._idle) < _MOST_IDLE:
                self._idle.append(worker)
            else:
                worker.end()


class Job(Generic[T]):
    """A task that can read ``files`` and no other. Once ``finished`` it has a ``result``, or else an ``error``."""

    def __init__(self, workers: Workers, task: Task[T], files: Mapping[str, bytes]) -> None:
        self.result: T | None = None
        self.error: Text | None = None
        self.stage: tuple[int, int, Text | None] = (0, 0, None)  # as `Progress` was last told
        self.started = time.monotonic()
        self.finished = threading.Event()
        self._lock, self._worker = threading.Lock(), workers.take()
        threading.Thread(target=self._follow, args=(workers, task, files), daemon=True).start()

    def cancel(self) -> None:
        """It then has neither result nor error."""
        with self._lock:
            if not self.finished.is_set():
                self._worker.end()
                self.finished.set()

    def _follow(self, workers: Workers, task: Task[T], files: Mapping[str, bytes]) -> None:
        pipe, is_sound = self._worker.pipe, False
        try:
            pipe.send((task, files))
            while (message := pipe.recv())[0] == "progress":
                self.stage = message[1]
            is_sound = True
        except (EOFError, OSError):
            message = ("error", _DIED)
        except Exception as error:
            message = ("error", own_fault(error))
        with self._lock:
            if is_sound and not self.finished.is_set():
                workers.give_back(self._worker)
            else:
                self._worker.end()
            if not self.finished.is_set():
                self.result, self.error = (message[1], None) if message[0] == "result" else (None, message[1])
                self.finished.set()


class _Worker:
    """Some readers need a file on the disk for a moment. Theirs go in ``scratch``, which ends with the process."""

    def __init__(self, module: str) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.scratch, self._ending = tempfile.mkdtemp(prefix="virole-"), threading.Lock()
        self.process = context.Process(target=_work, args=[theirs, self.scratch, module], daemon=True)
        self.process.start()
        theirs.close()

    def end(self) -> None:
        with self._ending:
            self.process.kill()
            self.process.join()
            shutil.rmtree(self.scratch, ignore_errors=True)


def _work(pipe: Any, scratch: str, module: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends its workers
    threading.Thread(target=_end_with_server, args=[scratch], daemon=True).start()
    _keep_within(scratch)
    collect_less_often(IN_A_SERVER)
    due, last = 0.0, None

    def progress(done: int, total: int, doing: Text | None = None) -> None:
        nonlocal due, last
        if time.monotonic() >= due or (total, doing) != last:
            due, last = time.monotonic() + _BETWEEN_REPORTS, (total, doing)
            pipe.send(("progress", (done, total, doing)))

    try:
        importlib.import_module(module)
        importlib.import_module("virole.models.registry").all_methods()
        with suppress(EOFError, OSError):
            while True:
                _do(pipe, progress, *pipe.recv())
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _keep_within(scratch: str) -> None:
    """GDAL and SQLite choose their own temporary folder. A second process would outlive a cancellation."""
    tempfile.tempdir = scratch
    os.environ.update(dict.fromkeys(("TMPDIR", "TMP", "TEMP", "CPL_TMPDIR", "SQLITE_TMPDIR"), scratch))
    os.environ["VIROLE_ONE_PROCESS"] = "1"


def _do(pipe: Any, progress: Progress, task: Task[object], files: Mapping[str, bytes]) -> None:
    try:
        with confined(files):
            pipe.send(("result", task(progress)))
    except InputError as error:
        pipe.send(("error", error.text))
    except Exception as error:
        pipe.send(("error", own_fault(error)))


def _end_with_server(scratch: str) -> None:
    """Even if the server is killed, no process is left with a study in its memory."""
    if server := multiprocessing.parent_process():
        server.join()
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)
