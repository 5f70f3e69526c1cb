"""The tabs of the Alternatives page, each drawn by its module's `show`, and the parts that they share."""
