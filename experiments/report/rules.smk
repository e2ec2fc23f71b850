import json

REPORT = f"{RESULTS}/report.html"
ARTICLE = f"{RESULTS}/article.pdf"


def reported_studies():
    named = [study for _, names in OUTPUTS.values() for study in names]
    return sorted({*named, *CLAIMED_STUDIES})


def contents(preset):
    """What a preset's results consist of, as experiments/report/contents.py reads it."""
    outputs = {name: {"module": module, "studies": names} for name, (module, names) in sorted(OUTPUTS.items())}
    jobs = {study: list(batches(study, preset)) for study in reported_studies()}
    return json.dumps({"preset": preset, "outputs": outputs, "batches": jobs})


rule report:
    """The conclusions, verdicts, tables, figures, departures and provenance in one page, and the article."""
    input:
        CLAIMS_CSV,
        lambda w: [file for name in OUTPUTS for file in files_of(name)],
        lambda w: [file for study in reported_studies() for file in batch_files(study)],
        sources("experiments.report.__main__"),
        relative(sorted(ROOT.glob("experiments/report/templates/**/*.*"))),
        "data/conclusions.yaml",
        "data/departures.yaml",
        "data/paper/layouts.yaml",
        relative(ROOT.glob("results/published/claims.csv")),
    output:
        REPORT,
        ARTICLE,
    params:
        contents=lambda w: contents(PRESET),
    localrule: True
    message:
        "Writing the report and the article"
    run:
        from experiments.report.contents import Contents
        from experiments.report.publish import write_report  # Only this rule needs what it imports.

        listed = Contents.model_validate_json(params.contents)
        pool.call(write_report, listed, Path(RESULTS), Path("results/published"))


# The rest have no inputs and no outputs. So they always run, never start a solver, and ignore file times.
rule publish:
    """Replace results/published with the finished run in results/paper."""
    params:
        contents=lambda w: contents("paper"),
    localrule: True
    run:
        for study in reported_studies():
            for name, runs in batches(study, "paper").items():
                stored = Path(f"results/paper/runs/{study}/{name}.jsonl")
                if stored.exists() and not batch.is_whole(stored, runs):
                    raise WorkflowError(f"{stored} does not hold the runs of its grid; `snakemake all` reruns it")
        shell("{PYTHON:q} -m experiments.report publish results/paper {params.contents:q}")


rule published_report:
    """Rebuild the published tables, claims, report and article from the published records."""
    localrule: True
    shell:
        "{PYTHON:q} -m experiments.report rebuild"


rule compare:
    """List what moved between this preset's stored runs and the published ones."""
    localrule: True
    shell:
        "{PYTHON:q} -m experiments.report compare {RESULTS}"
