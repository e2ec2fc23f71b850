COURSE_TABLES = ["table02_course_allocation", "table03_q", "table04_gamma", "table05_penalty_schedule"]


rule course_table:
    input:
        runs=lambda w: stored_runs(w.table),
        paper="data/paper/{table}.csv",
        code=sources("experiments.course_allocation.tables"),
    output:
        multiext(f"{RESULTS}/tables/{{table}}_{{name}}", ".csv", ".md", ".tex"),
    wildcard_constraints:
        table="table0[2-5]",
        name=r"\w+",
    message:
        "Writing {output[1]}"
    shell:
        "{PYTHON:q} -m experiments.course_allocation.tables {output[0]:q} {input.runs:q}"


rule course_allocation:
    """Tables 2 to 5."""
    input:
        expand(f"{RESULTS}/tables/{{table}}.{{form}}", table=COURSE_TABLES, form=["csv", "md", "tex"]),


TARGETS += rules.course_allocation.input
