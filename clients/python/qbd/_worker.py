"""The one engine process of this Python process."""

import atexit
import contextlib
import io
import os
import subprocess
import sys
import threading
import warnings
from typing import Any, Callable, Iterable, Mapping, cast

from . import _wire
from ._errors import InvalidInputError, NoStationaryDistributionError, NotSolvedError, QbdWarning, WorkerError
from ._launcher import launcher
from ._shared import SharedMemory

ERRORS = {"invalid": InvalidInputError, "unstable": NoStationaryDistributionError, "failed": NotSolvedError}
PIPE_BYTES = 1 << 20
Levels = Callable[[int], Mapping[str, Any]]


class Worker:
    def __init__(self) -> None:
        command = launcher()
        self.shared: SharedMemory | None = None
        files, options = [], []
        if sys.platform == "linux":
            with contextlib.suppress(OSError, AttributeError):
                files.append(os.memfd_create("qbd"))
                # The launcher's shell would take a lower number for one of its standard streams.
                if files[0] > 2 and os.path.exists(f"/proc/self/fd/{files[0]}"):
                    self.shared = SharedMemory(files[0])
                    options.append(f"--shared=/proc/self/fd/{files[0]}")
        try:
            # In a session of its own, Ctrl-C does not reach it.
            self.process = subprocess.Popen([command, "worker", *options], stdin=subprocess.PIPE,
                                            stdout=subprocess.PIPE, bufsize=1 << 16, start_new_session=True,
                                            pass_fds=files if options else ())
        except OSError as error:
            raise WorkerError(f"cannot start {command}: {error}") from None
        finally:
            for file in files:
                os.close(file)
        self.requests = cast(io.BufferedWriter, self.process.stdin)
        self.replies = cast(io.BufferedReader, self.process.stdout)
        self.number = 0
        self.is_between_messages = True
        if sys.platform == "linux":
            import fcntl
            with contextlib.suppress(OSError):
                for pipe in (self.requests, self.replies):
                    fcntl.fcntl(pipe.fileno(), fcntl.F_SETPIPE_SZ, PIPE_BYTES)

    def is_usable(self) -> bool:
        return self.is_between_messages and self.process.poll() is None

    def _send(self, parts: Iterable[Any]) -> None:
        self.is_between_messages = False
        self.requests.writelines(parts)
        self.requests.flush()
        self.is_between_messages = True

    def exchange(self, request: Mapping[str, Any], level: Levels | None) -> dict[str, Any]:
        self.number = (self.number + 1) % 2**31
        parts = _wire.encode(self.number, request, self.shared)
        try:
            self._send(parts)
            while True:
                if self.replies.peek(1).startswith(b"."):
                    self.replies.read(1)
                    continue
                self.is_between_messages = False
                number, reply = _wire.read(self.replies)
                self.is_between_messages = True
                # Any other is the late answer to a request that was interrupted.
                if number == self.number and level is not None and reply["status"] == "level":
                    self._send(_wire.encode(number, {"op": "level", **level(int(reply["level"].item()))}))
                elif number == self.number:
                    return reply
        except BaseException as error:
            # A signal's handler may raise anything, even an OSError such as TimeoutError.
            if isinstance(error, (EOFError, BrokenPipeError)):
                self.is_between_messages = False
                raise WorkerError(f"the engine ended with status {self.stop()}; the next call starts another") from None
            if self.is_between_messages:
                with contextlib.suppress(OSError):
                    self._send(_wire.encode(self.number, {"op": "cancel"}))
            raise

    def stop(self) -> int:
        self.process.kill()
        self.let_go()
        return self.process.wait()

    def let_go(self) -> None:
        """Closes the pipes without writing what is left in their buffers."""
        self.requests.raw.close()
        self.replies.raw.close()


_lock = threading.Lock()
_worker: Worker | None = None
_asking: int | None = None


def call(request: Mapping[str, Any], level: Levels | None = None) -> dict[str, Any]:
    """The reply to a request, for which the function gives the blocks of each level. Threads take turns."""
    global _worker, _asking
    if _asking == threading.get_ident():
        raise InvalidInputError("a function of the level cannot call qbd itself")
    with _lock:
        if _worker is None or not _worker.is_usable():
            if _worker is not None:
                _worker.stop()
            _worker = Worker()
        _asking = threading.get_ident() if level else None
        try:
            reply = _worker.exchange(request, level)
        finally:
            _asking = None
    return checked(reply)


def checked(reply: dict[str, Any]) -> dict[str, Any]:
    if reply["status"] != "ok":
        raise ERRORS[reply["status"]](reply["message"])
    for warning in reply.get("warnings", "").splitlines():
        warnings.warn(warning, QbdWarning, stacklevel=4)
    return reply


def _forget() -> None:
    """A forked child starts a worker of its own."""
    global _lock, _worker
    if _worker is not None:
        _worker.let_go()
    _lock, _worker = threading.Lock(), None


@atexit.register
def _finish() -> None:
    if _worker is not None:
        _worker.let_go()
        with contextlib.suppress(subprocess.TimeoutExpired):
            _worker.process.wait(2)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
