"""The problem, its regulariser, the paper's theorems, and the limits of a solve."""
