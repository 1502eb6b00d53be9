"""Running a command. It works on a thread of its own, so that the caller's can take a Ctrl-C."""

import contextlib
import ctypes
import os
import queue
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future

from ._keywords import set_options
from ._library import InstanceHandle, ProgressCallback, Settings, checked, decode, encode, lib
from .errors import Error, ReadingWarning, Status
from .options import Progress
from .result import Result

_WAKE_SECONDS = 0.1  # a signal that goes to another thread does not end a wait


def run(command: str, operands: Sequence[object], keywords: Mapping[str, object]) -> Result:
    options = dict(keywords)
    progress = options.pop("progress", None)
    if progress is not None and not callable(progress):
        raise Error("progress must be a function of a stage and a fraction")
    result = _Job(command, operands, options, progress).run()
    instances = [operand for operand in operands if isinstance(operand, InstanceHandle)]
    heard = {warning for instance in instances for warning in instance.warnings}
    for warning in result.get("warnings", []):
        if warning not in heard:
            warnings.warn(warning, ReadingWarning, stacklevel=3)
    return result


class _Job:
    def __init__(
        self,
        command: str,
        operands: Sequence[object],
        options: Mapping[str, object],
        progress: Progress | None,
    ) -> None:
        self._command, self._operands, self._options = command, operands, options
        self._progress = progress
        self._cancel = ctypes.c_int(0)
        self._news: queue.SimpleQueue[tuple[str, float] | None] = queue.SimpleQueue()
        self._outcome: Future[Result] = Future()

    def run(self) -> Result:
        worker = threading.Thread(target=self._work, name=f"drlqr {self._command}", daemon=True)
        try:
            worker.start()
            self._relay_progress()
        finally:
            self._cancel.value = 1
            if worker.ident is not None:
                worker.join()  # another Ctrl-C leaves it to finish alone
        return self._outcome.result()

    def _relay_progress(self) -> None:
        while True:
            try:
                news = self._news.get(timeout=_WAKE_SECONDS)
            except queue.Empty:
                continue
            if news is None:
                return
            if self._progress:
                self._progress(*news)

    def _work(self) -> None:
        try:
            with _new_options(self._command) as options:
                set_options(options, self._command, self._options)
                for operand in self._operands:
                    _add_operand(options, operand)
                self._outcome.set_result(_result_of(options, self._settings()))
        except Error as refusal:
            self._outcome.set_exception(refusal.with_traceback(None))  # the cause is not in here
        except Exception as failure:  # it is raised again in the caller's thread
            self._outcome.set_exception(failure)
        finally:
            self._news.put(None)

    def _settings(self) -> Settings:
        settings = Settings(cancel=ctypes.pointer(self._cancel))
        if self._progress:
            post = self._news.put
            settings.progress = ProgressCallback(
                lambda _, stage, fraction: post((decode(stage or b""), fraction))
            )
        return settings


@contextlib.contextmanager
def _new_options(command: str) -> Iterator[ctypes.c_void_p]:
    options = ctypes.c_void_p()
    checked(lib.drlqr_options_new, options, encode(command))
    try:
        yield options
    finally:
        lib.drlqr_options_free(options)


def _add_operand(options: ctypes.c_void_p, operand: object) -> None:
    if isinstance(operand, str | os.PathLike):
        checked(lib.drlqr_options_add_operand, options, encode(os.fsdecode(operand)))
    elif isinstance(operand, InstanceHandle):
        checked(lib.drlqr_options_add_instance, options, operand)
    else:
        kind = type(operand).__name__
        raise Error(f"expected a drlqr.Instance or a path, not {kind}", Status.BAD_USAGE)


def _result_of(options: ctypes.c_void_p, settings: Settings) -> Result:
    result = ctypes.c_void_p()
    checked(lib.drlqr_run, result, options, settings)
    try:
        return Result(
            decode(lib.drlqr_result_json(result)),
            decode(lib.drlqr_result_text(result)),
            lib.drlqr_result_passed(result),
            lib.drlqr_result_exit_status(result),
        )
    finally:
        lib.drlqr_result_free(result)
