import pytest


def test_the_example_notebook_runs_in_a_kernel_and_shows_tables_and_a_figure(needs, checkout):
    needs("nbclient", "ipykernel")
    notebook = pytest.importorskip("nbformat").read(checkout / "examples/own_estimator.ipynb", 4)
    pytest.importorskip("nbclient").execute(notebook, cwd=".", timeout=600, startup_timeout=300)
    run, pivot, figure, replay, analysis = (cell.outputs[-1].data for cell in notebook.cells if "outputs" in cell)
    assert all("<table" in shown["text/html"] for shown in (run, pivot, analysis))
    assert "image/png" in figure
    assert "'mine': " in replay["text/plain"]
    assert "'mine': 3" not in replay["text/plain"]
