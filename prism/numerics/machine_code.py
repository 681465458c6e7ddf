"""A kernel's cached files, checked before they are loaded: damaged machine code can crash the process."""

import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class CachedCode:
    folder: Path
    kernel: str

    @property
    def lock(self) -> Path:
        return self.folder / f"{self.kernel}.lock"

    def is_damaged(self) -> bool:
        """Files that were cached without their checksums are trusted until they fail to load."""
        try:
            return self._record.exists() and self._record.read_bytes() != self._checksums()
        except OSError:
            return True

    def record(self) -> None:
        with suppress(OSError):
            if not self._record.exists() or self.is_damaged():
                self._record.write_bytes(self._checksums())

    def discard(self) -> bool:
        """Whether there was anything to discard."""
        files = self._files()
        for file in (*files, self._record):
            with suppress(OSError):
                file.unlink()
        return bool(files)

    @property
    def _record(self) -> Path:
        return self.folder / f"{self.kernel}.checksums"

    def _files(self) -> list[Path]:
        return sorted(self.folder.glob(f"*/*.{self.kernel}-*.nb[ic]"))

    def _checksums(self) -> bytes:
        return b" ".join(b"%08x" % zlib.crc32(file.read_bytes()) for file in self._files())
