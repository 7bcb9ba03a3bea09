"""FORM: tables of `id` and `fill` statements, `Local` expressions, and what it prints.
`format.py` is all that is loaded until a file of it is read or written."""
