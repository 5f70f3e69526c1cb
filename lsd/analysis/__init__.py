"""Questions asked of a model and its plans. The answers are numbers and names, which lsd.wording puts into words."""
