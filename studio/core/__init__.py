"""What every other part shares: problems, trials, the types of results, and errors."""
