"""What MkDocs adds to docs/: the gallery's pictures, formulas, search, and linked files from outside it."""

import ast
import base64
import html
import io
import json
import re
import runpy
from contextlib import redirect_stdout
from importlib.util import find_spec
from pathlib import Path

from matplotlib import rc_context
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import math_to_image
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

DOCS = Path(__file__).parents[1]
OUTSIDE = re.compile(r"(?<=\]\()\.\./([^)#]+)")  # a link's path from the project's folder
REPORTS_LINK = re.compile(r'href="\.\./\.\./docs/([\w-]+)\.md')  # from results/published/ to a page's source
EXAMPLE = re.compile(r"^- \[(.*?)\]\(examples/(\w+)\.py\).*$", re.MULTILINE)

# Formulas are written as GitHub reads them.
DISPLAYED = re.compile(r"^```math\n(.*?)\n```$", re.DOTALL | re.MULTILINE)
INLINE = re.compile(r"\$`(.+?)`\$([,.]?)")  # with its punctuation, which must not wrap to the next line
FORMULA_FONT = FontProperties(size=14, math_fontfamily="cm")

# A page that is opened from disk may not start a worker from a file, but it may from a text in memory.
SEARCH_FROM_DISK = """if (location.protocol === "file:") window.Worker = class extends Worker {
  constructor() { super(URL.createObjectURL(new Blob([%s]))); }
};
"""


def on_files(files: Files, config: MkDocsConfig) -> Files:
    linked = {path for page in DOCS.glob("*.md") for path in OUTSIDE.findall(page.read_text("utf-8"))}
    for path in sorted(linked):
        content, unlisted = _copy_of(DOCS.parent / path), InclusionLevel.NOT_IN_NAV
        files.append(File.generated(config, f"project/{path}", content=content, inclusion=unlisted))

    for script in sorted(DOCS.glob("examples/*.py")):
        if _can_run(script.read_text("utf-8")):
            files.append(File.generated(config, f"examples/{script.stem}.png", content=_picture(script)))

    (worker,) = (file for file in files if re.search(r"workers/search\.\w+\.min\.js$", file.src_uri))
    script_text = SEARCH_FROM_DISK % json.dumps(worker.content_string)
    files.append(File.generated(config, config.extra["polyfills"][0], content=script_text))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    if page.file.src_uri == "gallery.md":
        markdown = EXAMPLE.sub(_example, markdown)
    markdown = DISPLAYED.sub(_displayed, markdown)
    markdown = INLINE.sub(lambda formula: _drawn(formula[1] + formula[2]), markdown)
    return OUTSIDE.sub(r"project/\1", markdown)


def _copy_of(file: Path) -> str | bytes:
    """The report's links to the manual's sources lead to the built pages in its copy."""
    if file.name == "report.html":
        return REPORTS_LINK.sub(r'href="../../../\1.html', file.read_text("utf-8"))
    return file.read_bytes()


def _displayed(formula: re.Match[str]) -> str:
    tex = formula[1].replace("\n", " ").replace(r"\frac", r"\dfrac")
    return f'<p style="text-align: center">{_drawn(tex)}</p>'


def _drawn(tex: str) -> str:
    """The formula as outlines, which need neither a script nor a font for mathematics."""
    svg = io.BytesIO()
    with rc_context({"savefig.transparent": True, "svg.fonttype": "path"}):
        depth = math_to_image(f"${tex}$", svg, FORMULA_FONT, format="svg")
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
    return f'<img alt="{html.escape(tex)}" style="vertical-align: {-depth:.1f}pt" src="{source}">'


def _can_run(source: str) -> bool:
    """PyTorch is no dependency, so without it an example that needs it is shown with no picture."""
    return "import torch" not in source or find_spec("torch") is not None


def _picture(script: Path) -> bytes:
    picture = io.BytesIO()
    with redirect_stdout(io.StringIO()):
        runpy.run_path(str(script))["main"]().savefig(picture, format="png")
    return picture.getvalue()


def _example(entry: re.Match[str]) -> str:
    """A line of the gallery's list becomes the script's description, picture and code."""
    title, name = entry.groups()
    source = (DOCS / "examples" / f"{name}.py").read_text("utf-8")
    module = ast.parse(source)
    code = "\n".join(source.splitlines()[module.body[0].end_lineno :]).strip()
    picture = f"![{title}](examples/{name}.png)" if _can_run(source) else ""
    return f"\n## {title}\n\n{ast.get_docstring(module)}\n\n{picture}\n\n```python\n{code}\n```\n"
