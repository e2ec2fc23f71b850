from functools import cache

from experiments.claims.catalogue import catalogue
from experiments.claims.forecast import forecast

CLAIMS = catalogue().claims
CLAIMED_STUDIES = sorted({study for claim in CLAIMS for study in claim.studies})
CLAIMS_CSV = f"{RESULTS}/claims.csv"
CLAIM_FILES = ["data/claims.yaml", "data/readings.yaml", *relative(sorted(ROOT.glob("data/paper/*.csv")))]


def batch_files(study):
    return [f"{RESULTS}/runs/{study}/{name}.jsonl" for name in batches(study)]


@cache
def planned_for(name):
    """The batches that a claim reads. Snakemake asks as it plans, which is when to say what they will take."""
    (claim,) = (claim for claim in CLAIMS if claim.name == name)
    methods, tags = claim.needed_methods(), {None, *(reading.tag for reading in claim.readings)}
    needed = {
        f"{RESULTS}/runs/{study}/{batch}.jsonl": runs
        for study in claim.studies
        for batch, runs in batches(study).items()
        if any(run.method["name"] in methods and run.reading in tags for run in runs)
    }
    print(forecast(claim, [run for runs in needed.values() for run in runs]), file=sys.stderr)
    return list(needed)


rule claims:
    """Every claim's verdict, and its outcome under each reading."""
    input:
        CLAIM_FILES,
        sources("experiments.claims.__main__"),
        runs=lambda w: [file for study in CLAIMED_STUDIES for file in batch_files(study)],
    output:
        CLAIMS_CSV,
        f"{RESULTS}/readings.csv",
    localrule: True
    message:
        "Judging the claims"
    shell:
        "{PYTHON:q} -m experiments.claims --csv {output[0]:q} {PRESET} {input.runs:q}"


# These have no output, so each prints its verdict even when its runs are up to date.
for claim in CLAIMS:

    rule:
        name:
            f"claim_{claim.name}"
        input:
            lambda w, name=claim.name: planned_for(name),
        params:
            claim=claim.name,
        localrule: True
        message:
            "Judging {params.claim}"
        shell:
            "{PYTHON:q} -m experiments.claims --claim {params.claim} {PRESET} {input:q}"
