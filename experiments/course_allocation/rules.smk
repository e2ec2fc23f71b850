rule course_allocation:
    """Tables 2 to 5, and Figures 2 and 5."""
    input:
        declare(
            "course_allocation",
            table02_course_allocation=["table02"],
            table03_q=["table03", "table03_printed"],
            table04_gamma=["table04", "table04_printed"],
            table05_penalty_schedule=["table05"],
            figure2_clusters=["figure2"],
            figure5_sensitivity=["table03", "table04"],
        ),
