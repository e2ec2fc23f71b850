rule proteins:
    """Tables 6 to 9, and Figure 6."""
    input:
        declare(
            "proteins",
            table06_networks=["table07"],
            table07_protein_matching=["table07", "proteins_ties", "proteins_spread"],
            table07_protein_subsample=["proteins_subsample"],
            table07_protein_tuning=["proteins_tuning"],
            table08_protein_runtime=["table07"],
            table09_protein_budget=["table09"],
            figure6_precision_recall=["table09", "table07"],
        ),
