"""What an answer is: fronts, strategies and their values."""
