"""An event loop whose clock jumps ahead whenever nothing is left to do.

Timeouts and pauses then cost no time, over real loopback sockets.
"""

import asyncio
import contextlib
import selectors
import sys
import time
from unittest import mock

# Delivery on loopback is immediate on Linux, but the kernel may defer it under load.
_GRACE = 0.0005


class _Loop(asyncio.SelectorEventLoop):
    def __init__(self):
        self.now = time.monotonic()
        self.threads_at_work = 0
        super().__init__(_Selector(self))

    def time(self):
        return self.now

    def run_in_executor(self, executor, func, *args):
        self.threads_at_work += 1
        future = super().run_in_executor(executor, func, *args)
        future.add_done_callback(self._thread_done)
        return future

    def _thread_done(self, _):
        self.threads_at_work -= 1


class _Selector(selectors.DefaultSelector):
    def __init__(self, loop):
        super().__init__()
        self._loop = loop

    def select(self, timeout=None):
        self._loop.now += 1e-6
        if timeout is None or (timeout and self._loop.threads_at_work):
            return super().select(None)
        ready = super().select(_GRACE if timeout > 0.25 else 0)
        if not ready:
            self._loop.now += timeout
        return ready


def run_in_virtual_time(coroutine):
    with virtual_runner() as runner:
        return runner.run(coroutine)


@contextlib.contextmanager
def virtual_runner():
    """Only modules that are imported by now follow the clock."""
    clocks = [
        (module, clock)
        for name, module in list(sys.modules.items())
        if name.partition(".")[0] in ("time", "commission", "simulators")
        for clock in ("monotonic", "perf_counter")
        if getattr(module, clock, None) is getattr(time, clock)
    ]
    with asyncio.Runner(loop_factory=_Loop) as runner, contextlib.ExitStack() as patches:
        for module, clock in clocks:
            patches.enter_context(mock.patch.object(module, clock, runner.get_loop().time))
        yield runner
