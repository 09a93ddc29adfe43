"""DOT into pictures. Layout can take minutes, so it runs in a child process with a time limit."""

import os
import shutil
import subprocess
import sys
import tempfile
from html import escape
from pathlib import Path

from dominance.base.errors import DominanceError
from dominance.base.text import short
from viz.dot import dot_of, with_job_elements
from viz.fonts import load_matplotlib
from viz.sketch import Limits, Sketch, Sketcher

LAYOUT_SECONDS = 20

#: The child's exit status without pygraphviz. Python itself uses 1 and 2.
_MISSING = 3
# The child keeps the time limit too, in case its parent is killed. This timer runs outside Python.
_TIMER = "import faulthandler; faulthandler.dump_traceback_later({seconds} + 1, exit=True)\n"
_CHILD = f"""
import sys
try:
    from pygraphviz import AGraph
except (ImportError, OSError):
    sys.exit({_MISSING})
graph = AGraph(string=sys.stdin.buffer.read().decode())
sys.stdout.buffer.write(graph.draw(format=sys.argv[1], prog="dot"))
"""


class RenderError(DominanceError):
    """Graphviz gave no picture, not even of the summary. The message says why.

    Examples
    --------
    >>> issubclass(RenderError, DominanceError)
    True
    """


class NoRendererError(RenderError):
    """Neither pygraphviz nor a system `dot` works here. `to_dot` and the plots need neither.

    Examples
    --------
    >>> issubclass(NoRendererError, RenderError)
    True
    """


def rendered(sketcher: Sketcher, limits: Limits, form: str, seconds: float) -> tuple[bytes, Sketch]:
    """Return a picture and its sketch, which is a summary if the layout fails or takes too long."""
    sketch = sketcher.within(limits)
    try:
        return _render(dot_of(sketch), form, seconds), sketch
    except NoRendererError:
        raise
    except RenderError as error:
        sketch = sketcher.summary(str(error))
        return _render(dot_of(sketch), form, LAYOUT_SECONDS), sketch


def _render(dot: str, form: str, seconds: float) -> bytes:
    if form == "png":  # Sharp, but within the size that Cairo can hold.
        dot = dot.replace("{", '{ dpi=144; size="60,60";', 1)
    commands = [[sys.executable, "-P", "-c", _TIMER.format(seconds=seconds) + _CHILD, form]]
    if program := shutil.which("dot"):
        commands.append([program, f"-T{form}"])
    with tempfile.TemporaryDirectory() as folder:
        env = _with_fonts(folder)
        for command in commands:
            try:
                done = subprocess.run(
                    command, input=dot.encode(), capture_output=True, timeout=seconds, env=env
                )
            except subprocess.TimeoutExpired:
                raise RenderError(f"the layout passed its time limit of {seconds:g} s") from None
            if done.returncode == 0 and done.stdout:
                return with_job_elements(done.stdout) if form == "svg" else done.stdout
    if done.returncode == _MISSING and not program:
        raise NoRendererError(
            "Graphviz is missing. Run 'pip install \"pygraphviz>=2\"', or install Graphviz itself, "
            "as with 'apt install graphviz' or 'brew install graphviz'."
        )
    raise RenderError(f"Graphviz could not lay the graph out ({_cause(done)})")


def _cause(done: subprocess.CompletedProcess[bytes]) -> str:
    if done.returncode < 0:
        return f"it was ended by signal {-done.returncode}"
    said = done.stderr.decode(errors="replace").strip().splitlines()
    return short(said[-1], 120) if said else f"exit status {done.returncode}"


def _with_fonts(folder: str) -> dict[str, str]:
    """Point Fontconfig at matplotlib's fonts, on a Linux system that has none."""
    is_configured = Path("/etc/fonts/fonts.conf").exists()
    has_fonts = is_configured and any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]"))
    if sys.platform != "linux" or has_fonts or "FONTCONFIG_FILE" in os.environ:
        return dict(os.environ)
    load_matplotlib()
    import matplotlib

    fonts, config = Path(matplotlib.get_data_path(), "fonts", "ttf"), Path(folder, "fonts.conf")
    settings = (
        f"<dir>{escape(str(fonts))}</dir><cachedir>{escape(folder)}</cachedir>"
        "<alias><family>sans-serif</family><prefer><family>DejaVu Sans</family></prefer></alias>"
    )
    config.write_text(f"<fontconfig>{settings}</fontconfig>", encoding="utf-8")
    return os.environ | {"FONTCONFIG_FILE": str(config)}
