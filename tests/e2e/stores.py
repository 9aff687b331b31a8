"""Looks into a daemon's store, of either kind."""

import contextlib
import sqlite3

from postgres import sql


def stored(daemon):
    """The store's format, and the records from its last checkpoint on."""
    if hasattr(daemon, "uri"):
        rows = sql(
            daemon.uri,
            "SELECT format, encode(record, 'hex') FROM fluxo_log, fluxo_head "
            "WHERE position >= checkpoint",
        )
        return int(rows[0][0]), [bytes.fromhex(record) for _, record in rows]
    daemon.kill()
    with contextlib.closing(sqlite3.connect(daemon.data_dir / "fluxo.db")) as database:
        records = [record for (record,) in database.execute("SELECT record FROM log")]
        version = database.execute("PRAGMA user_version").fetchone()[0]
    daemon.start()
    return version, records
