"""The views of the weak points page. Each returns the Python that reproduces it."""
