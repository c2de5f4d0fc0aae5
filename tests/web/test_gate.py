import asyncio
import re
import sqlite3
from datetime import timedelta

import httpx
import pytest

from commission.errors import InputError
from commission.service import access
from commission.store.credentials import Role
from commission.web.listening import Listening, listen
from commission.web.routes.access import MOST_FAILURES
from tests.web.serving import serving

BEHIND_A_PROXY = {"names": ("crane.example",)}
"""Stands for a plant network: tests listen on loopback only."""


async def operations(served):
    """Every method and URL that the OpenAPI document has."""
    document = (await served.commissioner.get(f"{served.url}/openapi.json")).json()
    axis_id = served.axis.rpartition("/")[2]
    found = [
        (method.upper(), path, re.sub(r"{\w+}", "999", path.replace("{axis_id}", axis_id)))
        for path, methods in document["paths"].items()
        for method in methods
    ]
    assert len(found) > 30
    return [(method, path, served.url + filled) for method, path, filled in found]


@pytest.mark.parametrize("listening", [{}, BEHIND_A_PROXY])
async def test_no_route_is_open_to_the_wrong_role(tmp_path, listening, without_printing):
    async with serving(tmp_path, listening=listening) as served:
        for method, path, url in await operations(served):
            if path in ("/api/v1/sign-in", "/api/v1/sign-out"):
                continue
            stranger, viewer, commissioner = [
                (await client.request(method, url, json={})).status_code
                for client in (served.stranger, served.viewer, served.commissioner)
            ]
            changes = method != "GET" or "credentials" in path
            open_to_all = path == "/healthz" or not (changes or listening)
            assert (stranger == 401) != open_to_all, (method, path)
            assert (viewer == 403) == changes, (method, path)
            assert commissioner not in (401, 403), (method, path)
            assert commissioner < 500, (method, path)
        assert (await served.stranger.post("/sign-out")).status_code == 401
        assert not served.bench.rig.log.writes


async def test_off_loopback_only_the_page_itself_is_open(tmp_path):
    async with serving(tmp_path, listening=BEHIND_A_PROXY) as served:
        for path, status in {"/": 200, "/openapi.json": 401, "/static/../metrics": 401}.items():
            assert (await served.stranger.get(served.url + path)).status_code == status
        escape = await served.stranger.get(f"{served.url}/static/%2e%2e/gate.py")
        assert escape.status_code == 404


async def test_a_code_signs_in_once_and_its_cookie_is_kept_from_scripts(served):
    code = await served.access.new_code(Role.COMMISSIONER)
    typed = {"code": code.lower().replace("-", " "), "name": "Shift <b>2</b>"}
    answer = await served.stranger.post("/sign-in", json=typed)
    assert {"httponly", "samesite=strict"} <= set(answer.headers["set-cookie"].lower().split("; "))
    session = (await served.stranger.get("/session")).json()
    assert session["credential"]["name"] == "Shift <b>2</b>"
    assert (await served.viewer.post("/sign-in", json=typed)).status_code == 401

    assert (await served.stranger.post("/sign-out")).status_code == 204
    old = {"Authorization": f"Bearer {answer.json()['token']}"}
    assert (await served.stranger.get("/credentials", headers=old)).status_code == 401


async def test_codes_and_sign_ins_grow_old(served, monkeypatch):
    monkeypatch.setattr(access, "SIGN_IN_LIFE", timedelta(seconds=-1))
    _, token = await served.access.sign_in(await served.access.new_code(Role.VIEWER), "tablet")
    assert await served.access.holder(token) is None
    monkeypatch.setattr(access, "CODE_LIFE", timedelta(seconds=-1))
    code = await served.access.new_code(Role.VIEWER)
    assert (await served.stranger.post("/sign-in", json={"code": code})).status_code == 401


async def test_an_invited_viewer_stays_a_viewer(served):
    invitation = (await served.commissioner.post("/sign-in-codes", json={})).json()
    assert invitation["link"] == f"{served.url}/#code={invitation['code']}"
    await served.stranger.post(
        "/sign-in", json={"code": invitation["code"], "role": "commissioner"}
    )
    assert (await served.stranger.post("/sign-in-codes", json={})).status_code == 403


async def test_no_secret_is_stored_or_logged(served, data_folder, caplog):
    caplog.set_level("DEBUG")
    code, unused = [await served.access.new_code(Role.VIEWER) for _ in range(2)]
    token = (await served.stranger.post("/sign-in", json={"code": code})).json()["token"]
    await served.stranger.get("/session")
    database = sqlite3.connect(data_folder / "commission.db")
    stored = "".join(database.iterdump())
    database.close()
    logged = "".join(r.getMessage() for r in caplog.records if not r.name.startswith("http"))
    for secret in (token, code, unused, unused.replace("-", "")):
        assert secret not in stored + logged


async def test_guessing_is_cut_short_even_in_a_burst(served):
    guesses = (served.stranger.post("/sign-in", json={"code": str(n)}) for n in range(20))
    statuses = [answer.status_code for answer in await asyncio.gather(*guesses)]
    assert (statuses.count(401), statuses.count(429)) == (MOST_FAILURES, 20 - MOST_FAILURES)


async def test_revoking_ends_an_open_stream(tmp_path):
    async with serving(tmp_path, listening=BEHIND_A_PROXY) as served:
        events = {"Accept": "text/event-stream"}
        async with served.viewer.stream("GET", "/live", headers=events) as stream:
            lines = stream.aiter_lines()
            assert await anext(lines)
            number = (await served.viewer.get("/session")).json()["credential"]["id"]
            assert (await served.commissioner.delete(f"/credentials/{number}")).status_code == 204
            async for _ in lines:
                pass
        assert (await served.viewer.get("/live")).status_code == 401


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "evil.example"},
        {"Host": "127.0.0.1.evil.example"},
        {"Host": "evil.example@127.0.0.1"},
        {"Host": "192.0.2.1"},
        {"Host": "[::1"},
        {"Origin": "http://evil.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
async def test_other_sites_and_hosts_are_refused(served, headers):
    for method, path in (("GET", "/axes"), ("GET", "/live"), ("POST", "/sign-in-codes")):
        answer = await served.commissioner.request(method, path, headers=headers, json={})
        assert answer.status_code == 403
        assert "access-control-allow-origin" not in answer.headers


async def test_the_own_site_and_given_names_are_let_in(tmp_path):
    async with serving(tmp_path, listening=BEHIND_A_PROXY) as served:
        for host in ("localhost:80", "Crane.Example"):
            headers = {"Host": host, "Origin": f"https://{host}", "Sec-Fetch-Site": "same-origin"}
            assert (await served.viewer.get("/axes", headers=headers)).status_code == 200
        link = await served.stranger.get(f"{served.url}/", headers={"Sec-Fetch-Site": "cross-site"})
        assert "frame-ancestors 'none'" in link.headers["content-security-policy"]
        assert link.status_code == 200


async def test_an_oversized_request_is_refused_before_its_body_arrives(served):
    reader, writer = await asyncio.open_connection("127.0.0.1", served.listener.port)
    writer.write(b"POST /api/v1/sign-in HTTP/1.1\r\nHost: localhost\r\n")
    writer.write(b"Content-Length: 9000000000\r\n\r\n")
    assert b" 413 " in await reader.readline()
    writer.close()
    await writer.wait_closed()


async def test_a_chunked_body_has_the_same_limit(served):
    async def chunks():
        for _ in range(10):
            yield b" " * 1000

    assert (await served.stranger.post("/sign-in", content=chunks())).status_code == 413


@pytest.mark.parametrize("body", [b"{", b"[" * 1900, b'{"code": "\\ud800"}', b"\xff", b"1" * 1900])
async def test_a_broken_body_is_the_senders_fault(served, body):
    headers = {"Content-Type": "application/json"}
    answer = await served.stranger.post("/sign-in", content=body, headers=headers)
    assert 400 <= answer.status_code < 500
    assert answer.json()["error"]


async def test_tls_with_a_certificate_that_is_kept_and_can_be_given_as_ones_own(tmp_path):
    async with serving(tmp_path, listening={"tls": True}) as served:
        code = await served.access.new_code(Role.VIEWER)
        answer = await served.stranger.post("/sign-in", json={"code": code})
        assert "secure" in answer.headers["set-cookie"].lower().split("; ")
        with pytest.raises(httpx.TransportError):
            await served.stranger.get(served.url.replace("https", "http") + "/healthz")
    made = served.listener.certificate
    with listen(Listening(port=0, tls=True)) as again:
        assert again.fingerprint == made.fingerprint
    with listen(Listening(port=0, certificate=made.file)) as own:
        assert own.fingerprint == made.fingerprint
    with listen(Listening(port=0, tls=True, names=("crane.example",))) as renamed:
        assert renamed.fingerprint != made.fingerprint


def test_a_bad_certificate_or_a_taken_port_is_bad_input(tmp_path):
    (tmp_path / "own.pem").write_text("no certificate")
    wrong = Listening(port=0, certificate=tmp_path / "own.pem")
    with pytest.raises(InputError, match=r"own\.pem: not a certificate"), listen(wrong):
        pass
    with listen(Listening(port=0)) as first:
        assert first.on_loopback
        with pytest.raises(InputError, match="free port"), listen(Listening(port=first.port)):
            pass
