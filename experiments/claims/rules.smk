from experiments.claims.catalogue import catalogue

CLAIMS = catalogue().claims
CLAIMS_CSV = f"{RESULTS}/claims.csv"
CLAIM_FILES = ["data/claims.yaml", *relative(sorted(ROOT.glob("data/paper/*.csv")))]


def batch_files(study, methods=None):
    """A study's batches, or only those with a run of one of `methods`."""
    return [
        f"{RESULTS}/runs/{study}/{name}.jsonl"
        for name, runs in batches(study).items()
        if methods is None or any(run.method["name"] in methods for run in runs)
    ]


rule claims:
    """Every claim's verdict."""
    input:
        CLAIM_FILES,
        sources("experiments.claims.__main__"),
        runs=lambda w: [file for study in sorted({c.study for c in CLAIMS}) for file in batch_files(study)],
    output:
        CLAIMS_CSV,
    localrule: True
    message:
        "Judging the claims"
    shell:
        "{PYTHON:q} -m experiments.claims --csv {output:q} {PRESET} {input.runs:q}"


# These have no output, so each prints its verdict even when its runs are up to date.
for claim in CLAIMS:

    rule:
        name:
            f"claim_{claim.name}"
        input:
            lambda w, claim=claim: batch_files(claim.study, claim.needed_methods()),
        params:
            claim=claim.name,
        localrule: True
        message:
            "Judging {params.claim}"
        shell:
            "{PYTHON:q} -m experiments.claims --claim {params.claim} {PRESET} {input:q}"
