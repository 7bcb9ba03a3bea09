"""The formats of Python and of Sage, which is Python with a few more signs.
Their scripts are parsed and followed as far as the system, and never run."""
