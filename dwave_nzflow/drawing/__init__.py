"""Pictures, with matplotlib, which is imported on use. Each function returns its axes."""
