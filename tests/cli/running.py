"""Runs the command line beside a simulator that lives in the test's event loop."""

import asyncio
import contextlib
import io
import json
import sys
from dataclasses import dataclass

from commission.cli.main import main


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


async def commission(*words):
    """In a thread, which spares each test the start of Python."""

    def run():
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            try:
                status = main(list(map(str, words)))
            except SystemExit as leaving:
                status = leaving.code
        return Ran(status, out.getvalue(), err.getvalue())

    return await asyncio.to_thread(run)


@contextlib.asynccontextmanager
async def process(*words, stdin=asyncio.subprocess.DEVNULL):
    pipe = asyncio.subprocess.PIPE
    child = await asyncio.create_subprocess_exec(
        sys.executable, "-m", "commission", *map(str, words), stdin=stdin, stdout=pipe, stderr=pipe
    )
    try:
        yield child
    finally:
        if child.returncode is None:
            child.kill()
        await child.communicate()
