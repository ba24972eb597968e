"""The settings of Sphinx. Its source folder is the whole checkout, so a relative link means what it does on GitHub."""

import sys
from importlib import metadata
from pathlib import Path

_HERE = Path(__file__).resolve().parent
sys.path[:0] = [str(_HERE), str(_HERE.parents[1])]

project = html_title = "riemeans"
release = metadata.version("riemeans")

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "contents", "formulas", "listings"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/gallery/*.md", "results/*.md"]
exclude_patterns = [".*", "build"]
nitpicky = True
smartquotes = False  # They would turn the two hyphens of an option into a dash.
highlight_language = "none"

# Only the Markdown that GitHub also renders is switched on.
myst_enable_extensions = ["dollarmath", "html_image"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 6
myst_dmath_allow_space = False
myst_dmath_allow_digits = False

default_role = "literal"
autodoc_member_order = "groupwise"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
toc_object_entries_show_parents = "hide"
napoleon_google_docstring = False
napoleon_use_param = False
napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]

html_theme = "furo"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["style.css"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # An excerpt must be fetched, which a browser refuses for a site on disk.
