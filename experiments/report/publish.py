"""Write a results folder's report and article, publish a finished run, and rebuild what was published."""

import io
import shutil
import tempfile
import zlib
from collections.abc import Mapping
from pathlib import Path

from PIL import Image

from baselines.internals import write_atomically
from experiments import build, style
from experiments.claims import forms
from experiments.report import overview
from experiments.report.article import article
from experiments.report.conclusions import Prose
from experiments.report.contents import Contents, ResultsError, Studies
from experiments.report.page import page
from experiments.report.results import Results

MOST_BYTES = 15_000_000
PLAIN, PACKED = ".jsonl", ".jsonl.gz"
CONTENTS = "contents.json"
GZIP_FORMAT = 16 + zlib.MAX_WBITS


def write_report(contents: Contents, folder: Path, published: Path) -> None:
    results = Results(folder, contents, contents.read(folder, PLAIN))
    write_atomically(folder / CONTENTS, contents.model_dump_json(indent=1) + "\n")
    _write_documents(results, forms.read_csv(published / "claims.csv"))


def _write_documents(results: Results, published: Mapping[str, Mapping[str, str]] | None) -> None:
    style.write(overview.figure(results.pairs, results.contents.preset), results.overview_file(".png"))
    _reduce_colours(results.overview_file(".png"))
    prose = Prose(results)
    write_atomically(results.folder / "report.html", page(results, prose, published))
    write_atomically(results.folder / "article.pdf", article(results, prose))


def publish(contents: Contents, source: Path, target: Path) -> int:
    """Everything is made again from the packed records, which shows that they suffice. Returns the size.

    A refusal leaves `target` as it was.
    """
    if target.exists() and not (target / CONTENTS).is_file():
        raise ResultsError(f"{target} holds something other than published results, so it is not replaced")
    studies = contents.read(source, PLAIN)
    _refuse_unless_fit(studies)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".publishing-") as scratch:
        draft = Path(scratch) / "new"
        write_atomically(draft / CONTENTS, contents.model_dump_json(indent=1) + "\n")
        for plain, packed in zip(contents.files(PLAIN), contents.files(PACKED), strict=True):
            write_atomically(draft / packed, _packed((source / plain).read_bytes()))
        for name in contents.names("figure"):
            output = contents.outputs[name]
            build.write(build.make(output.module, name, output.runs(studies)), draft / "figures" / name)
            _reduce_colours(draft / "figures" / f"{name}.png")
        rebuild(draft)
        size = sum(file.stat().st_size for file in draft.rglob("*") if file.is_file())
        if size > MOST_BYTES:
            raise ResultsError(f"the results take {size:,} bytes, and at most {MOST_BYTES:,} are published")
        if target.exists():
            shutil.move(target, Path(scratch) / "old")
        draft.rename(target)
    return size


def _packed(records: bytes) -> bytes:
    """The filtered strategy ignores short repeats, which among digits are chance. That saves 8%."""
    packer = zlib.compressobj(level=9, wbits=GZIP_FORMAT, strategy=zlib.Z_FILTERED)
    return packer.compress(records) + packer.flush()


def _reduce_colours(png: Path) -> None:
    """A palette of 256 colours takes a third of the bytes. Maximum coverage keeps rare colours too."""
    content = io.BytesIO()
    with Image.open(png) as image:
        reduced = image.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
        reduced.save(content, "PNG", optimize=True, dpi=image.info["dpi"])
    write_atomically(png, content.getvalue())


def opened(folder: Path) -> Results:
    """Finished results. The records of published ones are packed."""
    if not (folder / CONTENTS).is_file():
        raise absent(folder)
    contents = Contents.model_validate_json((folder / CONTENTS).read_bytes())
    suffix = PLAIN if any(folder.glob(f"runs/*/*{PLAIN}")) else PACKED
    return Results(folder, contents, contents.read(folder, suffix))


def rebuild(folder: Path) -> Results:
    """The tables, claims, overview, report and article, from the records. The other figures stay.

    The verdicts that an earlier release stored stand as they are, and the report shows them under today's.
    """
    results = opened(folder)
    is_earlier = results.contents.is_earlier
    _write_documents(results, forms.read_csv(folder / "claims.csv") if is_earlier else None)
    for name, table in results.tables.items():
        build.write(table, folder / "tables" / name)
    if not (is_earlier and (folder / "claims.csv").is_file()):
        forms.write(folder / "claims.csv", list(results.judgements.values()))
    return results


def absent(folder: Path) -> ResultsError:
    return ResultsError(
        f"there are no published results in {folder}. They come with a clone of the repository, and not with "
        "the installed package; `snakemake publish` makes them from a finished run of the paper preset."
    )


def _refuse_unless_fit(studies: Studies) -> None:
    for study, runs in studies.items():
        for run in runs:
            if run.config.preset != "paper":
                raise ResultsError(
                    f"{study} has a run of the preset {run.config.preset}; only paper is published"
                )
            if run.data.origin not in ("real", "generated"):
                raise ResultsError(f"{study} ran on {run.data.origin} data; run it with data=real")
