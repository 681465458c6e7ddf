"""`store.backup` and `store.restore`."""

from pathlib import Path

from prism.api.part import Part
from prism.db import backup
from prism.delivery.outbox import pause_briefings


class Backups(Part):
    def backup(self, file: str | Path) -> dict[str, int]:
        """Copies the whole store into one file, even while others use it. Returns the rows by table.

        Parameters:
            file: A new file.

        Examples:
            >>> store.backup("backup.db")["runs"] == len(store.runs.list())
            True
        """
        return backup.back_up(self.engine, Path(file).expanduser())

    def restore(self, file: str | Path) -> dict[str, int]:
        """Fills an empty store from a backup. Returns the rows by table, and the mail that is "waiting".

        A briefing that was waiting may have been sent or replaced since, so it waits for `mail.retry`.

        Parameters:
            file: One that `backup` wrote.

        Examples:
            >>> saved = store.backup("moving.db")
            >>> with prism.open_store("sqlite:///moved.db") as new:
            ...     new.restore("moving.db")["vintages"] == saved["vintages"]
            True
        """
        return backup.restore(self.engine, Path(file).expanduser(), then=pause_briefings)
