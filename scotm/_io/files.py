"""Find an input file, and read it as text or as a NumPy array."""

import codecs
from pathlib import Path

import numpy as np

from scotm._io import InputError, refuse_if_too_large
from scotm._kernels.types import Floats

MAX_BYTES = 200_000_000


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


def read_text(path: Path, notes: list[str]) -> str:
    refuse_bytes(path, path.stat().st_size)
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)  # a pipe has no size
    refuse_bytes(path, len(data))
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        notes.append(f"{path} was read as Windows-1252. If names look wrong, save it as UTF-8 or xlsx.")
    if "\0" in text:
        raise InputError(f"{path} is not a text file; save it as CSV or xlsx, under that ending")
    return text.rstrip("\x1a")  # the end-of-file mark of DOS


def read_array(path: Path) -> Floats:
    try:
        array = np.lib.format.open_memmap(path, mode="r")  # reads only the header, and never a pickle
    except Exception as error:  # a damaged header fails in several of Python's parsers
        raise InputError(f"{path} is not a NumPy array of numbers: {error}") from None
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2) or not array.size:
        raise InputError(f"{path} must hold a vector or matrix of numbers, not {array.dtype} {array.shape}")
    refuse_if_too_large(str(path), len(array), array.size // len(array))
    return np.array(array, dtype=np.float64, order="C")
