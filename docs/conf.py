"""Sphinx settings for `make docs`. The source folder is the repository, so that links out of docs/ resolve."""

import re

from pygments.lexers import TextLexer

import ejrm

project = "ejrm"
release = ejrm.__version__
root_doc = "docs/index"
include_patterns = ["README.md", "docs/**"]
exclude_patterns = [".*", "build"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 6
# Otherwise "--rule" would get a dash, and "..." would become one character.
smartquotes = False
# Docstrings put code in single backticks.
default_role = "code"
highlight_language = "text"
autodoc_default_options = {"members": True}
autodoc_member_order = "groupwise"
python_maximum_signature_line_length = 90

html_theme = "furo"
html_title = f"ejrm {release}"
html_copy_source = False
html_show_copyright = False
# Excerpts under search results would be fetched, which browsers refuse from file://.
html_show_search_summary = False
# The examples are 100 columns wide.
html_theme_options = {"light_css_variables": {"code-font-size": "72%"}}


def adapt_markdown(app, name, source):
    """Add Sphinx's directives while building, so that the files stay plain Markdown."""
    text = re.sub(
        r'^```(\w+) title="(.+)"$', r'```{code-block} \1\n:caption: "`\2`"\n', source[0], flags=re.M
    )
    if name.endswith("/index"):
        # The first link of each list item gives the navigation, in that order.
        pages = re.findall(r"^- \[.+?\]\(([^)#]+)\.(?:md|rst)\)", text, re.M)
        text += "\n".join(["\n```{toctree}", ":hidden:", "", *pages, "```\n"])
    source[0] = text


def adapt_docstring(app, what, name, value, options, lines):
    """Show an indented block after a sentence that ends in a colon as it is written."""
    lines[:] = re.sub(r"^(\w.*[^:]):\n\n(?= +[^ >])", r"\1::\n\n", "\n".join(lines), flags=re.M).split("\n")


def setup(app):
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", adapt_markdown)
    app.connect("autodoc-process-docstring", adapt_docstring)
