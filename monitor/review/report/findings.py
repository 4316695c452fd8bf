"""The report's opening lines: facts from the record, and no opinion."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from monitor.review import words
from monitor.review.anchorings import Anchoring
from monitor.review.provenance import Provenance
from monitor.review.report.digest import Digest
from monitor.review.report.drags import Drag
from monitor.review.report.episodes import Episode, raisings
from monitor.review.report.gear import GearRecord
from monitor.watch.estimate.surroundings import CABLE_NEAR_M

_BRIEF_S = 20
"""A let-go takes about this long, and no cell measures a chain that runs free."""
_MOST_TOLD = 6
_INCIDENTS = {
    "chain_runaway": "a runaway of the {} chain",
    "chain_parted": "that the {} chain had parted",
    "brake_slipping": "the {} chain slipping out",
}
_WITHOUT = {
    "position": "A drag in that time could not be seen.",
    "heading": "Distances from the anchor are rough for that time.",
    "depth": "The holding and the chain's shape are not known well for that time.",
    "wind": "The wind may have been higher.",
}


class Figure(NamedTuple):
    name: str
    value: str
    unit: str = ""


class Findings:
    """`then` are the alerts raised at the time and `now` those of a replay, each if known."""

    def __init__(
        self,
        digest: Digest,
        then: list[Episode] | None,
        now: list[Episode] | None,
        drags: list[Drag],
        provenance: Provenance,
    ) -> None:
        self._digest, self._then, self._now = digest, then, now
        self._drags, self._provenance = drags, provenance
        self._shown = (now if then is None else then) or []

    def figures(self) -> Iterator[Figure]:
        """What happened comes first."""
        digest = self._digest
        for gear in digest.used_gear():
            if moved_m := sum(drag.moved_m for drag in self._drags if drag.anchor == gear.name):
                yield Figure(f"Dragged, {gear.name}", f"{moved_m:,.0f}", "m")
            if self._first(gear, "chain_runaway") and (speed := gear.chain.speed.highest):
                yield Figure(f"Runaway, {gear.name}", f"{speed[0]:.1f}", "m/s")
        for gear in digest.used_gear():
            if gear.peak and gear.unmeasured_s < gear.out_s / 2:
                is_blind = gear.unmeasured_s > _BRIEF_S * 1.5 or gear.chain.all_out_at
                is_blind = is_blind or not self._provenance.is_whole
                unit = "kN or more" if gear.saturated else "kN, with gaps" if is_blind else "kN"
                yield Figure(f"Highest measured tension, {gear.name}", f"{gear.peak[0]:,.0f}", unit)
            elif gear.out_s:
                share = "mostly not measured" if gear.peak else "not measured"
                yield Figure(f"Highest tension, {gear.name}", "Unknown", share)
            if most := gear.chain.length.highest:
                unit = self._unit("m", f"{gear.name} chain: no length")
                yield Figure(f"Most chain out, {gear.name}", f"{most[0]:,.0f}", unit)
        if wind := digest.wind.highest:
            yield Figure("Highest wind", f"{wind[0]:.0f}", self._unit("kn", "no wind"))
        for priority in ("alarm", "warning"):
            name = f"{priority.title()}s{', by replay' * (self._then is None)}"
            count = sum(each.priority == priority for each in raisings(self._shown))
            yield Figure(name, str(count), "" if self._provenance.is_whole else "on record")

    def lines(self, anchorings: list[Anchoring]) -> list[str]:
        digest, then, now = self._digest, self._then, self._now
        found = [self._anchorings(anchorings), *map(self._incidents, digest.used_gear())]
        found += map(self._drag, self._drags[:_MOST_TOLD])
        found.append(self._surroundings())
        if any(gear.out_s for gear in digest.gear.values()):
            found += (
                part(gear)
                for gear in digest.used_gear()
                for part in (self._handling, self._loads, self._ground)
            )
        else:
            found.append(iter(["The record shows no anchor out in this time."]))
        if then is not None:
            is_whole = self._provenance.is_whole
            found.append(
                self._alerts(then, "The bridge was given" if is_whole else "The record holds")
            )
        elif now is not None:
            found.append(self._alerts(now, "A replay finds"))
        if then is not None and now is not None:
            found.append(self._comparison(then, now))
        found += [self._told("output"), self._told("loss", "damage", "off"), self._missing()]
        found += [self._trust(), self._conduct(), self._changes()]
        return [line for sentences in found if (line := " ".join(sentences))]

    def _at(self, time: float) -> str:
        return words.moment(
            time, "%H:%M:%S" if self._digest.is_one_day(time) else "%H:%M:%S on %d %b"
        )

    def _unit(self, unit: str, gap: str) -> str:
        return f"{unit}, with gaps" if self._digest.blind_s(gap) > _BRIEF_S * 1.5 else unit

    def _first(self, gear: GearRecord, alert: str) -> Episode | None:
        found = (e for e in (*self._shown, *(self._now or ())) if e.anchor == gear.name)
        return next((each for each in found if each.alert == alert), None)

    def _anchorings(self, anchorings: list[Anchoring]) -> Iterator[str]:
        if len(anchorings) > 1:
            yield f"This time covers {len(anchorings)} anchorings, and the figures are of all."
            for number, each in enumerate(anchorings[:_MOST_TOLD], 1):
                start, end = self._at(max(each.start, self._digest.start)), self._at(each.end)
                yield f"Anchoring {number}, {words.listed(list(each.anchors))}: {start} to {end}."

    def _incidents(self, gear: GearRecord) -> Iterator[str]:
        """In the watch's own words, so that its figures are not given twice."""
        for alert, what in _INCIDENTS.items():
            if first := self._first(gear, alert):
                who = "the watch reported" if first in (self._then or ()) else "a replay finds"
                yield f"At {self._at(first.start)} {who} {what.format(gear.name)}: “{first.text}”"
        if lost := self._digest.conduct.lost.get(gear.name):
            mark = lost.mark
            place = mark and f" at {words.position(mark.lat, mark.lon)} (±{mark.error_m:.0f} m)"
            depth = f", in {lost.depth_m:.0f} m" if lost.depth_m else ""
            chain = f", with at most {lost.chain_m:.0f} m of chain" if lost.chain_m else ""
            yield f"The {gear.name} anchor was lost{place or ' at an unknown place'}{depth}{chain}."
        if all_out := gear.chain.all_out_at:
            yield f"The {gear.name} chain reached the bitter end at {self._at(all_out)}."
            yield "No cell sees the load there."

    def _drag(self, drag: Drag) -> Iterator[str]:
        toward = "" if drag.toward_deg is None else f" toward {round(drag.toward_deg) % 360:03}°"
        yield f"The {drag.anchor} anchor dragged about {drag.moved_m:,.0f} m{toward}."
        yield f"It began {'by' if drag.began_earlier else 'at about'} {self._at(drag.began)}, and"
        if drag.ongoing:
            yield f"was still moving when last measured, at {self._at(drag.farthest_at)}."
        else:
            yield f"moved until about {self._at(drag.farthest_at)}."
        fastest_knots = max(drag.fastest_knots, drag.mean_knots)
        yield f"Its mean speed was {drag.mean_knots:.1f} kn,"
        yield f"and its highest {fastest_knots:.1f} kn."

    def _surroundings(self) -> Iterator[str]:
        around = self._digest.surroundings
        for ship in around.listed_ships()[:_MOST_TOLD]:
            if ship.towards_us and ship.dragged_at:
                name, when = ship.name or ship.nearest.label, self._at(ship.dragged_at)
                yield f"{name} was seen to drag at {when}, and came towards us."
                yield f"She came within {ship.nearest.range_m:,.0f} m."
        for row in around.listed_hazards()[:_MOST_TOLD]:
            if row.hazard.fouls_anchor and row.anchor_m <= CABLE_NEAR_M:
                yield f"An anchor came within {row.anchor_m:,.0f} m of the {row.hazard.label}."

    def _handling(self, gear: GearRecord) -> Iterator[str]:
        timeline = self._digest.timeline
        if let_go := timeline.let_go.get(gear.name):
            time, summary = let_go
            depth = f" in {summary.depth_m:.0f} m" if summary.depth_m else ""
            is_told = summary.sog_kn is None or self._first(gear, "chain_runaway")
            speed = "" if is_told else f", at {summary.sog_kn:.1f} kn over the ground"
            verb = "was let go" if gear.chain.was_let_go else "left the hawse"
            yield f"The {gear.name} anchor {verb} at {self._at(time)}{depth}{speed}."
        else:
            yield f"The {gear.name} anchor was already out when this record of it begins."
        if most := gear.chain.length.highest:
            yield f"The most chain out was {words.chain(most[0])} of {gear.chain.aboard_m:.0f} m."
        if (blind_s := self._digest.blind_s(f"{gear.name} chain: no length")) > _BRIEF_S:
            yield f"Its length is not known for {words.duration(blind_s)}."
        if gear.chain.was_let_go and gear.chain.speed.highest:
            yield f"It ran at up to {gear.chain.speed.highest[0]:.1f} m/s."
        if home := timeline.home.get(gear.name):
            what = "chain was all in" if self._first(gear, "chain_parted") else "anchor was home"
            yield f"The {what} by {self._at(home)}."
        if gear.name not in self._digest.vessel.anchors:
            yield "The vessel file no longer has an anchor of this name."

    def _loads(self, gear: GearRecord) -> Iterator[str]:
        if not gear.peak:
            yield f"No load was measured on the {gear.name} chain while it was out."
        else:
            peak = f"{gear.peak[0]:,.0f} kN at {self._at(gear.peak[1])}"
            yield f"The highest tension measured on the {gear.name} chain was {peak}."
            if passed := [limit for limit in gear.limits if limit.first_above]:
                spans = (f"{limit.phrase} for {words.duration(limit.above_s)}" for limit in passed)
                yield f"The load was above {words.listed(list(spans))}."
            elif shares := [(limit.share, limit.phrase) for limit in gear.limits if limit.share]:
                yield "What was measured came nearest to {1}, at {0:.0%}.".format(*max(shares))
            if gear.unmeasured_s > _BRIEF_S:
                blind, out = words.duration(gear.unmeasured_s), words.duration(gear.out_s)
                yield f"For {blind} of the {out} with chain out,"
                yield "the load was not measured, and may have been higher."
        if gear.saturated:
            yield "A cell reached the top of its range, so the true load may have been higher."
        if (estimate := gear.estimate.highest) and estimate > (gear.peak or (0, 0)):
            yield f"While no cell saw it, wind and current suggest up to {estimate[0]:,.0f} kN."

    def _ground(self, gear: GearRecord) -> Iterator[str]:
        if proved_kn := self._digest.conduct.proved_kn.get(gear.name):
            yield f"The {gear.name} anchor held a pull of {proved_kn:,.0f} kN without moving."
        if slid_kn := self._digest.conduct.slid_kn.get(gear.name):
            yield f"The {gear.name} anchor slid at a pull of {slid_kn:,.0f} kN."

    def _conduct(self) -> Iterator[str]:
        conduct = self._digest.conduct
        for number, each in enumerate(conduct.loadings.all[:_MOST_TOLD]):
            if not number:
                yield f"The watch reckoned with {each.text}."
            elif each.text != conduct.loadings.all[number - 1].text:
                yield f"From {self._at(each.start)} it reckoned with {each.text}."
        if conduct.seabeds:
            yield f"The seabed was taken as {', then '.join(conduct.seabeds)}."
        if yaw := conduct.yaw.highest:
            yield f"She yawed up to {yaw[0]:.0f}° to each side, at {self._at(yaw[1])}."
        for each in conduct.drills.all[:_MOST_TOLD]:
            span = f"{self._at(each.start)} to {self._at(each.end)}"
            yield f"From {span} the crew had declared {each.text}."

    def _trust(self) -> Iterator[str]:
        conduct, doubted_s = self._digest.conduct, defaultdict[str, float](float)
        for doubt in conduct.doubts.all:
            doubted_s[doubt.subject] += doubt.end - doubt.start
        if spans := [f"the {name} for {words.duration(s)}" for name, s in doubted_s.items()]:
            yield f"The watch did not trust {words.listed(spans)}."
        for name, series in conduct.detectable.items():
            if worst := series.highest:
                yield f"A drag of the {name} anchor could have gone unseen for up to"
                yield f"{worst[0]:,.0f} m, at {self._at(worst[1])}."

    def _alerts(self, found: list[Episode], opening: str) -> Iterator[str]:
        digest, answered = self._digest, self._then is not None
        alarms, warnings, cautions = (
            [each for each in raisings(found) if each.priority == priority]
            for priority in ("alarm", "warning", "caution")
        )
        counts = {"alarm": alarms, "warning": warnings, "caution": cautions}
        counted = [words.counted(len(each), kind) for kind, each in counts.items() if each]
        yield f"{opening} {words.listed(counted or ['no alert'])}."
        firsts = {(each.alert, each.anchor): each for each in reversed(alarms)}
        for first in sorted([*warnings[:1], *firsts.values()], key=lambda each: each.start):
            answer = ""
            if answered and first.acknowledged:
                answer = f", acknowledged after {words.duration(first.acknowledged - first.start)}"
            elif answered and self._provenance.is_whole:
                answer = f", and was not acknowledged by {self._at(digest.end)}"
            elif answered:
                answer = f", with no acknowledgement on record by {self._at(digest.end)}"
            anchor = f" ({first.anchor})" if first.anchor and len(digest.used_gear()) > 1 else ""
            name = f"“{first.title}” {first.priority}{anchor}"
            yield f"The first {name} came at {self._at(first.start)}{answer}."
        if not answered:
            yield "These files do not show what the bridge was told at the time."
        elif not self._provenance.is_whole:
            yield "The record is not whole, so the bridge may have been given more."

    def _comparison(self, then: list[Episode], now: list[Episode]) -> Iterator[str]:
        new, lost = (sum(each.unmatched for each in found) for found in (now, then))
        lacking = "the bridge was not given" if self._provenance.is_whole else "the record lacks"
        differences = [
            f"finds {words.counted(new, 'alert')} that {lacking}" * bool(new),
            f"does not find {words.counted(lost, 'alert')} that the bridge was given" * bool(lost),
        ]
        result = words.listed([*filter(None, differences)] or ["finds the same alerts"])
        yield f"A replay of the readings {result}."

    def _told(self, *topics: str) -> Iterator[str]:
        remarks = sorted(self._provenance.told(*topics), key=lambda remark: remark.time)
        for each in remarks[:_MOST_TOLD]:
            until = f" to {self._at(each.until)}" if each.until else ""
            yield f"{self._at(each.time)}{until}: {each.text}"
        if len(remarks) > _MOST_TOLD:
            yield f"There are {len(remarks) - _MOST_TOLD:,} more such times."

    def _missing(self) -> Iterator[str]:
        digest = self._digest
        if never := [f"no {sense}" for sense in _WITHOUT if sense in digest.absent]:
            yield f"The record has {words.listed(never)}."
        for sense, effect in _WITHOUT.items():
            blind_s = digest.gaps.total_s[f"no {sense}"]
            if sense not in digest.absent and blind_s > _BRIEF_S * 1.5:
                yield f"There was no {sense} for {words.duration(blind_s)}. {effect}"

    def _changes(self) -> Iterator[str]:
        digest = self._digest
        times = {
            c.time for c in self._provenance.told("change") if digest.start < c.time <= digest.end
        }
        if times:
            when = words.listed([*map(self._at, sorted(times)[:_MOST_TOLD])])
            yield f"The calibration or the vessel file was changed at {when}: see “Calibration”."
