"""Reads other people's files: input-output tables, histories of a demand, and tables of a driver's states."""
