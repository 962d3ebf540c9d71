"""Tables, plots, Jupyter and ParaView. They take plain data, and know nothing of its source."""
