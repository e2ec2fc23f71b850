rule theory:
    """The runs that check the theorems, the example and the remarks."""
    input:
        lambda w: batch_files("theory"),
