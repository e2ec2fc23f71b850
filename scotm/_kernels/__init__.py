"""What every compiled kernel needs: the compiler, threads, array types and a heap."""
