"""What a display is sent: the ship once, then frame after frame."""

from pydantic_core import to_json

from edge.common.health import Health
from monitor.alerts.catalogue import CATALOGUE
from monitor.bridge.display.history import History
from monitor.bridge.liveness import Liveness
from monitor.physics import catenary
from monitor.rules.limits import gear_limits, kept_inboard_m
from monitor.vessel import Vessel
from monitor.watch import Watch
from monitor.watch.state import AnchorState


class Frames:
    def __init__(self, watch: Watch, liveness: Liveness, history: History, health: Health) -> None:
        self._watch, self._liveness, self._history, self._health = watch, liveness, history, health
        vessel = watch.vessel
        self._cables = {name: gear_limits(vessel, name).cable for name in vessel.anchors}

    def ship(self) -> bytes:
        vessel = self._watch.vessel
        particulars = vessel.vessel.model_dump() | vessel.navigation.model_dump()
        kept_m = {name: kept_inboard_m(vessel, name) for name in vessel.anchors}
        tables = {"anchors": vessel.anchors, "conditions": vessel.conditions}
        titles = {name: entry.title for name, entry in CATALOGUE.items()}
        return _event("ship", particulars | tables | {"kept_inboard_m": kept_m, "titles": titles})

    def frame(self) -> bytes:
        state, alerts = self._watch.state(), self._watch.alerts()
        return _event(
            "frame",
            {
                "alive": self._liveness.alive,
                "recorded": self._history.recorded,
                "failing": self._health.failing,
                "gust_kn": self._history.gust_kn(),
                "state": state,
                "afloat": _afloat(self._watch.loaded),
                "alerts": alerts,
                "at_priority": {alert.id: self._history.at_priority(alert) for alert in alerts},
                "status": state.status,
                "chains": {name: self._chain(anchor) for name, anchor in state.anchors.items()},
            },
        )

    def _chain(self, anchor: AnchorState) -> dict[str, object] | None:
        out_m, height_m, pull_kn = anchor.chain_out_m, anchor.hawse_height_m, anchor.horizontal_kn
        if anchor.phase == "housed" or out_m is None or out_m <= 0 or not height_m:
            return None
        if pull_kn is None and out_m > height_m:
            return None
        cable = self._cables[anchor.anchor]
        shape = catenary.from_pull(cable, out_m, height_m, pull_kn or 0.0)
        return {
            "curve": [(round(x, 2), round(y, 2)) for x, y in catenary.profile(cable, shape)],
            "hanging_m": shape.hanging_m,
            "grounded_m": shape.grounded_m,
        }


def _afloat(loaded: Vessel) -> dict[str, object]:
    hawses_m = {name: anchor.hawse_above_waterline_m for name, anchor in loaded.anchors.items()}
    return {"draught_m": loaded.vessel.draught_m, "hawse_above_waterline_m": hawses_m}


def _event(name: str, data: object) -> bytes:
    """A Server-Sent Event."""
    return b"event: %s\ndata: %s\n\n" % (name.encode(), to_json(data, inf_nan_mode="null"))
