"""Jobs for the other core.

`multiprocessing` is not used: its new process imports the user's script again, and so runs one that has no
``__main__`` guard. This one imports Virole alone, and starts the same way on every system.

A job that the second process cannot take, or fails at, is done in this one, which raises any error as usual.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, BinaryIO, Generic, TypeVar

import numpy as np
from attrs import define, field, frozen

from virole.core.hypotheses import Hypothesis
from virole.core.memory import collect_less_often
from virole.data.hypotheses import named_set, set_names

T = TypeVar("T")

_SWITCH = "VIROLE_ONE_PROCESS"
_START = "import sys; sys.path[:] = sys.argv[2:]; from virole.data.second_process import _serve; _serve(sys.argv[1])"
_CANNOT_TRAVEL = (OSError, pickle.PicklingError, AttributeError, TypeError, RecursionError)
_PAUSE = 0.005  # s, between two looks for an answer


@frozen
class _Second:
    """Only its owner can write in ``folder``, so the pickles there can be trusted."""

    process: subprocess.Popen[bytes]
    folder: Path

    def post(self, jobs: Sequence[Callable[[], object]], known: Sequence[object]) -> Path:
        """Each list of jobs has a folder, whose name goes down the pipe."""
        assert self.process.stdin
        board = Path(tempfile.mkdtemp(dir=self.folder))
        with (board / "jobs").open("wb") as stream:
            _Pickler(stream).dump((jobs, known))
        for name in ("answers", "count"):
            (board / name).touch()
        self.process.stdin.write(board.name.encode() + b"\n")
        return board


_STANDING_BY: ContextVar[_Second | None] = ContextVar("standing_by", default=None)


@contextmanager
def standing_by(prepare: Callable[[], object] | None = None) -> Iterator[None]:
    """Start the second process now, for all the jobs of this block. It calls ``prepare`` while it waits."""
    with ExitStack() as stack:
        if _STANDING_BY.get() is None and _has_a_second_core():
            with suppress(*_CANNOT_TRAVEL):
                folder = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
                second = _Second(stack.enter_context(_start(folder)), folder)
                stack.callback(second.process.kill)
                stack.callback(_STANDING_BY.reset, _STANDING_BY.set(second))
                if prepare:
                    second.post([prepare], ())
        yield


@contextmanager
def shared(
    jobs: Sequence[Callable[[], T]], *, worth_it: bool = True, known: Sequence[object] = ()
) -> Iterator[Iterator[T]]:
    """The answers, in order. The second process starts at once from the last job, and this one from the first.

    Args:
        jobs: None may depend on another.
        worth_it: Whether to start a process for them. One that is `standing_by` helps in any case.
        known: The objects that an answer holds as they are here, and not as copies.
    """
    with ExitStack() as stack:
        if worth_it:
            stack.enter_context(standing_by())
        answer = stack.enter_context(_posted(jobs, known))
        yield (answer(index) for index in range(len(jobs)))


@define
class _Board(Generic[T]):
    """The jobs of one block. The second process adds a byte to the file "count" after each whole answer."""

    jobs: Sequence[Callable[[], T]]
    process: subprocess.Popen[bytes]
    folder: Path
    reader: _Unpickler
    _theirs: dict[int, T] = field(factory=dict)
    _read: int = 0

    def answer(self, index: int) -> T:
        """This process does a job that the other has not begun. It reads the other's answers as they come."""
        self._collect()
        if not _claim(self.folder, index):
            is_over = False
            while index not in self._theirs and not is_over:
                time.sleep(_PAUSE)
                is_over = (self.folder / "closed").exists() or self.process.poll() is not None
                self._collect()  # after that look, so that a last answer is not missed
        return self._theirs.pop(index) if index in self._theirs else self.jobs[index]()

    def _collect(self) -> None:
        try:
            for _ in range(self._read, (self.folder / "count").stat().st_size):
                index, answer = self.reader.load()
                self._theirs[index] = answer
                self._read += 1
        except (OSError, EOFError, pickle.UnpicklingError):
            self._read = sys.maxsize  # the later answers may refer to this one


@contextmanager
def _posted(jobs: Sequence[Callable[[], T]], known: Sequence[object]) -> Iterator[Callable[[int], T]]:
    """An error stops the second process, before the folders that it may write in are removed."""
    with ExitStack() as stack:
        board = None
        if second := _STANDING_BY.get():
            with suppress(*_CANNOT_TRAVEL):
                folder = second.post(jobs, known)
                answers = stack.enter_context((folder / "answers").open("rb"))
                board = _Board(jobs, second.process, folder, _Unpickler(answers, known))
        try:
            yield board.answer if board else lambda index: jobs[index]()
        except BaseException:
            if second:
                second.process.kill()
                second.process.wait()
            raise


def _claim(board: Path, index: int) -> bool:
    """Whether the job was free. Only one process can make a file."""
    try:
        (board / f"{index}.claim").touch(exist_ok=False)
    except OSError as error:
        return not isinstance(error, FileExistsError)
    return True


def _has_a_second_core() -> bool:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return cores > 1 and bool(sys.executable) and not hasattr(sys, "frozen") and not os.environ.get(_SWITCH)


def _start(folder: Path) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START, str(folder), *map(str, sys.path)],
        bufsize=0,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, _SWITCH: "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def _serve(folder: str) -> None:
    collect_less_often()
    for name in sys.stdin:  # which ends with the first process
        board = Path(folder, name.strip())
        with suppress(Exception):
            _work(board)
        (board / "closed").touch()


def _work(board: Path) -> None:
    jobs, known = pickle.loads((board / "jobs").read_bytes())
    with (board / "answers").open("ab") as stream, (board / "count").open("ab", buffering=0) as count:
        writer = _Pickler(stream, known)  # one for all, so that what the answers share is written once
        for index in reversed(range(len(jobs))):
            if not _claim(board, index):
                return
            writer.dump((index, jobs[index]()))
            stream.flush()
            count.write(b".")


def _built_in(origin: str, key: str) -> Hypothesis | None:
    return named_set(origin).hypotheses.get(key) if origin in set_names() else None


def _known(place: int) -> object:
    """Stands in a pickle for an object that its reader has."""
    raise pickle.UnpicklingError(place)


class _Pickler(pickle.Pickler):
    """A built-in hypothesis is told from a user's by identity, so it travels by name."""

    def __init__(self, stream: BinaryIO, known: Sequence[object] = ()) -> None:
        super().__init__(stream, pickle.HIGHEST_PROTOCOL)
        self._places = {id(each): place for place, each in enumerate(known)}

    def reducer_override(self, item: object) -> Any:
        if id(item) in self._places:
            return _known, (self._places[id(item)],)
        if type(item) is np.ndarray and not item.ndim and item.dtype == float:  # numpy's own way is slower
            return np.array, (float(item),)
        if isinstance(item, Hypothesis) and _built_in(item.origin, item.key) is item:
            return _built_in, (item.origin, item.key)
        return NotImplemented


class _Unpickler(pickle.Unpickler):
    def __init__(self, stream: BinaryIO, known: Sequence[object]) -> None:
        super().__init__(stream)
        self._known = known

    def find_class(self, module: str, name: str, /) -> Any:
        found = super().find_class(module, name)
        return self._known.__getitem__ if found is _known else found
