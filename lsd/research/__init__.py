"""The paper's tables and experiments, and the random models that they use."""
