"""What nauty and the generators write."""
