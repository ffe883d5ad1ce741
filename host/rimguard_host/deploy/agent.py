"""The board's side of a deployment. Sent as text to its raw REPL; the host never imports it."""

import binascii
import hashlib
import io
import os

import deflate

_DIRECTORY = 0x4000
_DRAFT = ".upload"


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def digest(path: str) -> "bytes | None":
    """Return the start of a file's SHA-256, or None if it cannot be read."""
    sha = hashlib.sha256()
    try:
        with open(path, "rb") as file:
            while block := file.read(1024):
                sha.update(block)
    except OSError:
        return None
    return binascii.hexlify(sha.digest()[:8])


def walk(folder: str) -> "list[str]":
    """Return all that is under a folder, each subfolder after its contents."""
    found = []
    for entry in os.ilistdir(folder) if exists(folder) else ():  # type: ignore[attr-defined]
        path = folder + "/" + entry[0]
        if entry[1] == _DIRECTORY:
            found += walk(path)
        found.append(path)
    return found


def remove(path: str) -> None:
    (os.rmdir if os.stat(path)[0] & _DIRECTORY else os.remove)(path)


def set_aside(path: str) -> str:
    """Rename a file to a name that nothing has, and return that name."""
    spare = path + ".bak"
    while exists(spare):
        spare += ".bak"
    os.rename(path, spare)
    return spare


def lacks(path: str, signature: bytes) -> bool:
    """Say whether a file is there and does not end with `signature`."""
    if not exists(path):
        return False
    with open(path, "rb") as file:
        file.seek(max(0, os.stat(path)[6] - len(signature)))
        return file.read() != signature


def _make_folder_for(path: str) -> None:
    folder = "/".join(path.split("/")[:-1])
    if folder and not exists(folder):
        _make_folder_for(folder)
        os.mkdir(folder)


def append(encoded: bytes, first: bool) -> None:
    """Add a piece, compressed and in base 64, to the file being uploaded."""
    piece = deflate.DeflateIO(io.BytesIO(binascii.a2b_base64(encoded)), deflate.ZLIB).read()
    with open(_DRAFT, "wb" if first else "ab") as file:
        file.write(piece)


def commit(path: str, expected: bytes) -> bool:
    """Give the uploaded file its name, if it reads back as expected."""
    if digest(_DRAFT) != expected:
        return False
    _make_folder_for(path)
    os.rename(_DRAFT, path)
    return True
