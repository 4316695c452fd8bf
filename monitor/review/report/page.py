"""The digest as one HTML page."""

import math
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from monitor.alerts.board import AlertEvent
from monitor.review import words
from monitor.review.anchorings import Anchoring
from monitor.review.provenance import Provenance
from monitor.review.record import Record
from monitor.review.report import actions, drawings, zoom
from monitor.review.report.cycles import load_cycles
from monitor.review.report.digest import Digest
from monitor.review.report.episodes import Episode, episodes, mark_differences
from monitor.review.report.findings import Findings
from monitor.review.report.panels import chart
from monitor.review.report.plots import plots
from monitor.review.report.timeline import MOST_ENTRIES, Entry, alert_entries
from monitor.store.changes import spelt

_CLOSE_UP_S = 600

_TEMPLATES = Environment(
    loader=PackageLoader(__package__ or "", "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {
    "kn": lambda value: "–" if value is None else f"{value:,.0f}",
    "metres": lambda value: "–" if math.isinf(value) else f"{value:,.0f} m",
    "duration": words.duration,
    "moment": words.moment,
    "sentence": words.sentence,
    "position": lambda place: words.position(*place),
    "spelt": spelt,
}


def render(
    digest: Digest,
    recorded: list[AlertEvent] | None,
    replayed: list[AlertEvent] | None,
    *,
    record: Record,
    provenance: Provenance,
    anchorings: list[Anchoring],
    zoomable: bool,
) -> str:
    start, end = digest.start, max(digest.end, digest.start + 1)
    provenance = provenance.between(start, end)
    then, now = (
        None if each is None else episodes(each, start, end) for each in (recorded, replayed)
    )
    if then is not None and now is not None:
        mark_differences(then, now, start)
    shown = (now if then is None else then) or []
    events = (replayed if recorded is None else recorded) or []
    gear = digest.used_gear()
    # The marks are those of whichever watch made the summaries, so its alarms go with them.
    drags = [d for each in gear for d in each.drag.drags(shown if now is None else now, end)]
    entries = [
        *digest.timeline.entries(),
        *digest.conduct.entries(),
        *alert_entries(e for e in events if start <= e.time <= end),
        *(
            Entry(d.began, "anchor", d.anchor, "Begins to drag")
            for d in drags
            if not d.began_earlier and d.began >= start
        ),
        *(
            Entry(r.time, "monitor", None, r.text)
            for r in provenance.remarks
            if start <= r.time <= end
        ),
    ]
    findings = Findings(digest, then, now, drags, provenance)
    _note_faults(digest, shown, provenance)
    whole, close = chart(digest, shown, start, end), _close_up(digest, shown)
    hazards = [row.hazard for row in digest.surroundings.listed_hazards()]
    zoomable = zoomable and bool(whole.panels)
    return _TEMPLATES.get_template("report.html").render(
        digest=digest,
        ship=digest.vessel.vessel,
        source=record.source,
        provenance=provenance,
        when=lambda t: words.moment(t, "%H:%M:%S" if digest.is_one_day(t) else "%d %b %H:%M:%S"),
        figures=list(findings.figures()),
        findings=findings.lines(anchorings),
        gear=gear,
        shown=shown,
        then=then,
        now=now,
        plots=plots(whole),
        close=close,
        close_up=end - start > 3 * _CLOSE_UP_S and plots(chart(digest, shown, *close, brief=True)),
        figure=zoomable and zoom.figure(whole, close),
        plotly=zoomable and Markup(zoom.plotly_script()),
        plan=drawings.plan(digest.track, digest.vessel, drags, hazards),
        drags=drags,
        orders=provenance.orders and actions.orders(provenance.orders),
        side_views=[view for each in gear if (view := drawings.side_view(each))],
        cycles={each.name: load_cycles(each) for each in gear},
        timeline=sorted(entries, key=lambda entry: entry.time),
        most_rows=MOST_ENTRIES,
        remarks=record.tally.remarks(),
        vessel_toml=record.vessel_toml,
        version=version("chainwatch"),
    )


def _note_faults(digest: Digest, shown: list[Episode], provenance: Provenance) -> None:
    start, end = digest.start, digest.end
    for each in shown:
        if each.alert in ("sensor_fault", "store_fault", "data_refused"):
            what = " ".join(filter(None, (each.anchor, f"{each.title.lower()}. {each.text}")))
            digest.gaps.note(what, max(each.start, start), each.end or end)
    for remark in provenance.told("loss", "damage", "off", "output"):
        digest.gaps.note(
            remark.text, max(remark.time, start), min(remark.until or remark.time, end)
        )


def _close_up(digest: Digest, shown: list[Episode]) -> tuple[float, float]:
    """Around the highest tension or, if none was measured, the first alarm."""
    peaks = [gear.peak for gear in digest.used_gear() if gear.peak]
    alarms = (each.start for each in shown if each.priority == "alarm")
    middle = max(peaks)[1] if peaks else next(alarms, digest.start)
    first = max(min(middle - _CLOSE_UP_S / 2, digest.end - _CLOSE_UP_S), digest.start)
    return first, min(first + _CLOSE_UP_S, digest.end)
