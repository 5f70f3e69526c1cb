"""Reads other people's files: input-output tables, and histories of a demand."""
