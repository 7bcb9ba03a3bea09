"""The formats of Python and of Sage, which is Python with a few more signs.
Their scripts are parsed, never run. Only `formats.py` is imported until such a file is met."""
