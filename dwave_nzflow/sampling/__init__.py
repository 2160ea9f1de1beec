"""What a sampler is, the arguments that it gets by default, and the one submission."""
