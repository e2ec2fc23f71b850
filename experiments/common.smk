"""The rules that all experiments share: data, compilation, batches of runs, tables and figures."""

import math
import sys
from contextlib import ExitStack, contextmanager

import psutil
from omegaconf import OmegaConf

import scotm
from experiments.claims import derive
from experiments.config import ConfigError
from experiments.harness import batch, build, fetch, garbage, pool, provenance, studies
from experiments import ROOT
from experiments.harness.files import InUseError, lock, sha256

PRESET = config.get("preset", "quick")
DATA = config.get("data", "auto")
RESULTS = f"results/{PRESET}"
PYTHON = sys.executable
OUTPUTS = {}  # the module and the studies of each table and figure, by name
FORMS = {"tables": (".csv", ".md", ".tex"), "figures": (".pdf", ".png")}
NEEDS = OmegaConf.to_container(OmegaConf.load(studies.CONF / "needs.yaml"))
TIMED_PRIORITY = 1_000_000  # more than any batch's minutes
CHECKED = set()  # the stored batches that were compared with their grids
HELD = ExitStack()  # the lock on the results, until the process ends

garbage.collect_less_often()

for key, value in config.items():
    if key not in ("preset", "data"):
        sys.exit(f"error: --config takes preset and data, not {key}")
    choices = sorted(file.stem for file in (studies.CONF / key).glob("*.yaml"))
    if value not in choices:
        sys.exit(f"error: {key} is one of {', '.join(choices)}, not {value}")

if workflow.is_main_process:
    fetch.forget_temporary_failures()


def relative(paths):
    return [str(path).removeprefix(f"{ROOT}/") for path in paths]


def beyond_library(paths):
    """Every batch depends on the library through one file, which spares Snakemake thousands of checks."""
    library = set(provenance.sources("scotm"))
    return relative(path for path in paths if path not in library)


def sources(module):
    """A module's file and those that it imports from the project, as inputs of a rule that reads batches."""
    return beyond_library(provenance.sources(module))


def batches(study, preset=PRESET):
    """A study's runs, by the name of their batch."""
    try:
        return derive.batches(study, preset, DATA)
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
        "runs": [f"{RESULTS}/runs/{study}/{name}.jsonl" for study in names for name in batches(study)],
        "code": sources(maker) + sources("experiments.harness.build"),
        "paper": relative(ROOT.glob(f"data/paper/{wildcards.name.partition('_')[0]}.csv")),
    }


def data_files(*datasets):
    """The real files to wait for, as a rule's inputs; none where data is generated."""
    files = []
    for dataset in sorted(fetch.manifest().keys() & datasets):
        try:
            if DATA == "auto" and fetch.untried(dataset):
                workflow.dag.forcefiles.update(relative([fetch.receipt(dataset)]))  # though results exist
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


def is_timed(wildcards):
    return any(run.timed for run in runs_of(wildcards))


def threads_of(wildcards):
    """A timed batch takes every core. Another takes the share of them that it needs of the memory."""
    share = 1 if is_timed(wildcards) else need(wildcards, "gib") * 2**30 / psutil.virtual_memory().total
    return min(math.ceil(share * workflow.cores), workflow.cores)


def priority_of(wildcards):
    """Timed runs go first, since others may share them but not the other way round. Then the longest do."""
    return TIMED_PRIORITY if is_timed(wildcards) else 1 + need(wildcards, "minutes")


def code_of(wildcards):
    """A batch's source files. Snakemake asks for these as it plans, which is when to check a stored batch."""
    runs, stored = runs_of(wildcards), f"{RESULTS}/runs/{wildcards.study}/{wildcards.batch}.jsonl"
    if Path(stored).exists() and stored not in CHECKED:
        CHECKED.add(stored)
        if not batch.is_whole(Path(stored), runs):
            logger.warning(f"{stored} does not hold the runs of its grid, so it is out of date.")
            workflow.dag.forcefiles.add(stored)
    return beyond_library(provenance.run_sources(*runs))


@contextmanager
def plain_errors():
    """A job that fails on its settings or its data gives the cause, and no traceback."""
    try:
        yield
    except (ConfigError, fetch.DataError) as error:
        raise WorkflowError(str(error)) from None


# Only the Snakemake that the user starts runs this, and none of its jobs on a cluster.
onstart:
    pool.share_interrupts()
    if workflow.local_exec:
        # With a limit on jobs per second, Snakemake plans again once a second for each job that has ended.
        # That takes a large share of a core from the timed runs, and no limit is needed on one machine.
        workflow.scheduler.job_rate_limiter = None
    try:
        if not HELD.enter_context(lock(Path(RESULTS, ".lock"), wait=False)):
            logger.warning(f"{RESULTS} cannot be locked; start no second Snakemake on it.")
    except InUseError:
        sys.exit(f"error: another Snakemake is writing {RESULTS}")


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
    run:
        with plain_errors():
            fetch.fetch(wildcards.dataset, wildcards.file)


checkpoint attempt:
    output:
        "data/cache/{dataset}.attempt",
    run:
        with plain_errors():
            fetch.attempt(wildcards.dataset)


rule compile:
    """Fill Numba's cache once, so that jobs which start together do not each compile the library."""
    input:
        relative(provenance.sources("scotm")),
    output:
        f"{RESULTS}/runs/.compiled",
    resources:
        mem_mb=1536,
        runtime=10,
    message:
        "Compiling the solver, which takes a minute or two the first time"
    run:
        pool.call(scotm.warm_up)
        # Snakemake takes a newer input with the same content for unchanged, so this names the library's version.
        Path(output[0]).write_text(provenance.code_hash("scotm"))


rule runs:
    input:
        compiled=rules.compile.output,
        code=code_of,
        data=lambda w: data_files(*(run.experiment["dataset"] for run in runs_of(w))),
    output:
        f"{RESULTS}/runs/{{study}}/{{batch}}.jsonl",
    params:
        settings=lambda w: sha256("".join(run.identity() for run in runs_of(w))),
    # On a cluster, the profile sets a batch's cores.
    threads: threads_of
    priority: priority_of
    resources:
        mem_mb=lambda w, attempt: round(attempt * 1024 * need(w, "gib")),
        runtime=lambda w, attempt: attempt * need(w, "minutes"),
    message:
        "Running {wildcards.study} ({wildcards.batch})"
    run:
        with plain_errors():
            batch.perform_all(runs_of(wildcards), Path(output[0]), threads)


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
    run:
        pool.call(build.from_files, params.maker, Path(output[0]), list(map(Path, input.runs)))


use rule table as figure with:
    output:
        multiext(f"{RESULTS}/figures/{{name}}", *FORMS["figures"]),
    priority: 1
