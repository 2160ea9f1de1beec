"""Measurements that call a sampler: time to solution, sweeps, the shim, comparisons and studies."""
