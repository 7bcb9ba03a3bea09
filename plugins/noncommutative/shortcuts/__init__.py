"""Quicker ways to the zeros of an ansatz: by first integrals, and by the ODE's discrete symmetries.
It may import what `plugins/noncommutative` may, and that folder's modules."""
