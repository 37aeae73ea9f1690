import nbformat
from nbclient import NotebookClient


def test_every_cell_of_the_notebook_runs_and_shows_a_picture(tmp_path):
    notebook = nbformat.read("examples/tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": str(tmp_path)}}).execute()
    pages = [cell.outputs[-1].data["text/html"] for cell in notebook.cells if cell.cell_type == "code"]
    assert ["<svg" in page for page in pages] == [False] * 3 + [True] * 4
    assert "O(n<sup>3</sup>)" in pages[1] and "different" in pages[2]
