"""What do LSD and partitions save, and what do they lose?"""
