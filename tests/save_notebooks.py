"""`make notebooks`: run the notebooks (all, or those whose names start as given) and save them."""

import sys

import nbformat
from course import NOTEBOOKS, execute, read

from redalloc_nb._saving import keep_pictures

# No Python version, so that the file does not depend on who ran it.
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}

if __name__ == "__main__":
    for path in NOTEBOOKS:
        if path.name.startswith(tuple(sys.argv[1:]) or ""):
            notebook = execute(read(path))
            keep_pictures({"type": "notebook", "content": notebook})
            notebook.metadata = nbformat.from_dict(METADATA)
            text = nbformat.writes(notebook) + "\n"
            changed = text != path.read_text(encoding="utf-8")
            if changed:
                path.write_text(text, encoding="utf-8", newline="\n")
            print(f"{path.name}: {'saved' if changed else 'unchanged'}", flush=True)
