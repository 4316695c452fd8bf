import re
import shlex
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from edge.common.errors import InputError

_NEXT = """
Next{where}:
  1. Put the ship's own figures in vessel.toml, and see the limits that follow:
       chainwatch check --vessel vessel.toml
  2. Put the sensors' addresses and scales in edge.toml, and watch their values:
       chainwatch probe
  3. Start the watch; it prints the display's address:
       chainwatch run"""
_WINDLASS_TABLE = re.compile(r"^(# )?\[(modbus|anchors)\.", re.MULTILINE)


def command(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write.")] = Path(),
    windlass: Annotated[
        bool, typer.Option(help="Whether the windlass has sensors, such as a counter or a cell.")
    ] = True,
) -> None:
    """Write commented starter files for a ship. A file that is already there is kept."""
    for name in ("vessel.toml", "edge.toml", "monitor.toml"):
        path = folder / name
        try:
            folder.mkdir(parents=True, exist_ok=True)
            written = _write_new(path, _starter(name, windlass).encode())
        except FileExistsError:
            raise InputError(f"{folder}: is a file; give a folder") from None
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from error
        print(f"Wrote {path}" if written else f"Kept {path}, which was already there")
    print(_NEXT.format(where="" if folder == Path() else f", after cd {shlex.quote(str(folder))}"))
    if not windlass:
        print("With no windlass sensors, the officer presses Let go now on the display.")


def _starter(name: str, windlass: bool) -> str:
    text = (files("monitor.cli") / "starter" / name).read_text("utf-8")
    if windlass or name != "edge.toml":
        return text
    return "\n\n".join(part for part in text.split("\n\n") if not _WINDLASS_TABLE.search(part))


def _write_new(path: Path, content: bytes) -> bool:
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except OSError:
        path.unlink()  # Or the next run would keep half a file.
        raise
    return True
