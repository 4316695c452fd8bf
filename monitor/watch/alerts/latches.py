"""The checks of one anchor, or of the ship, each behind its latch."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

from monitor.alerts.board import Board
from monitor.alerts.catalogue import Priority
from monitor.watch.alerts.latch import Latch
from monitor.watch.checks.answer import OVER, Answer, Check, Present, Seen, Standing, Unknown

Rota = list[tuple[str, int, Callable[[Seen, Standing], Answer]]]
"""Checks in order: each one's alert, how often it is asked, and how."""


def rota(checks: Iterable[Check[Seen]], *, at_once: bool = False) -> Rota[Seen]:
    return [(check.alert, 1 if at_once else check.every_s, check.judge) for check in checks]


class Latches:
    def __init__(self, board: Board, anchor: str | None, checks: Iterable[Check[Any]]) -> None:
        self._latches = {c.alert: Latch(board, c.alert, anchor, c.delays()) for c in checks}
        self.standing: dict[str, Priority] = {}
        self.answers: dict[str, Answer] = {}
        """Each check's latest."""
        self._stirring: set[str] = set()
        """Those that stand, or are waiting out their delay."""
        for name in self._latches:
            self._note(name)

    def judge(
        self, now: float, checks: Rota[Seen], seen: Seen, muted: Collection[str] = ()
    ) -> None:
        """Each check is told what stands, as the checks before it have left it."""
        standing, answers, stirring = self.standing, self.answers, self._stirring
        second = int(now % 60)
        for name, every_s, judge in checks:
            if second % every_s and name not in stirring and name in answers:
                continue
            answers[name] = answer = judge(seen, standing)
            if muted and name in muted and "chain_runaway" not in standing:
                answers[name], answer = Unknown("the end of the drill"), OVER
            if type(answer) is Present:
                stirring.add(name)
            elif name not in stirring or isinstance(answer, Unknown):
                continue
            self._latches[name].see(now, answer)
            self._note(name, rising=type(answer) is Present)

    def end(self, now: float, names: Iterable[str]) -> None:
        """Their conditions are known to be over."""
        for name in names:
            self._latches[name].end(now)
            self.answers.pop(name, None)
            self._note(name)

    def checks_off(self) -> dict[str, str]:
        """Each alert that cannot be raised now, and for want of what."""
        return {
            name: answer.wanting
            for name, answer in self.answers.items()
            if isinstance(answer, Unknown) and answer.wanting
        }

    def _note(self, name: str, *, rising: bool = False) -> None:
        if priority := self._latches[name].standing:
            self.standing[name] = priority
        else:
            self.standing.pop(name, None)
        (self._stirring.add if priority or rising else self._stirring.discard)(name)
