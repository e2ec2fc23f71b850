rule clouds:
    """Table 1, and Figures 1, 3 and 4."""
    input:
        declare(
            "clouds",
            table01_sparsity=["table01"],
            figure1_matched_points=["figure1"],
            figure3_plans=["table01"],
            figure3_plans_raw=["table01"],
            figure4_convergence=["table01"],
            figure4_endings=["endings"],
        ),
