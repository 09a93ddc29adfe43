"""Plots in a notebook, in a script, and under the user's own settings."""

import base64
import os
import subprocess
import sys

import matplotlib
import nbformat
from matplotlib import pyplot
from nbclient import NotebookClient

import dominance as dm
import viz


def test_a_notebook_shows_a_plot_once(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    cells = [
        "import dominance as dm, viz; jobs = dm.generate(2); file = viz.draw(jobs, view='cuts')",
        "viz.plot_timeline(jobs)",
        "page = viz.draw(jobs, view='cuts')",
        "viz.plot_cuts(jobs);",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, timeout=120, kernel_name="python3").execute()
    shown = [[output.get("data", {}) for output in cell.outputs] for cell in notebook.cells]
    images = [[data["image/png"] for data in cell if "image/png" in data] for cell in shown]
    assert list(map(len, images)) == [0, 1, 0, 1]
    assert base64.b64decode(images[1][0]).startswith(b"\x89PNG")


def test_pyplot_knows_a_plot_without_axes():
    ax = viz.plot_cuts(dm.example())
    assert pyplot.gcf() is ax.figure


def test_files_and_the_page_need_no_backend(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nbackend: module://not_installed\n")
    code = (
        "import sys, dominance as dm, viz\n"
        "jobs = dm.Instance([1], [3])\n"
        "viz.draw(jobs, 'plot.pdf', 'timeline')\n"
        "assert 'image/svg' in viz.to_html(dm.analyze(jobs))\n"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    env = {**os.environ, "MPLBACKEND": "not_a_backend"}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=env, check=True)
    assert (tmp_path / "plot.pdf").read_bytes().startswith(b"%PDF")


def test_the_users_settings_change_no_file_and_are_kept():
    jobs = dm.generate(2)
    usual = viz.draw(jobs, view="timeline").content
    settings = {"text.usetex": True, "font.size": 30, "savefig.bbox": "tight"}
    with matplotlib.rc_context(settings):
        assert viz.draw(jobs, view="timeline").content == usual
        assert {key: matplotlib.rcParams[key] for key in settings} == settings
