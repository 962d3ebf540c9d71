"""The meshes of other programs, through meshio.

meshio passes over what it does not know and follows any link, so each format's module first makes
a file that it reads whole: `abaqus`, `nastran`, `vtu` and `xdmf`. `files` keeps links within
bounds, `converted` turns meshio's cells into ours, and `groups` gives them their materials.
"""
