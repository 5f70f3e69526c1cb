"""The sections of the What if page. Each has a function that takes the model and its optimum."""
