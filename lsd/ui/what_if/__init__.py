"""The tabs of the What if page, each drawn by its module's `show`."""
