"""From a section to a `Layout`: cells that know their exact shape. Plain NumPy, and gmsh."""
