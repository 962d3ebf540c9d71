"""Sphinx's settings, for build.py. Neither the build nor the site uses the network."""

import os
import re
from logging import WARNING, getLogger
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging

import torsion_ufl
from torsion_ufl import charts

project = "torsion_ufl"
release = torsion_ufl.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
]
include_patterns = ["index.md", "docs/*.md", "notebooks/[0-9]*_*.ipynb", "reference/*.rst"]

# Markdown, as code hosts and Jupyter read it.
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
myst_update_mathjax = False
smartquotes = False

os.environ.pop("MPLBACKEND", None)  # which would keep pyplot's figures out of the notebooks
getLogger("traitlets").setLevel(WARNING)
nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_timeout = 600
nb_execution_show_tb = True
nb_merge_streams = True
nb_output_stderr = "remove"  # progress
nb_ipywidgets_js: dict[str, Any] = {}  # these scripts would come from the web
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]

default_role = "code"
add_module_names = False
autodoc_default_options = {"members": True, "undoc-members": True, "show-inheritance": True}
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
autodoc_preserve_defaults = True
autosummary_generate = False
napoleon_use_rtype = False
napoleon_use_ivar = True
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = project
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_show_search_summary = False  # which a browser cannot load from file: addresses
html_copy_source = False
html_show_copyright = False


def write_mathml(translator: Any, node: nodes.Element) -> None:
    """Write an equation as MathML, which browsers draw with no script."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    mathml = convert(node.astext(), display=display)
    if unknown := re.findall(r"\\[a-zA-Z]+", mathml):
        logging.getLogger(__name__).warning("unknown LaTeX: %s", unknown, location=node)
    translator.body.append(mathml)
    raise nodes.SkipNode


def read_as_plain_text(
    app: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list
) -> None:
    """In a docstring |τ| is a magnitude, and a word may go on after its `code`."""
    for number, line in enumerate(lines):
        line = re.sub(r"(`[^`]*`)|\|", lambda found: found[1] or r"\|", line)
        lines[number] = re.sub(r"(`\w+`)(?=\w)", r"\1\\ ", line)


def name_public_bases(app: Sphinx, name: str, cls: type, options: Any, bases: list) -> None:
    """The members of other bases stand with the class itself."""
    public = torsion_ufl.__all__ + charts.__all__
    shown = (b for b in cls.__mro__[1:] if b.__name__ in public or b.__module__ == "builtins")
    bases[:] = [next(shown)]


def setup(app: Sphinx) -> None:
    """Sphinx calls this."""
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
    app.connect("autodoc-process-docstring", read_as_plain_text)
    app.connect("autodoc-process-bases", name_public_bases)
