"""Requests made up from the OpenAPI document never cause a server error."""

import asyncio
import sys

from tests.web.serving import serving


async def test_schemathesis_finds_no_server_error(tmp_path, caplog, without_printing):
    async with serving(tmp_path) as served:
        axis_id = served.axis.rpartition("/")[2]
        (tmp_path / "schemathesis.toml").write_text(f'[parameters]\n"path.axis_id" = "{axis_id}"\n')
        options = {
            "--header": f"Authorization: {served.commissioner.headers['authorization']}",
            "--checks": "not_a_server_error",
            "--phases": "coverage,fuzzing",
            "--max-examples": "10",
            "--seed": "1",
            "--generation-database": "none",
            "--suppress-health-check": "all",
            "--request-timeout": "60",
            # These would end its own credential, or open the connection that a made-up text names.
            "--exclude-path-regex": "sign-out|credentials/|connection-tests",
        }
        words = [word for option in options.items() for word in option]
        child = await asyncio.create_subprocess_exec(
            *(
                sys.executable,
                "-m",
                "schemathesis.cli",
                "run",
                f"{served.url}/openapi.json",
                *words,
            ),
            cwd=tmp_path,
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.STDOUT,
        )
        told = (await child.communicate())[0].decode()
        assert (await served.commissioner.get("/credentials")).status_code == 200
    assert child.returncode == 0, told
    assert " passed" in told
    assert not [record for record in caplog.records if record.levelname == "ERROR"]
    assert not served.bench.rig.log.writes
