# snakemake all --profile profiles/slurm; see docs/cluster.md. profiles/default applies as well.
executor: slurm
jobs: 50
latency-wait: 60 # seconds for a shared file system to show a job's output
# A batch that is stopped resumes at its last finished run, with twice the memory and time.
retries: 1
keep-going: true
# For a rule that states no needs. Add your site's slurm_account and slurm_partition here.
default-resources:
  mem_mb: 2048
  runtime: 10
