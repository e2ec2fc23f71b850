"""Find an input file, and read it as text, as the cells of a CSV file or as a NumPy array."""

import csv
import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from scotm._command.reading import InputError, Remedy, refuse_if_too_large
from scotm._command.reading.options import Reading
from scotm._inputs.messages import listed
from scotm._kernels.types import Floats

MAX_BYTES = 200_000_000
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
DELIMITERS = ",;\t|"
_LINES_SAMPLED, _CHARACTERS_SAMPLED = 100, 50_000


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

    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    refuse_bytes(path, len(data))
    search: dict = {"include_encodings": _ENCODINGS, "max_bytes": MAX_BYTES}
    encoding = reading.encoding or chardet.detect(data, **search)["encoding"]
    if encoding is None:
        raise InputError(f"{path} is not a text file; save it as CSV or xlsx, under that ending")
    if not (reading.encoding or data.isascii() or encoding.lower().startswith("utf")):
        reading.notes.append(f"{path} was read as {encoding}. If names look wrong, save it as UTF-8.")
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        raise InputError(f"{path} cannot be read as {encoding}: {error}") from None


def find_delimiter(path: Path, text: str, spaces: bool) -> str:
    """With `spaces`, a space may separate the cells too, as `numpy.savetxt` has it."""
    from clevercsv import Detector, Error

    sample = "\n".join(text[:_CHARACTERS_SAMPLED].splitlines()[:_LINES_SAMPLED])
    try:
        dialect = Detector().detect(sample, delimiters=DELIMITERS + " " * spaces)
    except Error as error:
        raise InputError(f"{path} is not a text file: {error}") from None
    if dialect is None:
        raise InputError(f"{path}: it is not clear what separates the cells.", *separators(DELIMITERS))
    return dialect.delimiter or "\0"  # one column


def separators(marks: str) -> list[Remedy]:
    return [Remedy(f"{mark!r} separates the cells", delimiter=mark) for mark in marks]


def split_lines(path: Path, text: str, delimiter: str, notes: list[str]) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="").readlines()
    reader = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    rows, line, joined = reader(lines), 1, []
    try:
        for row in rows:
            if rows.line_num > line and any(delimiter in cell and "\n" in cell for cell in row):
                # A stray quotation mark swallows the lines below, so such a record must be valid CSV.
                list(reader(lines[line - 1 : rows.line_num], strict=True))
                joined.append(f"{line} to {rows.line_num}")
            line = rows.line_num + 1
            is_comment = delimiter == " " and row and row[0].startswith("#")
            yield [] if is_comment else row
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}; is a quotation mark not closed?") from None
    if joined:
        notes.append(f"In {path}, quotation marks make one line of the lines {listed(joined, 3)}.")


def read_array(path: Path) -> Floats:
    try:
        array = np.lib.format.open_memmap(path, mode="r")  # reads only the header, and never a pickle
    except Exception as error:  # a damaged header fails in several of Python's parsers
        raise InputError(f"{path} is not a NumPy array of numbers: {error}") from None
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2) or not array.size:
        raise InputError(f"{path} must hold a vector or matrix of numbers, not {array.dtype} {array.shape}")
    refuse_if_too_large(str(path), len(array), array.size // len(array), array.size)
    return np.array(array, dtype=np.float64, order="C")
