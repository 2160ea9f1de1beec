"""Sphinx builds the manual's pages, and a page for each public name from its docstring."""

import inspect
import re
import shutil
from pathlib import Path

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx import addnodes
from sphinx.transforms import SphinxTransform

import dwave_nzflow as nzf

project = "dwave_nzflow"
release = nzf.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_title = project
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = False

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

default_role = "py:obj"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"  # each docstring gives the types in words
napoleon_custom_sections = [("Attributes", "params_style")]  # allows several names on a line
napoleon_use_rtype = False


def write_reference(app):
    """One page for each public name, in a folder that git ignores."""
    folder = Path(app.srcdir, "reference")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name in nzf.__all__:
        member = getattr(nzf, name)
        body = f".. autofunction:: {name}"
        if inspect.isclass(member):
            # Its docstring describes its attributes, so only the methods need entries.
            methods = ", ".join(own_methods(member))
            body = f".. autoclass:: {name}" + (f"\n   :members: {methods}" if methods else "")
        page = f"{name}\n{'=' * len(name)}\n\n.. currentmodule:: {project}\n\n{body}\n"
        (folder / f"{name}.rst").write_text(page, encoding="utf-8")
    names = "".join(f"   {name}\n" for name in sorted(nzf.__all__, key=str.lower))
    index = f"Every name\n==========\n\n.. toctree::\n   :maxdepth: 1\n\n{names}"
    (folder / "index.rst").write_text(index, encoding="utf-8")


def own_methods(cls):
    """The public methods and properties that this package defines for a class."""
    bases = [base for base in cls.__mro__ if base.__module__.startswith(project)]
    return dict.fromkeys(
        name
        for base in bases
        for name, member in vars(base).items()
        if not name.startswith("_")
        and (inspect.isroutine(member) or isinstance(member, property))
        and f"\n    {name} " not in cls.__doc__
        and ":meta private:" not in (getattr(cls, name).__doc__ or "")
    )


class LinkPublicNames(SphinxTransform):
    """Make code in the pages that starts with a public name a link to that name's page."""

    default_priority = 700

    def apply(self):
        for code in list(self.document.findall(nodes.literal)):
            name = re.match(r"(?:nzf\.)?(\w*)", code.astext())[1]
            if name in nzf.__all__ and isinstance(code.parent, nodes.paragraph):
                target = {"refdomain": "py", "reftype": "obj", "reftarget": f"{project}.{name}"}
                code.replace_self(addnodes.pending_xref("", code.deepcopy(), **target))


class TrimExamples(SphinxTransform):
    """Drop the blank line that tells doctest where an example's output ends."""

    default_priority = 700

    def apply(self):
        for block in self.document.findall(nodes.literal_block):
            block.rawsource = block.astext().rstrip()
            block[:] = [nodes.Text(block.rawsource)]


def as_mathml(translator, node):
    """Browsers render MathML themselves, so the site needs no script and no network."""
    mathml = tex2mathml(node.astext(), as_block=isinstance(node, nodes.math_block))
    translator.body.append(
        mathml.replace('display="block"', 'display="block" style="padding: 1em 0"')
    )
    raise nodes.SkipNode


def setup(app):
    app.connect("builder-inited", write_reference)
    app.add_transform(LinkPublicNames)
    app.add_transform(TrimExamples)
    app.add_html_math_renderer("mathml", (as_mathml, None), (as_mathml, None))
