"""Every method that the experiments compare, one to a file: `solve(problem, *, seed, **settings)`."""
