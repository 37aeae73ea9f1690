"""An MkDocs hook. The pages link to files elsewhere in the repository, and the site gets a page for each.

So the same link works in the repository and on the site.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).resolve().parents[2]
LINK = re.compile(r"(?<=\]\()\.\./[^)#\s]+")
LANGUAGES = {".pl": "prolog", ".lp": "prolog", ".py": "python", ".c": "c", ".ipynb": "json"}


def outside(page: str, link: str) -> Path | None:
    """What a link on a page leads to, from the root of the repository, if that exists outside docs/."""
    target = Path(posixpath.normpath(posixpath.join("docs", posixpath.dirname(page), link)))
    return target if target.parts[0] != "docs" and (ROOT / target).exists() else None


def listing(target: Path) -> str:
    files = (
        sorted(path for path in (ROOT / target).iterdir() if path.is_file())
        if (ROOT / target).is_dir()
        else [ROOT / target]
    )
    blocks = [
        f'`````{LANGUAGES.get(path.suffix, "text")} title="{path.name}"\n{path.read_text("utf-8")}\n`````\n'
        for path in files
    ]
    return "\n".join(["---\nsearch:\n  exclude: true\n---", f"# `{target.as_posix()}`\n", *blocks])


def on_files(files, config):
    pages = list(files.documentation_pages())
    targets = {outside(page.src_uri, link) for page in pages for link in LINK.findall(page.content_string)}
    for target in sorted(targets - {None}):
        name = f"repository/{target.as_posix()}.md"
        files.append(
            File.generated(config, name, content=listing(target), inclusion=InclusionLevel.NOT_IN_NAV)
        )
    return files


def on_page_markdown(markdown, page, config, files):
    here = page.file.src_uri

    def rewritten(link):
        target = outside(here, link[0])
        if target is None:
            return link[0]
        return posixpath.relpath(f"repository/{target.as_posix()}.md", posixpath.dirname(here) or ".")

    return markdown if here.startswith("repository/") else LINK.sub(rewritten, markdown)
