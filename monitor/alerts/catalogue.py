"""Every alert's number, title, headline and advice. `causes` has the words for why it stands."""

from dataclasses import dataclass
from typing import Literal

Priority = Literal["caution", "warning", "alarm"]
RANK: dict[Priority, int] = {"caution": 1, "warning": 2, "alarm": 3}
DO_NOT_HEAVE = "Do not heave: the anchor may have hooked a cable or pipeline."


@dataclass(frozen=True, slots=True)
class Entry:
    number: int
    """The id in alert sentences. Panels are set up by it, so it never changes."""
    title: str
    """At most 16 characters, for ALF."""
    advice: str
    headline: str | None = None
    """The status line, while this is the most urgent warning or alarm that has one."""
    escalates: bool = False
    """A warning about the gear's load becomes an alarm if nobody acknowledges it."""
    by_cable: str | None = None
    """The advice, in place of any other, while an anchor is near a cable or pipeline."""


def _load(number: int, title: str, advice: str, headline: str = "Heavy load") -> Entry:
    return Entry(number, title, advice, headline, escalates=True)


CATALOGUE: dict[str, Entry] = {
    "chain_runaway": Entry(
        10001, "CHAIN RUNAWAY", "Clear the forecastle. Stop the ship.", "Chain running"
    ),
    "bitter_end_near": Entry(
        10002,
        "BITTER END NEAR",
        "Stop the chain. If it cannot be stopped, clear the forecastle.",
        "Bitter end",
    ),
    "anchor_towed": Entry(
        10021,
        "ANCHOR TOWED",
        "Stop the ship. Call the master. Check the chart for cables and pipelines.",
        "Anchor out",
        by_cable=f"Stop the ship. Call the master. {DO_NOT_HEAVE}",
    ),
    "chain_parted": Entry(
        10003,
        "CHAIN PARTED",
        "Call the master. Start the engine. Stand by the other anchor.",
        "Chain parted",
    ),
    "anchor_dragging": Entry(
        10004,
        "ANCHOR DRAGGING",
        "Call the master. Start the engine. Veer more chain, or weigh anchor.",
        "Dragging",
        by_cable=f"Call the master. Use the engine. {DO_NOT_HEAVE}",
    ),
    "brake_slipping": Entry(
        10005,
        "BRAKE SLIPPING",
        "Tighten the brake. Put the stopper on. Keep clear of the chain.",
        "Chain slipping",
    ),
    "link_lost": Entry(
        10015, "LINK LOST", "Keep the anchor watch by radar or bearings.", "Watch blind"
    ),
    "brake_overload": _load(
        10006, "BRAKE OVERLOAD", "Use the engine to reduce the load. Keep clear of the windlass."
    ),
    "stopper_overload": _load(
        10007, "STOPPER OVERLOAD", "Use the engine to reduce the load. Keep the forecastle clear."
    ),
    "chain_overload": _load(
        10008,
        "CHAIN OVERLOAD",
        "Use the engine to reduce the load. Keep clear of the chain. Inspect it afterwards.",
    ),
    "holding_overload": _load(
        10010, "HOLDING OVERLOAD", "Veer more chain. Stand by the engine.", "May drag"
    ),
    "anchor_uplift": Entry(10011, "ANCHOR UPLIFT", "Veer more chain.", "May drag"),
    "bitter_end_load": _load(
        10009, "BITTER END LOAD", "Keep the chain on the stopper. If it runs, clear the forecastle."
    ),
    "hazard_ahead": Entry(10043, "HAZARD AHEAD", "Call the master. Use the engine to keep clear."),
    "neighbour_dragging": Entry(
        10040, "SHIP DRAGS TO US", "Call the master. Get the engine ready. Call her on VHF."
    ),
    "hazard_near": Entry(10042, "HAZARD NEAR", "Tell the master. Check the swinging room."),
    "standing_order": Entry(10022, "MASTER'S LIMIT", "Call the master.", "Call the master"),
    "leave_soon": Entry(10024, "TIME TO LEAVE", "Call the master. Get the engine ready."),
    "windlass_limit": Entry(
        10023,
        "WINDLASS LIMIT",
        "Tell the master. Weighing will need help from the engine.",
        by_cable=f"Tell the master. {DO_NOT_HEAVE}",
    ),
    "anchor_unwatched": Entry(
        10025,
        "NO ANCHOR WATCH",
        "If an anchor is down, press Let go earlier. If not, press Weighed.",
    ),
    "catenary_mismatch": Entry(
        10012,
        "LOAD MISMATCH",
        "Check if the chain is foul. Check the load cell, the counter and the depth.",
    ),
    "position_lost": Entry(
        10014, "POSITION LOST", "A drag cannot be seen. Check the position by radar or bearings."
    ),
    "sensor_fault": Entry(10013, "SENSOR FAULT", "Watch the chain by eye. Check the sensor."),
    "store_fault": Entry(10016, "RECORDING FAULT", "Alerts still work. Check the monitor's disk."),
    "data_refused": Entry(
        10020,
        "DATA REFUSED",
        "Some sensor data is not used. Keep the anchor watch by radar or bearings.",
    ),
    "anchor_renamed": Entry(10026, "ANCHOR RENAMED", "Check that the anchor holds."),
    "drill": Entry(10027, "DRILL", "No action is needed."),
    "anchor_lost": Entry(10028, "ANCHOR LOST", "Tell the master and the harbour master."),
    "anchor_moved": Entry(10029, "ANCHOR MOVED", "Tell the master. Check the swinging room."),
    "not_secured": Entry(10030, "NOT SECURED", "Secure the anchor for sea."),
    "walking_out_fast": Entry(10031, "TOO MUCH WAY", "Reduce the ship's speed."),
    "riding_in_gear": Entry(
        10032, "RIDING IN GEAR", "Put the brake and the stopper on. Take the windlass out of gear."
    ),
    "circles_overlap": Entry(10041, "CIRCLES OVERLAP", "Watch her when the wind or tide turns."),
    "heavy_yaw": Entry(10033, "HEAVY YAWING", "Tell the master. Yawing increases the load."),
    "condition_unconfirmed": Entry(10034, "CHECK DRAUGHT", "Confirm the loading condition."),
    "load_unmeasured": Entry(10017, "LOAD UNMEASURED", "Watch the wind and the position."),
    "short_scope": Entry(10018, "SHORT SCOPE", "Veer more chain if there is room."),
    "design_envelope": Entry(
        10019,
        "BEYOND DESIGN",
        "Tell the master. Consider weighing anchor.",
        by_cable=f"Tell the master. {DO_NOT_HEAVE}",
    ),
}
"""In order of urgency within a priority."""
