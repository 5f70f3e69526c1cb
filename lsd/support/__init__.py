"""What every other part shares: errors, numbers as text, limits and progress."""
