"""The database's tables. Migration n takes version n - 1 to n; a released one never changes."""

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        """CREATE TABLE writes (
            id INTEGER PRIMARY KEY,
            axis TEXT NOT NULL,
            kind TEXT NOT NULL,
            who TEXT NOT NULL,
            started TEXT NOT NULL,
            address TEXT NOT NULL,
            nameplate TEXT NOT NULL,
            data_set INTEGER NOT NULL,
            held TEXT NOT NULL,
            outcome TEXT NOT NULL,
            message TEXT NOT NULL DEFAULT '',
            saved INTEGER NOT NULL DEFAULT 0,
            resolved_by INTEGER REFERENCES writes
        )""",
        "CREATE INDEX writes_by_axis ON writes (axis, id)",
        """CREATE TABLE write_steps (
            write INTEGER NOT NULL REFERENCES writes,
            position INTEGER NOT NULL,
            parameter TEXT NOT NULL,
            unit TEXT NOT NULL,
            old REAL NOT NULL,
            new REAL NOT NULL,
            holds REAL,
            PRIMARY KEY (write, position)
        )""",
        """CREATE TABLE bindings (
            axis TEXT PRIMARY KEY,
            address TEXT NOT NULL,
            nameplate TEXT NOT NULL
        )""",
        """CREATE TABLE confirmations (
            profile TEXT NOT NULL,
            address TEXT NOT NULL,
            nameplate TEXT NOT NULL,
            who TEXT NOT NULL,
            time TEXT NOT NULL,
            PRIMARY KEY (profile, address, nameplate)
        )""",
        """CREATE TABLE commissioned (
            axis TEXT NOT NULL,
            data_set INTEGER NOT NULL,
            parameter TEXT NOT NULL,
            value REAL NOT NULL,
            saved INTEGER NOT NULL,
            PRIMARY KEY (axis, parameter)
        )""",
        """CREATE TABLE snapshots (
            id INTEGER PRIMARY KEY,
            axis TEXT NOT NULL,
            label TEXT NOT NULL,
            who TEXT NOT NULL,
            time TEXT NOT NULL,
            profile TEXT NOT NULL,
            address TEXT NOT NULL,
            nameplate TEXT NOT NULL,
            settings TEXT NOT NULL
        )""",
        """CREATE TABLE runs (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            axis TEXT NOT NULL,
            label TEXT NOT NULL,
            who TEXT NOT NULL,
            time TEXT NOT NULL,
            seconds REAL NOT NULL,
            notes TEXT NOT NULL,
            samples BLOB NOT NULL
        )""",
        "CREATE INDEX runs_by_axis ON runs (axis, id)",
        """CREATE TABLE alarms (
            number INTEGER PRIMARY KEY,
            id TEXT NOT NULL UNIQUE,
            axis TEXT NOT NULL,
            axis_name TEXT NOT NULL,
            kind TEXT NOT NULL,
            severity TEXT NOT NULL,
            text TEXT NOT NULL,
            raised REAL NOT NULL,
            cleared REAL,
            count INTEGER NOT NULL,
            acknowledged_by TEXT,
            acknowledged_at REAL
        )""",
        "CREATE INDEX alarms_by_time ON alarms (raised)",
        """CREATE TABLE credentials (
            id INTEGER PRIMARY KEY,
            name TEXT NOT NULL,
            role TEXT NOT NULL,
            digest TEXT NOT NULL UNIQUE,
            created TEXT NOT NULL,
            expires TEXT,
            revoked TEXT
        )""",
        """CREATE TABLE sign_in_codes (
            digest TEXT PRIMARY KEY,
            role TEXT NOT NULL,
            expires TEXT NOT NULL
        )""",
    ),
)
VERSION = len(MIGRATIONS)
