"""The live workshop: rooms, rounds and scores. docs/workshop.md has the rules of its two games."""
