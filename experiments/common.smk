"""The rules that all experiments share: data, compilation, batches of runs, tables and figures."""

import json
import math
import os
import sys
import traceback
from contextlib import ExitStack, contextmanager
from functools import cache

from omegaconf import OmegaConf

import scotm
from experiments import ROOT, build, composition, records
from experiments.claims import derive
from experiments.config import ConfigError, DataError
from experiments.harness import batch, code, fetch, garbage, memory, pool, receipts, runner, store
from experiments.harness.files import InUseError, lock


include: "internals.smk"


@contextmanager
def planning(place=""):
    """A fault in the settings or the data ends the command with its cause, and no traceback."""
    try:
        yield
    except (ConfigError, DataError) as error:
        sys.exit(f"error{place}: {error}")


with planning():
    OPTIONS = {key: list(composition.choices(key)) for key in ("preset", "data")}
OPTIONS["reuse"] = ["stored", "published"]
PRESET = config.get("preset", "quick")
DATA = config.get("data", "auto")
PUBLISHED = store.PUBLISHED if config.get("reuse") == "published" else None
RESULTS = f"results/{PRESET}"
LOGS = f"{RESULTS}/logs"
PYTHON = sys.executable
OUTPUTS = {}  # the module and the studies of each table and figure, by name
FORMS = {"tables": (".csv", ".md", ".tex"), "figures": (".pdf", ".png")}
NEEDS = OmegaConf.to_container(OmegaConf.load(composition.CONF / "needs.yaml"))
FOR_A_PAPER = composition.merged("latex.yaml")["tables"]
TIMED_PRIORITY = 1_000_000  # more than any batch's minutes
CLUSTER_THREADS = 2  # as for the published times
FORCED = "SCOTM_FORCED"  # the variable that tells jobs, on a cluster too, what was forced and when
STORE = store.Store(published=PUBLISHED)  # for planning; each job looks at the code anew
HELD = ExitStack()  # the lock on the results, until the process ends

garbage.collect_less_often()

for key, value in config.items():
    if key not in OPTIONS:
        sys.exit(f"error: --config takes {', '.join(OPTIONS)}, not {key}")
    if value not in OPTIONS[key]:
        sys.exit(f"error: {key} is one of {', '.join(OPTIONS[key])}, not {value}")

if IS_USERS_COMMAND:
    fetch.forget_temporary_failures()


def relative(paths):
    return [str(path).removeprefix(f"{ROOT}/") for path in paths]


@contextmanager
def logged(log):
    """Yields a job's log, open for writing. A failure leaves its traceback there, and shows its cause."""
    with open(log[0], "w", encoding="utf-8") as file:
        try:
            yield file
        except Exception as error:
            traceback.print_exc(file=file)
            raise WorkflowError(f"{error}\nThe traceback is in {log[0]}") from None


recipe = cache(receipts.recipe)


def tracked(inputs, outputs):
    """A rule's inputs, for a job that calls `build_tracked`. It runs unless its outputs have a receipt."""
    if Path(outputs[0]).exists() and not receipts.receipt(recipe(), [*inputs, *outputs]).exists():
        mark_out_of_date(outputs[0])
    return inputs


def build_tracked(input, output, log, function, *arguments):
    """Call a function on a worker, and leave a receipt for what it has made."""
    with logged(log):
        receipts.with_receipt(lambda: pool.call(function, *arguments), list(input), list(output))


def batches(study, preset=PRESET):
    """A study's runs, by the name of their batch."""
    with planning(f" in {study}"):
        return derive.batches(study, preset, DATA)


def batch_files(*studies):
    return [f"{RESULTS}/runs/{study}/{name}.jsonl" for study in studies for name in batches(study)]


def declare(experiment, **outputs):
    """Name an experiment's tables and figures, each with its studies. Returns their files."""
    for name, names in outputs.items():
        OUTPUTS[name] = f"experiments.{experiment}.{kind_of(name)}", names
    return [file for name in outputs for file in targets_of(name)]


def kind_of(name):
    return "tables" if name.startswith("table") else "figures"


def files_of(name):
    return multiext(f"{RESULTS}/{kind_of(name)}/{name}", *FORMS[kind_of(name)])


def targets_of(name):
    """An output's files, with the table that goes into a paper, if it has one."""
    return [*files_of(name), *[f"{RESULTS}/tables/{name}.paper.tex"] * (name in FOR_A_PAPER)]


def inputs_of(wildcards, outputs=None):
    if wildcards.name not in OUTPUTS:
        sys.exit(f"error: the tables and figures are {', '.join(sorted(OUTPUTS))}, not {wildcards.name}")
    return tracked(batch_files(*OUTPUTS[wildcards.name][1]), outputs or files_of(wildcards.name))


def data_files(*datasets):
    """The real files to wait for; none where data is generated."""
    files = []
    for dataset in sorted(fetch.manifest().keys() & datasets):
        if DATA == "auto" and fetch.untried(dataset):
            mark_out_of_date(*relative([fetch.receipt(dataset)]))  # though results exist
            checkpoints.attempt.get(dataset=dataset)  # Snakemake calls again when the attempt is over
        if DATA == "real" or (DATA == "auto" and fetch.at_hand(dataset)):
            files += relative(fetch.cached(dataset))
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
    if not jobs_run_here():
        return CLUSTER_THREADS
    share = 1 if is_timed(wildcards) else need(wildcards, "gib") * 2**30 / memory.limit_bytes()
    return min(math.ceil(share * workflow.cores), workflow.cores)


def priority_of(wildcards):
    """Timed runs go first, since others may share them but not the other way round. Then the longest do."""
    return TIMED_PRIORITY if is_timed(wildcards) else 1 + need(wildcards, "minutes")


def data_of(wildcards):
    """A batch's data files. Snakemake asks for these as it plans, which is when to check the batch's file."""
    runs, view = runs_of(wildcards), Path(f"{RESULTS}/runs/{wildcards.study}/{wildcards.batch}.jsonl")
    with planning():
        files = data_files(*(run.experiment["dataset"] for run in runs))
        has_data = all(Path(file).exists() for file in files)
        if view.exists() and not (has_data and batch.is_current(view, runs, STORE, on_this_machine=jobs_run_here())):
            mark_out_of_date(view)
    return [ancient(file) for file in files]


def store_for(view):
    forced_at, forced = json.loads(os.environ.get(FORCED, '["", []]'))
    return store.Store(published=PUBLISHED, forced_at=forced_at if {"runs", view} & {*forced} else "")


# Only the Snakemake that the user starts runs this, and none of its jobs on a cluster.
onstart:
    pool.share_interrupts()
    os.environ[FORCED] = json.dumps([runner.now(), forced_by_user()])
    if jobs_run_here():
        lift_limit_on_jobs_per_second()
    try:
        if not HELD.enter_context(lock(Path(RESULTS, ".lock"), wait=False)):
            logger.warning(f"{RESULTS} cannot be locked; start no second Snakemake on it.")
    except InUseError:
        sys.exit(f"error: another Snakemake is writing {RESULTS}")


wildcard_constraints:
    dataset=r"\w+",
    study=r"\w+",
    name=r"\w+",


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
    log:
        "results/store/logs/download/{dataset}/{file}.log",
    run:
        with logged(log):
            fetch.fetch(wildcards.dataset, wildcards.file)


checkpoint attempt:
    output:
        "data/cache/{dataset}.attempt",
    log:
        "results/store/logs/attempt/{dataset}.log",
    run:
        with logged(log):
            fetch.attempt(wildcards.dataset)


COMPILED = f"{RESULTS}/runs/.compiled"


def library_version():
    return repr((code.digest(code.of_library()), code.packages()))


def check_compiled(wildcards):
    if Path(COMPILED).exists() and Path(COMPILED).read_text() != library_version():
        mark_out_of_date(COMPILED)
    return []


rule compile:
    """Fill Numba's cache once, so that jobs which start together do not each compile the library."""
    input:
        check_compiled,
    output:
        COMPILED,
    log:
        f"{LOGS}/compile.log",
    resources:
        mem_mb=1536,
        runtime=10,
    message:
        "Compiling the solver, which takes a minute or two the first time"
    run:
        with logged(log):
            pool.call(scotm.warm_up)
            Path(output[0]).write_text(library_version())


rule runs:
    input:
        ancient(COMPILED),
        data_of,
    output:
        f"{RESULTS}/runs/{{study}}/{{batch}}.jsonl",
    log:
        f"{LOGS}/{{study}}/{{batch}}.log",
    threads: threads_of
    priority: priority_of
    resources:
        mem_mb=lambda w, attempt: round(attempt * 1024 * need(w, "gib")),
        runtime=lambda w, attempt: attempt * need(w, "minutes"),
    message:
        "Running {wildcards.study} ({wildcards.batch})"
    run:
        with logged(log) as file:
            found = batch.perform_all(wildcards.study, runs_of(wildcards), store_for(output[0]), threads, file)
            records.write(Path(output[0]), found)


rule table:
    input:
        lambda w: inputs_of(w),
    output:
        multiext(f"{RESULTS}/tables/{{name}}", *FORMS["tables"]),
    log:
        f"{LOGS}/{{name}}.log",
    resources:
        mem_mb=1536,
        runtime=5,
    message:
        "Writing {wildcards.name}"
    run:
        maker, runs = OUTPUTS[wildcards.name][0], list(map(Path, input))
        build_tracked(input, output, log, build.from_files, maker, Path(output[0]), runs)


use rule table as figure with:
    output:
        multiext(f"{RESULTS}/figures/{{name}}", *FORMS["figures"]),
    wildcard_constraints:
        name=r"(?!overview\.)\w+",  # The rule `report` draws that one.
    priority: 1


rule paper_table:
    input:
        lambda w: inputs_of(w, [f"{RESULTS}/tables/{w.name}.paper.tex"]),
    output:
        f"{RESULTS}/tables/{{name}}.paper.tex",
    log:
        f"{LOGS}/{{name}}.paper.log",
    localrule: True
    message:
        "Writing {wildcards.name} for a paper"
    run:
        from experiments.report import latex

        maker, runs = OUTPUTS[wildcards.name][0], list(map(Path, input))
        build_tracked(input, output, log, latex.from_files, maker, wildcards.name, runs, Path(output[0]))


def plain_files(name):
    return multiext(f"{RESULTS}/figures/plain/{name}", *FORMS["figures"], ".txt")


rule plain_figure:
    input:
        lambda w: inputs_of(w, plain_files(w.name)),
    output:
        plain_files("{name}"),
    log:
        f"{LOGS}/{{name}}.plain.log",
    localrule: True
    message:
        "Writing {wildcards.name} without its footnote"
    run:
        maker, runs = OUTPUTS[wildcards.name][0], list(map(Path, input))
        build_tracked(input, output, log, build.without_footnote, maker, Path(output[0]), runs)


rule plain_figures:
    """Every figure without its footnote, whose text lies beside it."""
    input:
        lambda w: [file for name in OUTPUTS if kind_of(name) == "figures" for file in plain_files(name)],
