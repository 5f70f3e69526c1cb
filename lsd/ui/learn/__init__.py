"""The Learn page's parts: the lesson, and the paper's tables."""
