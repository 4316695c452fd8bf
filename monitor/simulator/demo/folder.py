"""A demo's data folder, which may hold an earlier demo but never a real ship's record."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, FiniteFloat, ValidationError

from edge.common.errors import InputError
from edge.common.wholefile import write_whole
from monitor.simulator.scenario import Scenario
from monitor.store import state_file
from monitor.store.journal import Journal
from monitor.watch.memory import Memory
from monitor.watch.summary import SUMMARY_S

VESSEL_FILE = "demo-vessel.toml"
HAZARDS_FILE = "demo-hazards.geojson"
_BOOKMARK_FILE = "demo.json"
_AFTER_LAST_RUN_S = 60.0  # The spool and the shore may be a little ahead of the journal.


class _Bookmark(BaseModel):
    """How far the story had gone when the last demo here started."""

    v: Literal[1] = 1
    story: str
    time: FiniteFloat
    elapsed_s: FiniteFloat


def start_time(folders: list[Path]) -> float:
    """Now, unless a faster demo has already taken these ships past now."""
    last_times = map(_last_time, folders)
    return max([time.time(), *(last + _AFTER_LAST_RUN_S for last in last_times if last)])


def prepare(folder: Path, scenario: Scenario, start: float) -> float:
    """Gives how far into the story to begin: where the last demo stopped, if it told the same."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        last_time = _last_time(folder)
        if last_time is not None and not (folder / VESSEL_FILE).exists():
            raise InputError(
                f"{folder}: holds a journal that no demo wrote, and simulated readings would "
                "spoil it; give --data-dir another folder"
            )
        (folder / VESSEL_FILE).touch()
        elapsed_s = _told_s(folder, scenario, last_time) if last_time else 0.0
        if not elapsed_s:
            # The watch must not recall another story's mark and alerts.
            state_file.StateFile(folder).save(Memory())
        bookmark = _Bookmark(story=scenario.story, time=start, elapsed_s=elapsed_s)
        write_whole(folder / _BOOKMARK_FILE, bookmark.model_dump_json().encode())
    except OSError as error:
        raise InputError(f"{folder}: cannot be used for data: {error.strerror}") from error
    return elapsed_s


def _told_s(folder: Path, scenario: Scenario, last_time: float) -> float:
    try:
        bookmark = _Bookmark.model_validate_json((folder / _BOOKMARK_FILE).read_bytes())
    except (FileNotFoundError, ValidationError):
        return 0.0
    if bookmark.story != scenario.story:
        return 0.0
    # Each summary is committed at once, so the watch got no farther than this past its journal.
    return bookmark.elapsed_s + max(last_time + SUMMARY_S - bookmark.time, 0)


def _last_time(folder: Path) -> float | None:
    with suppress(InputError), Journal(folder) as journal:
        if span := journal.span():
            return span[1]
    return None
