"""The solver `sampling`: rational functions from their values modulo primes; start at `solver.py`.
It may import whatever the other solvers may."""
