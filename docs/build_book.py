"""`make book`: gather the README, the notebooks and the docs, and build a web site from them."""

import inspect
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

import redalloc_nb as ra
from redalloc_nb import course
from redalloc_nb.solvers.registry import METHODS

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
PARTS = {
    "Start": ["notebooks/00*"],
    "Derive": ["notebooks/0[1-6]*"],
    "Explore": ["notebooks/0[7-9]*", "notebooks/1[0-3]*"],
    "Apply": ["notebooks/1[45]*"],
    "Practice": ["notebooks/1[6-9]*", "notebooks/2*"],
    "Appendix": ["notebooks/A*"],
    "Manual": ["docs/*"],
    "Reference": ["reference/*"],
}
# The reference has a page for each folder that holds a public name.
TOPICS = {
    "model": "Subsystems, systems and networks",
    "solvers": "Solvers",
    "symbolic": "Markov chains",
    "files": "Parts lists",
    "views": "Explorers and plots",
    "paper": "The paper",
}


def front_page() -> str:
    """The README, with the table of contents that fills the side bar."""
    page = (ROOT / "README.md").read_text(encoding="utf-8")
    for part, patterns in PARTS.items():
        options = [":hidden:", ":glob:", f":caption: {part}"]
        page += "\n".join(["", "```{toctree}", *options, "", *patterns, "```", ""])
    return page


def reference_pages() -> dict[str, str]:
    """Each topic's page, which asks Sphinx for the docstrings of its functions and classes."""
    pages = {folder: f"{title}\n{'=' * len(title)}\n" for folder, title in TOPICS.items()}
    pages["other"] = "Errors, checks and tables\n=========================\n"
    for module in (ra, course):
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isclass(thing) or inspect.isfunction(inspect.unwrap(thing)):
                folder = thing.__module__.split(".")[1]
                kind = "class" if inspect.isclass(thing) else "function"
                entry = f"\n.. auto{kind}:: {module.__name__}.{name}\n"
                pages[folder if folder in TOPICS else "other"] += entry
    for name, method in METHODS.items():
        heading = f'The settings of method="{name}"'
        entry = f".. autofunction:: {method.solve.__module__}.solve"
        pages["solvers"] += f"\n{heading}\n{'-' * len(heading)}\n\n{entry}\n"
    return pages


def gather(source: Path) -> None:
    """Lay the pages out as in the repository, so that their links hold."""
    hidden = shutil.ignore_patterns(".*", "_*", "*.py")
    for folder in ("notebooks", "docs"):
        shutil.copytree(ROOT / folder, source / folder, ignore=hidden)
    shutil.copy(ROOT / "LICENSE", source)
    (source / "index.md").write_text(front_page(), encoding="utf-8")
    (source / "reference").mkdir()
    for position, (name, page) in enumerate(reference_pages().items(), 1):
        (source / "reference" / f"{position}-{name}.rst").write_text(page, encoding="utf-8")


def fetch_mathjax() -> Path | None:
    """A copy of MathJax for the site to carry, so that it can be read and tested offline."""
    folder = ROOT / "build" / "mathjax"
    scripts = folder / "node_modules" / "mathjax" / "es5"
    if not scripts.exists() and (npm := shutil.which("npm")):
        subprocess.run([npm, "install", "--silent", "--no-audit", "--prefix", folder, "mathjax@3"])
    return scripts if scripts.exists() else None


def build(site: Path) -> int:
    """Build the book afresh in the folder `site`. Return 0 unless Sphinx has a warning."""
    # Only an earlier build is cleared away, whatever folder is named.
    if (site / "searchindex.js").exists():
        shutil.rmtree(site)
    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(DOCS)]
    if mathjax := fetch_mathjax():
        shutil.copytree(mathjax, site / "_static" / "mathjax", dirs_exist_ok=True)
        options += ["--define", "mathjax_path=mathjax/tex-chtml-full.js"]
    else:
        print("npm could not supply MathJax, so the pages will load it from the internet.")
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        gather(source)
        return build_main([*options, "--doctree-dir", f"{scratch}/trees", str(source), str(site)])


if __name__ == "__main__":
    site = Path(sys.argv[1])
    if status := build(site):
        sys.exit(status)
    print(f"Open {site / 'index.html'}")
