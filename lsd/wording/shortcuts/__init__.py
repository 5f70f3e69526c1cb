"""Words on what LSD and partitions save, and what they lose."""
