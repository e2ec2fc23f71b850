"""Run what a claim needs and print its verdict, under the declared readings or under your own."""

import argparse
import sys
from collections import Counter, defaultdict
from pathlib import Path

from experiments import ROOT, records
from experiments.claims import forms
from experiments.claims.catalogue import Claim, catalogue
from experiments.claims.findings import Verdict
from experiments.claims.verdicts import judge, judge_all
from experiments.config import ConfigError, DataError, suggestion

EXAMPLE = "example: python -m experiments.claims clouds_control --with experiment.gamma=0.01,0.1,1"


def named(name: str) -> Claim:
    claims = {claim.name: claim for claim in catalogue().claims}
    if name not in claims:
        hint = suggestion(name, claims) or f"; there are {', '.join(claims)}"
        raise ConfigError(f"there is no claim {name}{hint}")
    return claims[name]


def arguments() -> argparse.Namespace:
    def options(group: str) -> list[str]:
        return sorted(file.stem for file in (ROOT / "conf" / group).glob("*.yaml"))

    parser = argparse.ArgumentParser(prog="python -m experiments.claims", description=__doc__, epilog=EXAMPLE)
    parser.add_argument("name", help="a claim of data/claims.yaml; with --csv or --claim, the preset")
    parser.add_argument(
        "--with",
        dest="sweeps",
        nargs="+",
        action="extend",
        metavar="KEY=VALUES",
        help="Hydra overrides of method, method.* or experiment.*; each combination gets a verdict",
    )
    parser.add_argument("--preset", choices=options("preset"), default="quick", help="default: %(default)s")
    parser.add_argument("--data", choices=options("data"), default="auto", help="default: %(default)s")
    stored = parser.add_argument_group("judging stored runs, as Snakemake does")
    wanted = stored.add_mutually_exclusive_group()
    wanted.add_argument("--csv", type=Path, help="write all verdicts here, and readings.csv beside it")
    wanted.add_argument("--claim", metavar="NAME", help="print one verdict")
    stored.add_argument("batches", nargs="*", type=Path, help="files in runs/<study>/")
    job = parser.parse_args()
    if job.batches and not (job.csv or job.claim):
        parser.error(f"overrides go after --with, and stored runs need --csv or --claim; {EXAMPLE}")
    if job.sweeps and (job.csv or job.claim):
        parser.error(f"--with makes its own runs, so it takes neither --csv nor --claim; {EXAMPLE}")
    return job


def judge_stored(job: argparse.Namespace) -> str:
    preset = job.name
    studies: dict[str, list[records.Record]] = defaultdict(list)
    for batch in job.batches:
        studies[batch.parent.name] += records.read(batch)
    if job.claim:
        claim = named(job.claim)
        runs = [run for study in claim.studies for run in studies[study]]
        return forms.with_agreement(judge(claim, runs, preset), preset)
    judgements = judge_all(studies, preset)
    forms.write(job.csv, judgements)
    counts = Counter(found.verdict for found in judgements)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict)


def run_and_judge(job: argparse.Namespace) -> str:
    from experiments.claims import ask  # It loads the solvers, which judging stored runs does not need.

    claim = named(job.name)
    if job.sweeps:
        return ask.own_readings(claim, job.sweeps, job.preset, job.data)
    return ask.declared_readings(claim, job.preset, job.data)


if __name__ == "__main__":
    job = arguments()
    try:
        print(judge_stored(job) if job.csv or job.claim else run_and_judge(job))
    except (ConfigError, DataError) as error:
        sys.exit(f"error: {error}")
