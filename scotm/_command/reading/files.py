"""Find an input file, and read it as text or as a NumPy array."""

from pathlib import Path

import numpy as np

from scotm._command.reading import InputError, refuse_if_too_large
from scotm._command.reading.options import Reading
from scotm._kernels.types import Floats

MAX_BYTES = 200_000_000
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")


def locate(spec: str) -> tuple[Path, str]:
    """The file that `FILE` or `FILE:PART` names, and the part. Either may hold colons itself."""
    for cut in range(len(spec), 0, -1):
        if spec[cut : cut + 1] in ("", ":") and (path := Path(spec[:cut])).exists():
            if path.is_dir():
                raise InputError(f"{path} is a folder, not a file")
            return path, spec[cut + 1 :]
    raise InputError(f"there is no file {spec!r}")


def refuse_bytes(path: Path, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{path} holds more than the limit of {MAX_BYTES // 10**6} MB")


def read_text(path: Path, reading: Reading) -> str:
    import chardet

    refuse_bytes(path, path.stat().st_size)
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)  # a pipe has no size
    refuse_bytes(path, len(data))
    encoding = (
        reading.encoding
        or chardet.detect(data, include_encodings=_ENCODINGS, max_bytes=MAX_BYTES)["encoding"]
    )
    advice = reading.advice("To name its encoding", encoding="NAME")
    not_text = f"{path} is not a text file; save it as CSV or xlsx, under that ending."
    if encoding is None:
        raise InputError(not_text + advice)
    try:
        text = data.decode(encoding)
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{path} cannot be read as {encoding}: {error}.{advice}") from None
    if "\0" in text:
        raise InputError(not_text + advice)
    if not (reading.encoding or data.isascii() or encoding.lower().startswith("utf")):
        reading.notes.append(
            f"{path} was read as Windows-1252. If names look wrong, save it as UTF-8.{advice}"
        )
    return text.removeprefix("\ufeff").rstrip("\x1a")  # a byte-order mark, and the end-of-file mark of DOS


def read_array(path: Path) -> Floats:
    try:
        array = np.lib.format.open_memmap(path, mode="r")  # reads only the header, and never a pickle
    except Exception as error:  # a damaged header fails in several of Python's parsers
        raise InputError(f"{path} is not a NumPy array of numbers: {error}") from None
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2) or not array.size:
        raise InputError(f"{path} must hold a vector or matrix of numbers, not {array.dtype} {array.shape}")
    refuse_if_too_large(str(path), len(array), array.size // len(array), array.size)
    return np.array(array, dtype=np.float64, order="C")
