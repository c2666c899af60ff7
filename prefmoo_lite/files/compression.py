"""Unpacking gzip, xz, bzip2 and zip, within the limit on a file's size."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from typing import IO, Any

from prefmoo_lite.files.grid import MAX_BYTES, option

ZIP = b"PK\x03\x04"
_STREAMS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"\xfd7zXZ\x00": lzma, b"BZh[1-9]1AY&SY": bz2}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError)


def unpack(data: bytes, member: str | None) -> tuple[bytes, str | None]:
    """The file inside, or ``data`` itself; and ``member`` again if it named no file of a zip."""
    try:
        for magic, module in _STREAMS.items():
            if re.match(magic, data):
                return _within_limit(module.open(io.BytesIO(data))), member
        if data.startswith(ZIP) and zipfile.is_zipfile(io.BytesIO(data)):
            return _from_zip(data, member)
    except _DAMAGE as error:
        raise ValueError(f"it is compressed, but cannot be unpacked: {error}") from None
    return data, member


def _from_zip(data: bytes, member: str | None) -> tuple[bytes, str | None]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "[Content_Types].xml" in names:
            return data, member
        if "mimetype" in names:
            raise ValueError("it is an OpenDocument file; save it as xlsx or CSV")
        # Leave out folders, and the hidden files that macOS adds.
        names = [name for name in names if not re.search(r"/$|(^|/)\.[^/]*$", name)]
        if member in names:
            names, member = [member], None
        if len(names) != 1:
            advice = f"; choose one, as in {option('sheet', names[0])}" if names else ""
            raise ValueError(f"it holds {len(names)} files, {names[:10]}{advice}")
        if archive.getinfo(names[0]).flag_bits & 1:
            raise ValueError("it is protected by a password; unpack it first")
        return _within_limit(archive.open(names[0])), member


def _within_limit(file: IO[bytes]) -> bytes:
    with file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"it unpacks to more than the limit of {MAX_BYTES // 10**6} MB")
    return data
