"""Named arrays in a file that only saves time, so that any damage to it makes it count as absent."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

_COUNT = "count of arrays"  # the archive's checksums do not cover its list of members


def save_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    np.savez(path, allow_pickle=False, **{**arrays, _COUNT: len(arrays)})


def load_arrays(path: Path) -> dict[str, Any] | None:
    arrays = {}
    try:
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                with archive.open(name) as member:
                    arrays[name.removesuffix(".npy")] = np.lib.format.read_array(member, allow_pickle=False)
                    if member.read(1):  # a member's checksum is tested only at its end
                        return None
        return arrays if int(arrays.pop(_COUNT)) == len(arrays) else None
    except Exception:  # zipfile and NumPy raise a dozen kinds, according to the byte that is wrong
        return None
