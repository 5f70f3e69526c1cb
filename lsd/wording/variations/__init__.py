"""Words on what would change if the inputs were different."""
