"""Words on what it is worth to wait, or to know beforehand."""
