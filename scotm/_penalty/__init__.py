"""The paper's Algorithm 1, up to its last dense iterates."""
