"""What a stack of Ocean's samplers and composites is, what it takes, and what it does."""
