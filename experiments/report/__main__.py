"""Publish results, rebuild the published report, compare results, or check one cell of a table."""

import argparse
import math
import sys
from pathlib import Path

from experiments.config import DataError
from experiments.harness import garbage, runner
from experiments.harness.store import PUBLISHED, Store
from experiments.report import cell, compare, manual, publish
from experiments.report.conclusions import Prose
from experiments.report.contents import Contents, ResultsError


def tolerance(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m experiments.report", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    command = commands.add_parser("publish", help=f"a folder as {PUBLISHED}, from its contents as JSON")
    command.add_argument("folder", type=Path)
    command.add_argument("contents", type=Contents.model_validate_json)
    commands.add_parser("manual", help="fill in the findings of the README and the manual")
    command = commands.add_parser("fallen", help="list the paragraphs that some results do not support")
    command.add_argument("folder", type=Path, nargs="?", default=PUBLISHED, help="default: %(default)s")
    commands.add_parser("rebuild", help=f"all but the figures in {PUBLISHED}, from its records")
    command = commands.add_parser(
        "compare", help="two folders of results or of sweeps; exits with 1 if anything moved"
    )
    command.add_argument("fresh", type=Path)
    command.add_argument("reference", type=Path, nargs="?", default=PUBLISHED, help="default: %(default)s")
    command.add_argument(
        "--tolerance", type=tolerance, default=compare.RELATIVE, help="relative; default: %(default)s"
    )
    command.add_argument(
        "--by",
        choices=["runs", "cells"],
        default="runs",
        help="what the exit code follows, besides the verdicts; cells suit another machine",
    )
    command.add_argument("--all", action="store_true", help="list every cell and run that moved")
    command = commands.add_parser("cell", help="make one cell of a table again; exits with 1 if it differs")
    command.add_argument("table", help="such as table12")
    command.add_argument("where", nargs="+", metavar="KEY=VALUE", help="columns of the table's CSV file")
    command.add_argument("--dry-run", action="store_true", help="only say what it will cost")
    command.add_argument("--force", action="store_true", help="perform even the runs that you have stored")
    return parser.parse_args()


def main(job: argparse.Namespace) -> int:
    if job.command == "manual":
        manual.fill(Path(), publish.opened(PUBLISHED))
    elif job.command == "fallen":
        fallen = Prose(publish.opened(job.folder)).fallen
        print(*fallen, f"Paragraphs that {job.folder} does not support: {len(fallen)}", sep="\n")
        return 1 if fallen else 0
    elif job.command == "publish":
        print(f"Published {publish.publish(job.contents, job.folder, PUBLISHED):,} bytes in {PUBLISHED}")
        manual.fill(Path(), publish.opened(PUBLISHED))
    elif job.command == "rebuild":
        results = publish.rebuild(PUBLISHED)
        manual.fill(Path(), results)
        print(f"Rebuilt {PUBLISHED / 'report.html'}")
        if results.contents.is_earlier:
            print("An earlier release made these runs. Today's rules judged them; claims.csv is as it was.")
    elif job.command == "cell":
        if not PUBLISHED.is_dir():
            raise publish.absent(PUBLISHED)
        store = Store(forced_at=runner.now() if job.force else "")
        return 0 if cell.check(job.table, job.where, PUBLISHED, store, dry_run=job.dry_run) else 1
    else:
        if job.reference == PUBLISHED and not PUBLISHED.is_dir():
            raise publish.absent(PUBLISHED)
        found = compare.compare(job.fresh, job.reference, job.tolerance)
        print(found.text(None) if job.all else found.text())
        if not found.pairing.pairs:
            raise ResultsError("the two folders have no comparable run in common")
        moved = found.moved_runs if job.by == "runs" else found.moved_cells
        return 1 if moved or found.moved_verdicts else 0
    return 0


if __name__ == "__main__":
    garbage.collect_less_often()
    try:
        sys.exit(main(arguments()))
    except (ResultsError, DataError, OSError, EOFError, ValueError) as error:  # such as a damaged folder
        print("error:", *getattr(error, "__notes__", [error]), file=sys.stderr)  # A note names the file.
        sys.exit(2)
