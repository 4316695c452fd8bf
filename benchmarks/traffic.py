"""`anchorage` on a generated national feed, beside pyais alone; and the cost of a crowded roads."""

import sys
from datetime import UTC, datetime

from benchmarks import crowd
from benchmarks.ais_feed import ais_feed
from benchmarks.measuring import CHAINWATCH, Row, cost_of, seconds_for
from edge.nmea.sentence import checksum

SHIPS = 2000
MINUTES = 70
"""Each ship's last hour is kept, so memory is level only after that."""
START = 1_750_000_000
ONLY_PYAIS = """
import sys
from pyais import FileReaderStream

with FileReaderStream(sys.argv[1]) as stream:
    for sentence in stream:
        sentence.decode()
"""


def measure(folder, ships=SHIPS, minutes=MINUTES):
    sentences = list(ais_feed(ships, minutes, spread_deg=2))
    short, long = folder / "short.nmea", folder / "long.nmea"
    _write(short, sentences, minutes, repeats=1)
    _write(long, sentences, minutes, repeats=4)
    commands = ((*CHAINWATCH, "anchorage", "--json"), (sys.executable, "-c", ONLY_PYAIS))
    ours, theirs = (min(seconds_for(*command, long) for _ in range(2)) for command in commands)
    count = 4 * len(sentences)
    rates = f"{count / ours:,.0f} a second", f"pyais {count / theirs:,.0f}", f"{theirs / ours:.2f}×"
    work = f"National AIS feed, {count:,} sentences"
    yield Row(work, *rates, "at least 0.5×", ours <= 2 * theirs)
    small, large = (cost_of(*commands[0], file).peak_mb for file in (short, long))
    sizes = f"{large:.0f} MB", f"a quarter of it {small:.0f} MB", f"{large / small:.2f}×"
    yield Row("Memory for that feed", *sizes, "at most 1.05×", large <= 1.05 * small)
    yield from crowd.measure(folder, ships)


def _write(path, sentences, minutes, repeats):
    """As the Danish feed has it: a Gatehouse line with the time before each message."""
    with path.open("w") as file:
        for repeat in range(repeats):
            for number, (second, sentence) in enumerate(sentences):
                if not sentence.startswith("!AIVDM,2,2"):
                    at = datetime.fromtimestamp(START + repeat * minutes * 60 + second, UTC)
                    fields = ",".join(map(str, at.timetuple()[:6]))
                    body = f"PGHP,1,{fields},{number % 1000},219,,2190047,1,{sentence[-2:]}"
                    file.write(f"${body}*{checksum(body)}\n")
                file.write(f"{sentence}\n")
