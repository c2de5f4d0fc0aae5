"""Sign-in codes and credentials."""

import hashlib
import re
import secrets
from datetime import UTC, datetime, timedelta
from sqlite3 import Connection

from commission.errors import InputError
from commission.store import credentials
from commission.store.credentials import Credential, Role
from commission.store.database import Database

CODE_LIFE = timedelta(minutes=10)
SIGN_IN_LIFE = timedelta(days=7)
LONGEST_NAME = 80
# No 0, 1, I, L or O: a code may have to be typed from a screen.
_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
_CODE_GROUPS, _GROUP_LENGTH = 4, 4
_LARGEST_ID = 2**63 - 1


class Access:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def new_code(self, role: Role) -> str:
        """Good for one sign-in, at any service on this data folder."""
        groups = (
            "".join(secrets.choice(_CODE_LETTERS) for _ in range(_GROUP_LENGTH))
            for _ in range(_CODE_GROUPS)
        )
        code = "-".join(groups)
        await self._database.run(credentials.add_code, _code_digest(code), role, _in(CODE_LIFE))
        return code

    async def sign_in(self, code: str, name: str) -> tuple[Credential, str] | None:
        """The credential and its token, or None for a code that is wrong, used or too old."""
        token, name = _new_token(), _checked(name)

        def exchange(db: Connection) -> Credential | None:
            role = credentials.use_code(db, _code_digest(code))
            if role is None:
                return None
            return credentials.add(db, name, role, _digest(token), _in(SIGN_IN_LIFE))

        credential = await self._database.run(exchange)
        return None if credential is None else (credential, token)

    async def add(self, name: str, role: Role) -> tuple[Credential, str]:
        """A credential that lasts until it is revoked, as for Prometheus."""
        token = _new_token()
        added = await self._database.run(
            credentials.add, _checked(name), role, _digest(token), None
        )
        return added, token

    async def holder(self, token: str) -> Credential | None:
        return await self._database.run(credentials.find, _digest(token))

    async def rename(self, credential: Credential, name: str) -> Credential:
        return await self._database.run(credentials.rename, credential.id, _checked(name))

    async def all(self) -> list[Credential]:
        return await self._database.run(credentials.valid)

    async def revoke(self, credential: int) -> None:
        possible = 0 < credential <= _LARGEST_ID
        if not (possible and await self._database.run(credentials.revoke, credential)):
            raise InputError(f"There is no credential {credential}. List them to see the numbers.")


def _new_token() -> str:
    return secrets.token_urlsafe(32)


def _digest(secret: str) -> str:
    """Secrets are random and long, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _code_digest(code: str) -> str:
    return _digest(re.sub(r"[\s-]", "", code).upper())


def _checked(name: str) -> str:
    name = name.strip()
    if not (name and name.isprintable() and len(name) <= LONGEST_NAME):
        raise InputError(f"A name is one line of 1 to {LONGEST_NAME} characters.")
    return name


def _in(life: timedelta) -> str:
    return (datetime.now(UTC) + life).isoformat(timespec="seconds")
