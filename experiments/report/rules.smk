REPORT = f"{RESULTS}/report.html"
ARTICLE = f"{RESULTS}/article.pdf"
OVERVIEW = multiext(f"{RESULTS}/figures/overview", *FORMS["figures"])


def reported_studies():
    named = [study for _, names in OUTPUTS.values() for study in names]
    return sorted({*named, *CLAIMED_STUDIES})


def contents(preset):
    """What a preset's results consist of, as experiments/report/contents.py reads it."""
    outputs = {name: {"module": module, "studies": names} for name, (module, names) in sorted(OUTPUTS.items())}
    jobs = {study: list(batches(study, preset)) for study in reported_studies()}
    return json.dumps({"preset": preset, "outputs": outputs, "batches": jobs})


def reported_files(wildcards):
    made = [file for name in OUTPUTS for file in files_of(name)]
    published = relative(ROOT.glob("results/published/claims.csv"))
    return tracked([CLAIMS_CSV, *made, *batch_files(*reported_studies()), *published], [REPORT, ARTICLE, *OVERVIEW])


rule report:
    """The conclusions, verdicts, tables, figures, departures and provenance in one page, and the article."""
    input:
        reported_files,
    output:
        REPORT,
        ARTICLE,
        OVERVIEW,
    log:
        f"{LOGS}/report.log",
    localrule: True
    message:
        "Writing the report and the article"
    run:
        from experiments.report.contents import Contents
        from experiments.report.publish import write_report  # Only this rule needs what it imports.

        listed = Contents.model_validate_json(contents(PRESET))
        build_tracked(input, output, log, write_report, listed, Path(RESULTS), store.PUBLISHED)


# The rest have no inputs and no outputs. So they always run, never start a solver, and ignore file times.
rule publish:
    """Replace results/published with the finished run in results/paper."""
    log:
        "results/paper/logs/publish.log",
    localrule: True
    run:
        for study in reported_studies():
            for name, runs in batches(study, "paper").items():
                view = Path(f"results/paper/runs/{study}/{name}.jsonl")
                with planning():
                    if view.exists() and not batch.is_current(view, runs, store.Store(), on_this_machine=False):
                        raise WorkflowError(f"{view} is out of date, or holds published records; run `all` again")
        listed = contents("paper")
        shell("{PYTHON:q} -m experiments.report publish results/paper {listed:q} 2>&1 | tee {log:q}")


rule published_report:
    """Rebuild the published tables, claims, report and article from the published records."""
    log:
        f"{LOGS}/published_report.log",
    localrule: True
    shell:
        "{PYTHON:q} -m experiments.report rebuild 2>&1 | tee {log:q}"


rule compare:
    """List what moved between this preset's stored runs and the published ones."""
    log:
        f"{LOGS}/compare.log",
    localrule: True
    shell:
        "{PYTHON:q} -m experiments.report compare {RESULTS} 2>&1 | tee {log:q}"
