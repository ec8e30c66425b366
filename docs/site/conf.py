"""Sphinx makes the site from the Markdown pages as they are. scripts/docs runs it."""

import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

import robin_gpu

ROOT = Path(__file__).parents[2]

project = "robin-gpu"
release = robin_gpu.__version__
copyright = "The robin-gpu authors"

root_doc = "README"
include_patterns = ["*.md", "docs/**.md", "examples/tutorial/*.ipynb", "licenses/README.md"]
exclude_patterns = ["build*", ".*", "dist"]

extensions = [
    "myst_nb",
    "sphinxcontrib.katex",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "breathe",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the notebooks keep their outputs, and the tests run them

smartquotes_action = "D"  # dashes only, since texts in quotes are there to be copied
strip_signature_backslash = True  # or lambda_ would lose its underscore
default_role = "code"
autodoc_member_order = "bysource"
autodoc_mock_imports = ["tenpy"]
autodoc_typehints_format = "short"
python_maximum_signature_line_length = 88
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

breathe_projects = {"robin": str(ROOT / "build/doxygen/xml")}
breathe_default_project = "robin"

html_theme = "furo"
html_title = f"robin-gpu {release}"
html_copy_source = False
html_static_path = ["static"]
html_css_files = ["manual.css"]

# With the system's copy of KaTeX's fonts, formulas need no network.
_KATEX = Path("/usr/share/javascript/katex")
if _KATEX.exists():
    html_static_path.append(str(_KATEX))
    katex_css_path = "katex.min.css"


def _add_contents(_: Sphinx, name: str, source: list[str]) -> None:
    """The README's table of pages is the one list of them, so the side bar is made from it."""
    if name != root_doc:
        return
    manual = source[0].partition("\n## Manual\n")[2]
    for caption, links in re.findall(r"^\| \*\*(.+?)\*\* \|(.*)", manual, re.MULTILINE):
        pages = re.findall(r"\[(.+?)\]\((.+?)\.(?:md|ipynb)\)", links)
        entries = "".join(f"{title} <{page}>\n" for title, page in pages)
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def _add_front_page(app: Sphinx, failure: Exception | None) -> None:
    if failure is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    """Called by Sphinx."""
    app.connect("source-read", _add_contents)
    app.connect("build-finished", _add_front_page)
