"""Finding a flow or proving that there is none: local search, backtracking and SAT."""
