"""Who may use the service. Secrets are kept only as digests."""

from dataclasses import dataclass
from enum import StrEnum
from sqlite3 import Connection, Row

from commission.store.database import now


class Role(StrEnum):
    VIEWER = "viewer"
    COMMISSIONER = "commissioner"


@dataclass(frozen=True)
class Credential:
    id: int
    name: str
    role: Role
    created: str
    expires: str | None


_BY_ID = "SELECT * FROM credentials WHERE id = ?"
_VALID = "revoked IS NULL AND (expires IS NULL OR expires > ?)"


def add(db: Connection, name: str, role: Role, digest: str, expires: str | None) -> Credential:
    added = db.execute(
        "INSERT INTO credentials (name, role, digest, created, expires) VALUES (?, ?, ?, ?, ?)",
        (name, role, digest, now(), expires),
    )
    return _credential(db.execute(_BY_ID, (added.lastrowid,)).fetchone())


def rename(db: Connection, credential: int, name: str) -> Credential:
    db.execute("UPDATE credentials SET name = ? WHERE id = ?", (name, credential))
    return _credential(db.execute(_BY_ID, (credential,)).fetchone())


def find(db: Connection, digest: str) -> Credential | None:
    query = f"SELECT * FROM credentials WHERE digest = ? AND {_VALID}"
    row = db.execute(query, (digest, now())).fetchone()
    return _credential(row) if row else None


def valid(db: Connection) -> list[Credential]:
    rows = db.execute(f"SELECT * FROM credentials WHERE {_VALID} ORDER BY id", (now(),))
    return [_credential(row) for row in rows]


def revoke(db: Connection, credential: int) -> bool:
    query = f"UPDATE credentials SET revoked = ? WHERE id = ? AND {_VALID}"
    return db.execute(query, (now(), credential, now())).rowcount > 0


def add_code(db: Connection, digest: str, role: Role, expires: str) -> None:
    db.execute("DELETE FROM sign_in_codes WHERE expires <= ?", (now(),))
    db.execute("INSERT INTO sign_in_codes VALUES (?, ?, ?)", (digest, role, expires))


def use_code(db: Connection, digest: str) -> Role | None:
    row = db.execute(
        "SELECT role FROM sign_in_codes WHERE digest = ? AND expires > ?", (digest, now())
    ).fetchone()
    db.execute("DELETE FROM sign_in_codes WHERE digest = ?", (digest,))
    return Role(row["role"]) if row else None


def _credential(row: Row) -> Credential:
    return Credential(row["id"], row["name"], Role(row["role"]), row["created"], row["expires"])
