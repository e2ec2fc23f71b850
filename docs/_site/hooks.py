"""What MkDocs adds to docs/: the gallery's pictures, formulas, and linked files from outside it."""

import ast
import io
import re
import runpy
from importlib.util import find_spec
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

DOCS = Path(__file__).parents[1]
OUTSIDE = re.compile(r"(?<=\]\()\.\./([^)#]+)")  # a link's path from the project's folder
FORMULA = re.compile(r"^```math\n(.*?)\n```$", re.DOTALL | re.MULTILINE)
EXAMPLE = re.compile(r"^- \[(.*?)\]\(examples/(\w+)\.py\).*$", re.MULTILINE)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    linked = {path for page in DOCS.glob("*.md") for path in OUTSIDE.findall(page.read_text("utf-8"))}
    for path in sorted(linked):
        source, unlisted = str(DOCS.parent / path), InclusionLevel.NOT_IN_NAV
        files.append(File.generated(config, f"project/{path}", abs_src_path=source, inclusion=unlisted))
    for script in sorted(DOCS.glob("examples/*.py")):
        if not _can_run(script.read_text("utf-8")):
            continue
        picture = io.BytesIO()
        runpy.run_path(str(script))["main"]().savefig(picture, format="png")
        files.append(File.generated(config, f"examples/{script.stem}.png", content=picture.getvalue()))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    if page.file.src_uri == "gallery.md":
        markdown = EXAMPLE.sub(_example, markdown)
    markdown = FORMULA.sub(lambda formula: convert(formula[1], display="block"), markdown)
    return OUTSIDE.sub(r"project/\1", markdown)


def _can_run(source: str) -> bool:
    """PyTorch is no dependency, so without it an example that needs it is shown with no picture."""
    return "import torch" not in source or find_spec("torch") is not None


def _example(entry: re.Match[str]) -> str:
    """A line of the gallery's list becomes the script's description, picture and code."""
    title, name = entry.groups()
    source = (DOCS / "examples" / f"{name}.py").read_text("utf-8")
    module = ast.parse(source)
    code = "\n".join(source.splitlines()[module.body[0].end_lineno :]).strip()
    picture = f"![{title}](examples/{name}.png)" if _can_run(source) else ""
    return f"\n## {title}\n\n{ast.get_docstring(module)}\n\n{picture}\n\n```python\n{code}\n```\n"
