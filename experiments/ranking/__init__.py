"""`snakemake benchmark`: every method, ranked on the paper's generated families of problems."""
