"""The status line. It claims only what the checks' answers show."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from monitor.alerts.board import Alert
from monitor.alerts.catalogue import CATALOGUE, RANK, Priority
from monitor.alerts.wording import phrase, text
from monitor.watch.checks.answer import Absent, Answer, Present, Unknown
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.state import Status

_URGENCY = {name: place for place, name in enumerate(CATALOGUE)}
_WORKING = ("lowering", "veering", "heaving")
_BLINDING = ("position_lost", "sensor_fault", "catenary_mismatch", "data_refused")


class Judged(NamedTuple):
    estimate: Estimate
    answers: Mapping[str, Answer]

    @property
    def name(self) -> str:
        name = self.estimate.riding.tackle.name
        return name[0].upper() + name[1:]


def status(
    anchors: Mapping[str, Judged], alerts: Sequence[Alert], *, ais_lost: bool = False
) -> Status:
    standing = [alert for alert in alerts if alert.state != "rectified"]
    loud = [alert for alert in standing if alert.priority != "caution"]
    if telling := [alert for alert in loud if CATALOGUE[alert.alert].headline]:
        worst = min(telling, key=lambda alert: (-RANK[alert.priority], _URGENCY[alert.alert]))
        return _about(worst, anchors.get(worst.anchor or ""))
    names = {alert.alert for alert in standing}
    if drill := next((alert for alert in standing if alert.alert == "drill"), None):
        return Status(headline="Drill", detail=drill.text, parts=drill.parts, priority="caution")
    out = [
        each
        for each in anchors.values()
        if each.estimate.riding.handling.phase not in ("housed", "unknown", "lost")
    ]
    for each in out:
        riding = each.estimate.riding
        if riding.handling.phase in _WORKING and (
            riding.gear.counter.working or riding.handling.down
        ):
            return _chain_out(riding.handling.phase.capitalize(), each)
    if out:
        line = _riding(out, anchors, loud)
        return _beside_others(line, loud, ais_lost) if line.assured else line
    if "anchor_unwatched" in names:
        return _line("Not watching", "The ship seems to be at anchor", "caution")
    return _none_down(list(anchors.values()), assured=not loud)


def _none_down(anchors: list[Judged], *, assured: bool) -> Status:
    if lost := next((each for each in anchors if each.estimate.lost), None):
        return _line("Anchor lost", "{name} anchor", "caution", name=lost.name)
    unseen = [each for each in anchors if not _seen_home(each)]
    if not unseen:
        return _line("Housed", "No anchor is down", assured=assured)
    gears = [each.estimate.riding.gear for each in anchors]
    if any(gear.counter.working for gear in gears):
        return _line("Not known", "{name}: not known to be housed", name=unseen[0].name)
    ship = anchors[0].estimate.riding.ship
    if any(gear.counter.status != "absent" for gear in gears) or ship.antenna is None:
        return _line("No data", "Nothing from the windlass", "caution")
    return _line("Not watching", "Press Let go now when an anchor is down")


def _seen_home(anchor: Judged) -> bool:
    riding = anchor.estimate.riding
    return riding.handling.phase == "housed" and riding.gear.counter.working


def _riding(out: list[Judged], anchors: Mapping[str, Judged], loud: list[Alert]) -> Status:
    down = [each for each in out if each.estimate.lie and not each.estimate.riding.underfoot]
    if not down:
        return _chain_out("Off the ground", out[0])
    for each in down:
        answer, lie = each.answers.get("anchor_dragging"), each.estimate.lie
        if isinstance(answer, Absent):
            continue
        if (
            lie
            and (detectable_m := lie.detectable_drag_m)
            and isinstance(answer, Unknown)
            and answer.wanting
        ):
            return _line("At anchor", "Only a drag over {drag_m} can be seen", drag_m=detectable_m)
        return _line("At anchor", "A drag cannot be seen now")
    for each in anchors.values():
        if not each.estimate.riding.gear.wired and each.estimate.riding.setting.should_be_heard:
            return _line("At anchor", "{name}: no data", name=each.name)
    doubted = any(isinstance(each.answers.get("sensor_fault"), Present) for each in down)
    if doubted or any(alert.alert in _BLINDING for alert in loud):
        return _line("At anchor", "A sensor is not trusted")
    return _holding(down)


def _beside_others(holding: Status, loud: list[Alert], ais_lost: bool) -> Status:
    """That her own anchor holds does not make all well."""
    priorities = {alert.alert: alert.priority for alert in loud}
    if priority := priorities.get("neighbour_dragging"):
        return _line("Ship drags to us", "Our anchor is holding", priority)
    if ais_lost:
        return _line(holding.headline, "No AIS. Other ships are not watched")
    return holding.model_copy(update={"assured": False}) if "hazard_near" in priorities else holding


def _holding(down: list[Judged]) -> Status:
    pulls = [(each, each.estimate.lie.pull) for each in down if each.estimate.lie]
    shares = {
        each.name: 100 * pull.peak_kn / pull.holding_kn
        for each, pull in pulls
        if pull and pull.measured and pull.holding_kn
    }
    if not shares:
        return _line(
            "Holding", "{name}: the share of holding is not known", assured=True, name=down[0].name
        )
    name = max(shares, key=shares.__getitem__)
    words = "{name}: pull is {percent} of holding"
    return _line("Holding", words, assured=True, name=name, percent=shares[name])


def _about(alert: Alert, anchor: Judged | None) -> Status:
    headline, priority = CATALOGUE[alert.alert].headline or "", alert.priority
    if anchor is None:
        blind = alert.alert == "link_lost"
        return _line(
            headline,
            "The figures below are not live" if blind else "A limit in the orders is passed",
            priority,
        )
    lie, left_m, name = anchor.estimate.lie, anchor.estimate.riding.left_m, anchor.name
    if alert.alert == "anchor_dragging" and lie and lie.drag:
        return _line(
            headline, "{name}: moved {moved_m}", priority, name=name, moved_m=lie.drag.moved_m
        )
    if alert.alert == "bitter_end_near" and left_m is not None:
        return _line(headline, "{name}: {chain_m} left", priority, name=name, chain_m=left_m)
    if alert.alert == "holding_overload":
        side = "over" if priority == "alarm" and not alert.escalated else "near"
        return _line(
            headline, "{name}: peak pull is {side} the holding", priority, name=name, side=side
        )
    return _chain_out(headline, anchor, priority)


def _chain_out(headline: str, anchor: Judged, priority: Priority | None = None) -> Status:
    length = anchor.estimate.riding.length
    if length is None or length.basis in ("stale", "absent"):
        return _line(headline, "{name} anchor", priority, name=anchor.name)
    return _line(
        headline, "{name}: {chain_m} out", priority, name=anchor.name, chain_m=length.best_m
    )


def _line(
    headline: str,
    words: str,
    priority: Priority | None = None,
    *,
    assured: bool = False,
    **values: object,
) -> Status:
    parts = phrase(words, **values)
    return Status(
        headline=headline, detail=text(parts), parts=parts, priority=priority, assured=assured
    )
