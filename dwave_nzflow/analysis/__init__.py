"""Studies on top of the algorithms: success rates, colouring, the paper, reconfiguration."""
