"""`snakemake all [--config preset=smoke|quick|paper data=auto|real|generated]`; see docs/pipeline.md."""

from snakemake.utils import min_version

min_version("9.0")


include: "experiments/common.smk"


for rule_file in sorted(Path(workflow.basedir).glob("experiments/*/rules.smk")):

    include: rule_file


rule all:
    """Every table and figure, the verdicts and the report."""
    default_target: True
    input:
        [file for name in OUTPUTS for file in files_of(name)],
        CLAIMS_CSV,
        REPORT,
