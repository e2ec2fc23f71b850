from experiments.claims.catalogue import catalogue
from experiments.claims.forecast import forecast

CLAIMS = catalogue().claims
CLAIMED_STUDIES = sorted({study for claim in CLAIMS for study in claim.studies})
CLAIMS_CSV = f"{RESULTS}/claims.csv"
READINGS_CSV = f"{RESULTS}/readings.csv"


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
        lambda w: tracked(batch_files(*CLAIMED_STUDIES), [CLAIMS_CSV, READINGS_CSV]),
    output:
        CLAIMS_CSV,
        READINGS_CSV,
    log:
        f"{LOGS}/claims.log",
    localrule: True
    message:
        "Judging the claims"
    run:
        command = "{PYTHON:q} -m experiments.claims --csv {CLAIMS_CSV:q} {PRESET} {input:q} 2>&1 | tee {log:q}"
        receipts.with_receipt(lambda: shell(command, input=input, log=log), list(input), list(output))


# These have no output, so each prints its verdict even when its runs are up to date.
for claim in CLAIMS:

    rule:
        name:
            f"claim_{claim.name}"
        input:
            lambda w, name=claim.name: planned_for(name),
        params:
            claim=claim.name,
        log:
            f"{LOGS}/claim_{claim.name}.log",
        localrule: True
        message:
            "Judging {params.claim}"
        shell:
            "{PYTHON:q} -m experiments.claims --claim {params.claim} {PRESET} {input:q} 2>&1 | tee {log:q}"
