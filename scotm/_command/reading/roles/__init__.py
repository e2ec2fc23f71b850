"""Each line and column gets a role: from a flag, else a heading, else content that allows one reading."""
