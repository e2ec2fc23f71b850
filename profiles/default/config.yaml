# Snakemake reads this profile by itself, so `snakemake all` needs no flags. Without --cores it takes all.
scheduler: greedy
# Jobs are threads that hand their work to reused processes. Otherwise each starts another Snakemake.
force-use-threads: true
rerun-incomplete: true
# A batch's file that is only dated later than its table, as after a copy, is compared by content.
max-checksum-file-size: 100MB
# Snakemake's own lock outlives a killed run. The Snakefile takes one that does not.
nolock: true
