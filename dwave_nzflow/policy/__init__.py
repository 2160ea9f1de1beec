"""The defaults that we choose for a run: an annealer's schedule, and a QPU's plan and window."""
