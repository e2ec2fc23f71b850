"""The rules that all experiments share: data, compilation, batches of runs, tables and figures."""

import fcntl
import os
import sys

from omegaconf import OmegaConf

from experiments.config import ConfigError
from experiments.harness import fetch, provenance, studies
from experiments.harness.files import ROOT, sha256

PRESET = config.get("preset", "quick")
DATA = config.get("data", "auto")
RESULTS = f"results/{PRESET}"
PYTHON = sys.executable
OUTPUTS = {}  # the module and the studies of each table and figure, by name
FORMS = {"tables": (".csv", ".md", ".tex"), "figures": (".pdf", ".png")}
NEEDS = OmegaConf.to_container(OmegaConf.load(studies.CONF / "needs.yaml"))

for key, value in config.items():
    if key not in ("preset", "data"):
        sys.exit(f"error: --config takes preset and data, not {key}")
    choices = sorted(file.stem for file in (studies.CONF / key).glob("*.yaml"))
    if value not in choices:
        sys.exit(f"error: {key} is one of {', '.join(choices)}, not {value}")


def relative(paths):
    return [str(path.relative_to(ROOT) if path.is_relative_to(ROOT) else path) for path in paths]


def sources(module):
    """A module's file and those that it imports from the project, as a rule's inputs."""
    return relative(provenance.sources(module))


def batches(study):
    try:
        return studies.batches(study, PRESET, DATA)
    except ConfigError as error:
        sys.exit(f"error in {study}: {error}")


def declare(experiment, **outputs):
    """Name an experiment's tables and figures, each with its studies. Returns their files."""
    for name, names in outputs.items():
        OUTPUTS[name] = f"experiments.{experiment}.{kind_of(name)}", names
    return [file for name in outputs for file in files_of(name)]


def kind_of(name):
    return "tables" if name.startswith("table") else "figures"


def files_of(name):
    return multiext(f"{RESULTS}/{kind_of(name)}/{name}", *FORMS[kind_of(name)])


def inputs_of(wildcards):
    if wildcards.name not in OUTPUTS:
        sys.exit(f"error: the tables and figures are {', '.join(sorted(OUTPUTS))}, not {wildcards.name}")
    maker, names = OUTPUTS[wildcards.name]
    return {
        "runs": [f"{RESULTS}/runs/{study}/{batch}.jsonl" for study in names for batch in batches(study)],
        "code": sources(maker) + sources("experiments.harness.build"),
        "paper": relative(ROOT.glob(f"data/paper/{wildcards.name.partition('_')[0]}.csv")),
    }


def data_files(*datasets):
    """The real files to wait for, as a rule's inputs; none where data is generated."""
    files = []
    for dataset in sorted(fetch.manifest().keys() & datasets):
        try:
            if DATA == "auto" and fetch.untried(dataset):
                checkpoints.attempt.get(dataset=dataset)  # Snakemake calls again when the attempt is over
            if DATA == "real" or (DATA == "auto" and fetch.at_hand(dataset)):
                files += relative(fetch.cached(dataset))
        except fetch.DataError as error:
            sys.exit(f"error: {error}")
    return files


def runs_of(wildcards):
    return batches(wildcards.study)[wildcards.batch]


def need(wildcards, key):
    """What a batch asks of a cluster. On one machine it is no limit."""
    by_preset = NEEDS.get(runs_of(wildcards)[0].experiment["name"], {})
    return by_preset.get(PRESET, by_preset.get("other", NEEDS["other"]["other"]))[key]


# Only the Snakemake that the user starts runs this, and none of its jobs on a cluster.
onstart:
    os.makedirs(RESULTS, exist_ok=True)
    try:
        # The system releases this lock when the process ends, however it ends.
        fcntl.flock(os.open(f"{RESULTS}/.lock", os.O_CREAT | os.O_WRONLY, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        sys.exit(f"error: another Snakemake is writing {RESULTS}")
    except OSError as error:  # Some cluster file systems have no locks.
        logger.warning(f"{RESULTS} cannot be locked ({error.strerror}); start no second Snakemake on it.")


wildcard_constraints:
    dataset=r"\w+",
    study=r"\w+",


localrules:
    download,
    attempt,


rule fetch:
    """Download all real data, or fail."""
    input:
        [file for dataset in fetch.manifest() for file in relative(fetch.cached(dataset))],


rule download:
    output:
        "data/cache/{dataset}/{file}",
    shell:
        "{PYTHON:q} -m experiments.harness.fetch {wildcards.dataset} {wildcards.file:q}"


checkpoint attempt:
    output:
        "data/cache/{dataset}.attempt",
    shell:
        "{PYTHON:q} -m experiments.harness.fetch {wildcards.dataset}"


rule compile:
    """Fill Numba's cache once, so that jobs which start together do not each compile the library."""
    input:
        sources("scotm"),
    output:
        touch(f"{RESULTS}/runs/.compiled"),
    resources:
        mem_mb=1536,
        runtime=10,
    message:
        "Compiling the solver, which takes about a minute the first time"
    shell:
        "{PYTHON:q} -c 'import scotm; scotm.warm_up()'"


rule runs:
    input:
        compiled=rules.compile.output,
        code=lambda w: relative(sorted({file for run in runs_of(w) for file in provenance.run_sources(run)})),
        data=lambda w: data_files(*(run.experiment["dataset"] for run in runs_of(w))),
    output:
        f"{RESULTS}/runs/{{study}}/{{batch}}.jsonl",
    params:
        settings=lambda w: sha256("".join(run.identity() for run in runs_of(w))),
    # Runs are timed, so nothing else may run beside them. On a cluster, the profile sets their own cores.
    threads: workflow.cores
    resources:
        mem_mb=lambda w, attempt: round(attempt * 1024 * need(w, "gib")),
        runtime=lambda w, attempt: attempt * need(w, "minutes"),
    message:
        "Running {wildcards.study} ({wildcards.batch})"
    shell:
        "NUMBA_NUM_THREADS={threads} {PYTHON:q} -m experiments.harness.batch"
        " {wildcards.study} {PRESET} {DATA} {wildcards.batch:q} {output:q}"


rule table:
    input:
        unpack(inputs_of),
    output:
        multiext(f"{RESULTS}/tables/{{name}}", *FORMS["tables"]),
    params:
        maker=lambda w: OUTPUTS[w.name][0],
    resources:
        mem_mb=1536,
        runtime=5,
    message:
        "Writing {wildcards.name}"
    shell:
        "{PYTHON:q} -m experiments.harness.build {params.maker} {output[0]:q} {input.runs:q}"


use rule table as figure with:
    output:
        multiext(f"{RESULTS}/figures/{{name}}", *FORMS["figures"]),
