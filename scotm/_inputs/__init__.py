"""From what a caller passes to checked arrays."""
