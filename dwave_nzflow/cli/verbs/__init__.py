"""A file for each verb, with its summary as the docstring, its `FLAGS`, and ``run(call)``."""
