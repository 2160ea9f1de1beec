"""Embedding without chains: a gadget on qubits for each vertex, and paths for all else."""
