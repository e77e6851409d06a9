"""Pure functions from a network or a result to a Plotly figure."""
