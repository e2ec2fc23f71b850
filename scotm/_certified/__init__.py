"""The certified method: a smoothed Lagrangian dual, maximised by column generation, then primal recovery."""
