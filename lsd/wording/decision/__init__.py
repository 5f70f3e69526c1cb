"""Words on what to build, what would make us add more, and why not something else."""
