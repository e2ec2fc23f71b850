"""All that the workflow takes from Snakemake beyond its documented interface. Check it after an upgrade."""

from os.path import relpath

from snakemake.utils import available_cpu_count

# `cores: all` in the default profile would override --jobs, and a site's own profile.
if workflow.resource_settings.cores is None and workflow.resource_settings.nodes is None:
    workflow.resource_settings.cores = available_cpu_count()
    workflow.register_resource("_cores", available_cpu_count())

IS_USERS_COMMAND = workflow.is_main_process  # and not the Snakemake within a cluster's job


def jobs_run_here():
    return IS_USERS_COMMAND and workflow.local_exec


def mark_out_of_date(file):
    """Snakemake's own triggers rest on dates, or on .snakemake/, and cannot look into an output."""
    workflow.dag.forcefiles.add(str(file))


def forced_by_user():
    """The rules and files of --forcerun and --force. A job is not told why it runs."""
    asked = workflow.dag_settings
    forced = [*asked.forcerun, *(asked.targets if asked.forcetargets else [])]
    return ["runs"] if asked.forceall else list(map(relpath, forced))


def lift_limit_on_jobs_per_second():
    """Under it Snakemake plans again once a second for each job that has ended, which slows timed runs."""
    workflow.scheduler.job_rate_limiter = None
