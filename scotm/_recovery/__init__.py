"""From scores on pairs to a feasible plan: round, repair and fit. Both methods end here."""
