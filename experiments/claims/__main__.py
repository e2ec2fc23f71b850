"""Judge stored runs: write claims.csv, or print the verdict on one claim."""

import argparse
from collections import Counter, defaultdict
from pathlib import Path

from baselines.internals import write_atomically
from experiments import records
from experiments.claims import forms
from experiments.claims.catalogue import catalogue
from experiments.claims.verdicts import Verdict, judge, judge_all

if __name__ == "__main__":
    claims = {claim.name: claim for claim in catalogue().claims}
    parser = argparse.ArgumentParser(prog="python -m experiments.claims", description=__doc__)
    wanted = parser.add_mutually_exclusive_group(required=True)
    wanted.add_argument("--csv", type=Path)
    wanted.add_argument("--claim", choices=claims, metavar="NAME")
    parser.add_argument("preset")
    parser.add_argument("batches", nargs="*", type=Path, help="files in runs/<study>/")
    job = parser.parse_args()
    studies: dict[str, list[records.Record]] = defaultdict(list)
    for batch in job.batches:
        studies[batch.parent.name] += records.read(batch)
    if job.claim:
        print(forms.as_text(judge(claims[job.claim], studies[claims[job.claim].study], job.preset)))
    else:
        judgements = judge_all(studies, job.preset)
        write_atomically(job.csv, forms.as_csv(judgements))
        counts = Counter(found.verdict for found in judgements)
        print(", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict))
