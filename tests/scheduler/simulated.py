"""The real scheduler on tiny briefings, for tests of many passes."""

import os

from prism.db.database import reading
from prism.db.runs import slot_of
from prism.db.vintages import checksum, read_values
from tests.delivery.desk import Desk


def put(path, content):
    """As a copy that ended an hour ago, so that no pass waits for the folder to be quiet."""
    path.write_bytes(content)
    os.utime(path, ns=(path.stat().st_mtime_ns - 3600 * 10**9,) * 2)


def used(engine, names):
    with reading(engine) as connection:
        return [{"series_id": name, "checksum": checksum(read_values(connection, name))} for name in names]


def without_estimating(monkeypatch, mailbox, outcome=lambda: "passed"):
    def run(engine, settings, request, now):
        if (result := outcome()) == "failed":
            raise MemoryError
        desk = Desk(engine, mailbox, settings=settings)
        desk.now, slot = now, slot_of("small", request.end)
        return desk.run(
            request.end, request.email, result == "held", slot=slot, vintages=used(engine, ["GDPC1"])
        )

    monkeypatch.setattr("prism.pipeline.run", run)
