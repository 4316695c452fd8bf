"""What could not be read, and what was put right, for the user to see afterwards."""

from collections import Counter
from dataclasses import dataclass, field

MOST_SHOWN = 5
MOST_NOTES = 20


@dataclass(slots=True)
class Tally:
    rejected: int = 0
    """Lines and rows that were damaged, in whole or in part."""
    ignored: int = 0
    """Sound lines that hold nothing for the watch, such as AIS."""
    _first: list[tuple[str, int, str]] = field(default_factory=list)
    notes: Counter[str] = field(default_factory=Counter)

    understood: dict[str, list[str]] = field(default_factory=dict)
    """How each file was read."""

    def understand(self, name: str, fact: str) -> None:
        self.understood.setdefault(name, []).append(fact)

    def reject(self, name: str, line: int | None, cause: str) -> None:
        self.rejected += 1
        line = line or 0
        # Rows are split some way ahead of their cells being read, so damage is found out of turn.
        later = (n for n, (its, at, _) in enumerate(self._first) if its == name and at > line > 0)
        self._first.insert(next(later, MOST_SHOWN), (name, line, cause))
        del self._first[MOST_SHOWN:]

    @property
    def shown(self) -> list[str]:
        return [
            f"{name}, line {line}: {cause}" if line else f"{name}: {cause}"
            for name, line, cause in self._first
        ]

    def note(self, text: str) -> None:
        if text in self.notes or len(self.notes) < MOST_NOTES:
            self.notes[text] += 1

    def remarks(self) -> list[str]:
        read = [f"{name}: read as {'; '.join(facts)}" for name, facts in self.understood.items()]
        return read + self.complaints()

    def complaints(self) -> list[str]:
        lines = [text if n == 1 else f"{text} ({n:,} times)" for text, n in self.notes.items()]
        lines += self.shown
        if self.rejected > len(self.shown):
            lines.append(f"and {self.rejected - len(self.shown):,} more damaged lines")
        return lines


def listed(titles: list[str]) -> str:
    return ", ".join(map(quoted, titles[:12]))


def quoted(text: str) -> str:
    """A piece of a user's file, short and safe to print."""
    return repr(text if len(text) <= 60 else text[:60] + "...")
