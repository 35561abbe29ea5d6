"""Run the notebooks and store their outputs, so that they can be read without running them."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

from frames.storage import write_atomically

if __name__ == "__main__":
    for path in sorted((Path(__file__).parents[2] / "examples" / "notebooks").glob("*.ipynb")):
        notebook = nbformat.read(path, 4)
        NotebookClient(notebook, timeout=300, record_timing=False).execute()
        notebook.metadata.language_info = {"name": "python"}
        write_atomically(path, nbformat.writes(notebook) + "\n")
