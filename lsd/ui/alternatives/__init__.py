"""The tabs of the Alternatives page, each drawn by its module's `show`."""
