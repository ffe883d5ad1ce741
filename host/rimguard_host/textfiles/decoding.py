"""From bytes to lines of text, whatever the encoding and the line ends."""

import io
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from charset_normalizer import from_bytes

from rimguard_host.errors import InputError

MAX_LINE_CHARS = 65_536
_BLOCK_CHARS = 1 << 18
# Among digits, a µ or a ² is too little to choose by. So there is one code page, odd signs are
# borne, and the first of these that fits is taken.
_LIKELIEST = ["utf_8", "cp1252"]
_ENCODINGS = [*_LIKELIEST, "utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be"]
_NOT_TEXT = {b"PK\3\4": "a zip", b"\x1f\x8b": "gzip", b"%PDF": "a PDF", b"{\\rtf": "rich text"}
_ENCODING_CURE = "save it as UTF-8, or name a recording's code page with --encoding."
_NOT_ASCII = bytes(range(128, 256))


@contextmanager
def open_binary(path: Path) -> Iterator[BinaryIO]:
    """Open a user's file, turning every reason why it cannot be read into an InputError."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: this is a folder. Name a file in it.")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path}: this is a pipe or a device. Save the data to a file.")
        if status.st_size == 0:
            raise InputError(f"{path}: the file is empty. Save or export it again.")
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the name and the folder.") from None


@dataclass(frozen=True)
class Lines:
    """Consecutive lines of a file, without their line ends."""

    first_number: int
    lines: list[str]
    done: float  # The share of the file that has been read.


class TextFile:
    """A text file that can be read in blocks, any number of times."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        with open_binary(path) as file:
            head = file.read(_BLOCK_CHARS)
        self.size_bytes = path.stat().st_size
        if len(head) < self.size_bytes:
            head = head.rstrip(_NOT_ASCII)  # It may end within a character.
        if kind := next((_NOT_TEXT[start] for start in _NOT_TEXT if head.startswith(start)), None):
            raise InputError(f"{path}: this is {kind}. Save it as plain text or CSV.")
        self.encoding = encoding or _encoding_of(path, head)
        self.may_be_garbled = not encoding and self.encoding == "cp1252"
        try:
            io.TextIOWrapper(io.BytesIO(head), self.encoding, "replace").read()
        except (LookupError, ValueError):
            raise InputError(
                f"{path}: it cannot be read as {encoding!r}. Try --encoding cp1252."
            ) from None

    @contextmanager
    def advising_on_encoding(self) -> Iterator[None]:
        """Add the cure to a refusal that quotes letters which may be garbled."""
        try:
            yield
        except InputError as error:
            quoted = str(error).replace(str(self.path), "")
            if "\ufffd" in quoted or (self.may_be_garbled and not quoted.isascii()):
                raise InputError(f"{error} If its letters are garbled, {_ENCODING_CURE}") from None
            raise

    def blocks(self) -> Iterator[Lines]:
        with (
            open_binary(self.path) as file,
            io.TextIOWrapper(file, self.encoding, "replace") as stream,
        ):
            number = 1
            while text := stream.read(_BLOCK_CHARS):
                text += stream.readline(MAX_LINE_CHARS + 1)
                if not text.strip(' \t\n,;|"'):  # A spreadsheet may save a million blank rows.
                    yield Lines(number, [""], file.tell() / self.size_bytes)
                    number += text.count("\n")
                    continue
                # Joined files have marks in the middle, and DOS ends a file with Ctrl-Z.
                lines = text.replace("\ufeff", "").rstrip("\x1a").removesuffix("\n").split("\n")
                self._check_lengths(lines, number)
                yield Lines(number, lines, min(1.0, file.tell() / self.size_bytes))
                number += len(lines)

    def first_lines(self) -> list[str]:
        """Return enough lines to recognise a format by, and at least one."""
        return next((block.lines[:20] for block in self.blocks()), [""])

    def _check_lengths(self, lines: list[str], first_number: int) -> None:
        longest = max(lines, key=len)
        if len(longest) > MAX_LINE_CHARS:
            raise InputError(
                f"{self.path}, line {first_number + lines.index(longest)}: longer than the limit"
                f" of {MAX_LINE_CHARS:,} characters. Write one entry or row on each line."
            )


def _encoding_of(path: Path, head: bytes) -> str:
    fits = [fit.encoding for fit in from_bytes(head, threshold=2, cp_isolation=_ENCODINGS)]
    if not fits:
        raise InputError(f"{path}: export a binary file as CSV. If it is text, {_ENCODING_CURE}")
    return next((name for name in _LIKELIEST if name in fits), fits[0])


def read_text(path: Path, limit_bytes: int, encoding: str | None = None) -> str:
    """Return the whole text of a small file, each line ending in a newline."""
    file = TextFile(path, encoding)
    check_size(file, limit_bytes)
    text = "".join("\n".join(block.lines) + "\n" for block in file.blocks())
    if not text.strip():
        raise InputError(f"{path}: the file is empty. Save or export it again.")
    return text


def check_size(file: TextFile, limit_bytes: int) -> None:
    if file.size_bytes > limit_bytes:
        raise InputError(
            f"{file.path}: at {file.size_bytes:,} bytes it is over the limit of {limit_bytes:,}."
            " Check that this is the right file."
        )
