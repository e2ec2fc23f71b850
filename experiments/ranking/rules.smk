BENCHMARK = multiext(f"{RESULTS}/benchmark", ".html", ".csv", ".pdf", ".png")


# `benchmark` is a keyword of Snakemake, so the rule is given its name.
rule:
    name:
        "benchmark"
    input:
        lambda w: tracked(batch_files("benchmark"), BENCHMARK),
    output:
        BENCHMARK,
    log:
        f"{LOGS}/benchmark.log",
    localrule: True
    message:
        "Ranking the methods in {output[0]}"
    run:
        from experiments.ranking import page

        build_tracked(input, output, log, page.from_files, list(map(Path, input)), Path(output[0]))
