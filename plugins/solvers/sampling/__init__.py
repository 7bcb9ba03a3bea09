"""The solver `sampling`: rational functions from their values modulo primes; see `solver.py`."""
