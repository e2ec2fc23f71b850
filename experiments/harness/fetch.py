"""Bring the files of data/sources.yaml into data/cache/, from a mirror or the network, and verify them."""

import hashlib
import json
import os
import sys
import time
import zipfile
import zlib
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from baselines.internals import write_atomically
from experiments import ROOT
from experiments.config import DataError
from experiments.harness.download import NetworkError, download
from experiments.harness.files import checksum, lock, sha256
from experiments.records import DataUsed

CACHE = ROOT / "data" / "cache"
RECEIPT_LIFE = 24 * 3600  # seconds for which a failure that did not look temporary is not tried again


@cache
def manifest() -> Any:
    return OmegaConf.to_container(OmegaConf.load(ROOT / "data" / "sources.yaml"))


def cached(dataset: str) -> list[Path]:
    return [CACHE / dataset / name for name in manifest().get(dataset, [])]


def receipt(dataset: str) -> Path:
    """Exists once the network has been tried unasked, and says what came of it."""
    return CACHE / f"{dataset}.attempt"


def at_hand(dataset: str) -> bool:
    return all(_local_copy(dataset, name) for name in manifest()[dataset])


def untried(dataset: str) -> bool:
    return not at_hand(dataset) and not receipt(dataset).exists()


def forget_temporary_failures() -> None:
    """Called once as a command starts, so that all its runs get the same data."""
    for path in map(receipt, manifest()):
        with suppress(OSError, ValueError):
            if time.time() < json.loads(path.read_bytes())["try_again_at"]:
                continue
        with suppress(OSError):
            path.unlink()


def same_data(first: DataUsed, second: DataUsed) -> bool:
    """Every accepted copy of a real file is the same data."""
    if (first.name, first.origin, first.files.keys()) != (second.name, second.origin, second.files.keys()):
        return False
    sources = manifest().get(first.name, {}) if first.origin == "real" else {}
    for name, digest in first.files.items():
        source, digests = sources.get(name, {}), {digest, second.files[name]}
        # An archive's pixels were checked when it was read, and any difference has an entry of its own.
        if len(digests) > 1 and "pixels_sha256" not in source and not digests <= {*source.get("sha256", [])}:
            return False
    return True


def obtain(dataset: str, mode: str) -> DataUsed:
    """Settle which data a run gets. Real files are then in `CACHE / dataset`."""
    if dataset not in manifest():
        return DataUsed(name=dataset, origin="generated")
    if mode == "auto" and untried(dataset):
        attempt(dataset)
    if mode == "generated" or (mode == "auto" and not at_hand(dataset)):
        return DataUsed(name=dataset, origin="generated stand-in")
    with lock(CACHE / f".{dataset}.lock"):  # Parallel jobs take turns, so that one downloads.
        files = {key: x for name in manifest()[dataset] for key, x in fetch(dataset, name).items()}
    return DataUsed(name=dataset, origin="real", files=files)


def attempt(dataset: str) -> None:
    """Try to fetch a data set, and go on without it if the network fails. Parallel jobs share one try."""
    with lock(CACHE / f".{dataset}.attempt.lock"):
        if receipt(dataset).exists():
            return
        try:
            obtain(dataset, "real")
            outcome, life = f"{dataset} was fetched.", RECEIPT_LIFE
        except NetworkError as error:
            life = 0 if error.temporary else RECEIPT_LIFE
            advice = f"{'`snakemake fetch`' if life else 'The next command'} tries again."
            outcome = f"{error}\nA generated stand-in replaces {dataset}. {advice}"
        print(outcome, file=sys.stderr)
        note = {"outcome": outcome, "try_again_at": time.time() + life}
        write_atomically(receipt(dataset), json.dumps(note))


def fetch(dataset: str, name: str) -> dict[str, str]:
    """Make sure that the cache holds a verified copy of one file, and return its entries for a record."""
    source, target = manifest()[dataset][name], CACHE / dataset / name
    if checksum(target) == source["sha256"][0]:  # The first is of our own copy, which needs no other check.
        return {name: source["sha256"][0]}
    if local := _local_copy(dataset, name):
        content = local.read_bytes()
        if fault := _fault(content, source):
            raise DataError(f"{local} {fault}. Replace or delete it.")
    else:
        content = _download(source)
    if local != target:
        write_atomically(target, content)
    entries = {name: sha256(content)}
    if "pixels_sha256" in source and (pixels := _pixels_sha256(content)) != source["pixels_sha256"]:
        entries[f"{name} (other pixels than the published run's)"] = str(pixels)
        print(
            f"warning: {name} is an accepted archive, but its pixels differ from those behind the published "
            "results. It is used, and `compare` counts its runs as made on other data.",
            file=sys.stderr,
        )
    return entries


def _fault(content: bytes, source: dict[str, Any]) -> str | None:
    """Why a file is not accepted, if it is not."""
    digest, has_pixels = sha256(content), "pixels_sha256" in source
    if digest in source["sha256"] or (has_pixels and _pixels_sha256(content) == source["pixels_sha256"]):
        return None
    nor_pixels = ", nor the pixels pinned there" if has_pixels else ""
    return f"has {len(content):,} bytes and the sha256 {digest}, not one in data/sources.yaml{nor_pixels}"


@lru_cache(maxsize=1)
def _pixels_sha256(archive: bytes) -> str | None:
    """A zip's own checksum changes with its packing. That of its pixels does not."""
    from experiments.archives import images  # OpenCV is slow to load.

    digest = hashlib.sha256()
    try:
        for _, pixels in images(archive):
            digest.update(pixels.tobytes())
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, DataError):
        return None
    return digest.hexdigest()


def _local_copy(dataset: str, name: str) -> Path | None:
    folders = [CACHE]
    if mirror := os.environ.get("SCOTM_DATA_MIRROR"):
        if not Path(mirror).is_dir():
            raise DataError(f"SCOTM_DATA_MIRROR is {mirror}, which is not a folder.")
        folders.append(Path(mirror))
    return next((path for folder in folders if (path := folder / dataset / name).is_file()), None)


def _download(source: dict[str, Any]) -> bytes:
    """From the first of a file's addresses that gives an accepted copy."""
    faults, temporary = [], False
    for url in [source["url"]] if isinstance(source["url"], str) else source["url"]:
        try:
            content = download(url)
        except NetworkError as error:
            faults.append(f"Could not download {url}: {error}.")
            temporary |= error.temporary
            continue
        if not (fault := _fault(content, source)):
            return content
        faults.append(f"The file at {url} {fault}.")
    raise NetworkError("\n".join(faults), temporary)
