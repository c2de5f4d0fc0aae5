"""Makes a report in a process of its own.

In a thread, the drawing libraries hold the interpreter for long enough to cost a service its
samples, and they would stay in its memory for good.
"""

import asyncio
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from commission.errors import Refused
from commission.service.dossier import Dossier

_PATIENCE = 150
_ONE_AT_A_TIME = ThreadPoolExecutor(1, "report")


async def printed(dossier: Dossier) -> bytes:
    return await asyncio.get_running_loop().run_in_executor(_ONE_AT_A_TIME, _in_a_process, dossier)


def _in_a_process(dossier: Dossier) -> bytes:
    try:
        return subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=pickle.dumps(dossier),
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            timeout=_PATIENCE,
            check=True,
        ).stdout
    except (OSError, subprocess.SubprocessError) as error:
        raise Refused(f"The report could not be made. See the service's log. {error}") from error


if __name__ == "__main__":
    from commission.report.pdf import render

    sys.stdout.buffer.write(render(pickle.load(sys.stdin.buffer)))
