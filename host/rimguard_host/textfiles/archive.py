"""Zip archives, which hold workbooks and sigrok's captures."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rimguard_host.errors import InputError

SIGNATURE = b"PK\x03\x04"
MAX_LIST_BYTES = 4_000_000  # Some 65,000 members.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)  # zipfile's errors.


class _ShortReads(io.FileIO):
    """zipfile reads the list of members in one piece, before they can be counted."""

    def read(self, size: int | None = -1) -> bytes:
        if (size or 0) > MAX_LIST_BYTES:
            raise InputError(
                f"{self.name}: its list of members is over the limit of {MAX_LIST_BYTES:,} bytes."
                " Save a shorter range, or export it as VCD or CSV."
            )
        return super().read(size)


@contextmanager
def open_archive(path: Path, limit_bytes: int) -> Iterator[zipfile.ZipFile]:
    with _ShortReads(path) as file, zipfile.ZipFile(file) as archive:
        if (unpacked := sum(member.file_size for member in archive.infolist())) > limit_bytes:
            raise InputError(
                f"{path}: it unpacks to {unpacked:,} bytes, over the limit of {limit_bytes:,}."
                " Save a shorter range, or export it as VCD or CSV."
            )
        yield archive
