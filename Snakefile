"""`snakemake all [--config preset=smoke|quick|paper data=auto|real|generated reuse=published]`; see docs/pipeline.md."""

from snakemake.utils import min_version

min_version("9.27")


include: "experiments/common.smk"


for rule_file in sorted(Path(workflow.basedir).glob("experiments/*/rules.smk")):

    include: rule_file


# `snakemake table03` and `snakemake figure5` build every output with that number.
for number in sorted({name.partition("_")[0] for name in OUTPUTS} - {rule.name for rule in workflow.rules}):

    rule:
        name:
            number
        input:
            [file for name in OUTPUTS if name.partition("_")[0] == number for file in targets_of(name)],


rule all:
    """Every table and figure, the verdicts, the report and the article."""
    default_target: True
    input:
        [file for name in OUTPUTS for file in targets_of(name)],
        CLAIMS_CSV,
        REPORT,
        ARTICLE,
        OVERVIEW,
