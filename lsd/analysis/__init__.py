"""Questions asked of a model and its plans. Each is a plain function that returns frozen results or a table."""
