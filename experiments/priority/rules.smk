rule priority:
    """Table 12."""
    input:
        declare("priority", table12_priority=["table12"]),
