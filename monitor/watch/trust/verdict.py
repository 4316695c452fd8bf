"""Each sensor is trusted, doubted or absent, for a reason that an officer can read."""

from msgspec import Struct

from monitor.watch.state import Witness

_NAMES = {
    "position": "position",
    "heading": "compass",
    "depth": "echo sounder",
    "wind": "anemometer",
    "speed": "speed over the ground",
    "counter": "chain counter",
    "brake_cell": "brake's load cell",
    "stopper_cell": "stopper's load cell",
    "stopper_switch": "stopper's switch",
}

# What each disagreement is laid to. "The anchor moved" is the one suspect that is not here: it is
# what remains, and the drag alarm tells it.
_REASONS = {
    "absent": "No data from the {}.",
    "stale": "The {} has stopped.",
    "broken_wire": "The {} has a broken wire.",
    "saturated": "The {} is beyond its range.",
    "wrapped": "The {} gives a very high value near zero load.",
    "not_a_number": "The {} gives no number.",
    "no_answer": "The {} does not answer.",
    "frozen": "The {} does not change. It should be changing.",
    "jumped": "The {} jumped. The last good length is used until you set it.",
    "leapt": "The {} jumped farther than the ship can move.",
    "diluted": "The {} is not accurate. Its HDOP is very high.",
    "stepped": "The {} changed suddenly. That is not possible at anchor.",
    "unsteady": "The {} jumps between different values.",
    "astray": "The {} does not agree with the position.",
    "short": "The {} shows no anchor down. The load shows that the ship is at anchor.",
    "misreads": "The {} does not agree with the distance to the anchor.",
    "too_light": "The {} shows less load than there must be.",
    "too_heavy": "The {} showed more load than a housed anchor can have.",
    "bypassed": "The {} shows on, but the brake carries the chain.",
}
_NO_DATA = ("absent", "stale", "no_answer")


class Verdict(Struct, frozen=True, gc=False):
    status: str
    """`ok`, or a key of `_REASONS`."""
    for_s: float = 0.0
    """How long it has been so, where that matters."""

    @property
    def failed(self) -> bool:
        """It is there, or was, and is not trusted."""
        return self.status not in ("ok", "absent")

    def reason(self, sensor: str) -> str:
        return _REASONS[self.status].format(_NAMES[sensor])

    def witness(self, sensor: str) -> Witness:
        if self.status == "ok":
            return _TRUSTED
        no_data = self.status in _NO_DATA
        return Witness(trust="absent" if no_data else "doubted", reason=self.reason(sensor))


TRUSTED, ABSENT = Verdict("ok"), Verdict("absent")
_TRUSTED = Witness(trust="trusted")


def verdict(status: str) -> Verdict:
    return TRUSTED if status == "ok" else ABSENT if status == "absent" else Verdict(status)


def subject(sensor: str) -> str:
    """As an alert remembers it."""
    return _NAMES[sensor]
