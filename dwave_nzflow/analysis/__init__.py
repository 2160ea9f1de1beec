"""The mathematics beside sampling: the paper's checks and tables, colourings, reconfiguration."""
