"""Bring the files of data/sources.yaml into data/cache/, from a mirror or the network, and verify them."""

import argparse
import fcntl
import hashlib
import io
import os
import re
import sys
import time
import urllib.request
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from http.client import HTTPException
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from omegaconf import OmegaConf

from baselines.internals import write_atomically
from experiments.harness.files import ROOT, sha256
from experiments.records import DataUsed

CACHE = ROOT / "data" / "cache"
SILENCE_LIMIT = 15.0  # seconds without a byte
DOWNLOAD_LIMIT = 600.0  # seconds for one file


class DataError(RuntimeError):
    """A file cannot be had, or is not the one that was pinned."""


class DownloadError(DataError):
    """The network did not give the pinned file."""


@cache
def manifest() -> Any:
    return OmegaConf.to_container(OmegaConf.load(ROOT / "data" / "sources.yaml"))


def cached(dataset: str) -> list[Path]:
    return [CACHE / dataset / name for name in manifest()[dataset]]


def receipt(dataset: str) -> Path:
    """Exists once the network has been tried unasked, and says what came of it."""
    return CACHE / f"{dataset}.attempt"


def at_hand(dataset: str) -> bool:
    return all(_local_copy(dataset, name) for name in manifest()[dataset])


def untried(dataset: str) -> bool:
    return not at_hand(dataset) and not receipt(dataset).exists()


def obtain(dataset: str, mode: str) -> DataUsed:
    """Settle which data a run gets. Real files are then in `CACHE / dataset`."""
    if dataset not in manifest():
        return DataUsed(name=dataset, origin="generated")
    if mode != "generated":
        with _turn_at(dataset):
            if mode == "auto" and untried(dataset):
                attempt(dataset)
            if mode == "real" or at_hand(dataset):
                files = {name: fetch(dataset, name) for name in manifest()[dataset]}
                return DataUsed(name=dataset, origin="real", files=files)
    return DataUsed(name=dataset, origin="generated stand-in")


@contextmanager
def _turn_at(dataset: str) -> Iterator[None]:
    """Parallel jobs take turns, so that one downloads and all get the same data."""
    with ExitStack() as held:
        with suppress(OSError):  # a folder that is read-only, or has no locks
            CACHE.mkdir(parents=True, exist_ok=True)
            fcntl.flock(held.enter_context((CACHE / f".{dataset}.lock").open("w")), fcntl.LOCK_EX)
        yield


def attempt(dataset: str) -> None:
    """Try to fetch a data set, and go on without it if the network fails."""
    try:
        for name in manifest()[dataset]:
            fetch(dataset, name)
        outcome = f"{dataset} was fetched."
    except DownloadError as error:
        outcome = f"{error}\nA generated stand-in replaces {dataset}. `snakemake fetch` tries again."
    print(outcome, file=sys.stderr)
    write_atomically(receipt(dataset), outcome + "\n")


def fetch(dataset: str, name: str) -> str:
    """Make sure that the cache holds a verified copy of one file, and return its sha256."""
    source, target = manifest()[dataset][name], CACHE / dataset / name
    local = _local_copy(dataset, name)
    content = local.read_bytes() if local else _download(source["url"])
    digest = sha256(content)
    if digest not in source["sha256"] and not _has_pinned_pixels(content, source):
        other = ", nor the pixels pinned there" if "pixels_sha256" in source else ""
        fault = f"has the sha256 {digest}, not the one in data/sources.yaml{other}"
        if local:
            raise DataError(f"{local} {fault}. Replace or delete it.")
        raise DownloadError(f"The file at {source['url']} {fault}.")
    if local != target:
        write_atomically(target, content)
    return digest


def images(archive: bytes) -> Iterator[tuple[tuple[int, ...], NDArray[np.uint8]]]:
    """The numbers in the name of each PNG file of a zip, and its grey pixels, in order of those numbers."""
    import cv2  # Most runs read no image.

    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        named = sorted(
            (tuple(map(int, re.findall("[0-9]+", path.stem))), name)
            for name in files.namelist()
            # macOS packs a hidden file of attributes beside each image.
            if (path := Path(name)).suffix.lower() == ".png" and not path.name.startswith(".")
        )
        for numbers, name in named:
            content = np.frombuffer(files.read(name), np.uint8)
            pixels = cv2.imdecode(content, cv2.IMREAD_GRAYSCALE) if content.size else None
            if pixels is None:
                raise DataError(f"{name} is not an image.")
            yield numbers, np.asarray(pixels, np.uint8)


def _has_pinned_pixels(content: bytes, source: dict[str, Any]) -> bool:
    """A zip's own checksum changes with its packing. That of its pixels does not."""
    if "pixels_sha256" not in source:
        return False
    digest = hashlib.sha256()
    try:
        for _, pixels in images(content):
            digest.update(pixels.tobytes())
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, DataError):
        return False
    return digest.hexdigest() == source["pixels_sha256"]


def _local_copy(dataset: str, name: str) -> Path | None:
    folders = [CACHE]
    if mirror := os.environ.get("SCOTM_DATA_MIRROR"):
        if not Path(mirror).is_dir():
            raise DataError(f"SCOTM_DATA_MIRROR is {mirror}, which is not a folder.")
        folders.append(Path(mirror))
    return next((path for folder in folders if (path := folder / dataset / name).is_file()), None)


def _download(url: str) -> bytes:
    deadline, content = time.monotonic() + DOWNLOAD_LIMIT, bytearray()
    try:
        with urllib.request.urlopen(url, timeout=SILENCE_LIMIT) as response:
            while chunk := response.read1(1 << 16):
                content += chunk
                if time.monotonic() > deadline:
                    raise TimeoutError(f"not done after {DOWNLOAD_LIMIT:g} s")
    except (OSError, HTTPException) as error:
        raise DownloadError(f"Could not download {url}: {error}.") from None
    return bytes(content)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dataset", choices=list(manifest()))
    parser.add_argument("file", nargs="?", help="fetch this file or fail; without it, attempt them all")
    arguments = parser.parse_args()
    try:
        if arguments.file:
            fetch(arguments.dataset, arguments.file)
        else:
            attempt(arguments.dataset)
    except DataError as error:
        sys.exit(str(error))
