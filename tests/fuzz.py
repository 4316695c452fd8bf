"""Fuzzes one of the project's own parsers: `python -m tests.fuzz NAME -max_total_time=60`.

It needs `pip install atheris`. Each target lets through any error but the parser's own refusal.
Keep each find as a test beside that parser's other tests.
"""

import random
import re
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(include=["edge", "monitor"]):
    from edge import nmea
    from edge.common.clock import iso
    from edge.common.errors import InputError
    from edge.nmea.sentence import checksum
    from monitor.bridge.panel.commands import commands_in
    from monitor.physics.geo import Place
    from monitor.recordings import Hints, Recordings
    from monitor.store import blocks
    from monitor.traffic.geojson import read_hazards
    from monitor.traffic.hazards import Hazards
    from monitor.uplink import messages, wire


def _lines(data):
    """As they are, and with the checksum that gets them past the first gate."""
    lines = nmea.LineSplitter().feed(data + b"\n") + nmea.datagram_lines(data)
    return lines + [f"{line}*{checksum(line[1:])}" for line in lines]


def sentences(data):
    decoder = nmea.Decoder()
    for line in _lines(data):
        with suppress(nmea.Damaged):
            for frame in nmea.frames(line):
                decoder.decode(frame.sentence, "feed")


def commands(data):
    for line in _lines(data):
        with suppress(nmea.Damaged):
            commands_in(line)


def frames(data):
    for read in (wire.Receipt.decode, wire.present_in):
        with suppress(wire.Unreadable):
            read(data)
    with suppress(wire.Unreadable):
        dispatch = wire.parse(data)
        records = list(map(messages.record_of, dispatch.items()))
        wire.present_in(wire.Frame(1, body=wire.pack(dispatch.present, records)).encode())


def tables(data):
    (path := folder / "table.csv").write_bytes(data)
    with suppress(InputError), ExitStack() as cleanup:
        recordings = Recordings([path], ["port"], Hints(), cleanup)
        list(recordings.inputs())
        list(recordings.tally.remarks())


def journal(data):
    try:
        inputs = blocks.decode(data)
    except Exception:  # As the journal does, which names the record as damaged.
        return
    assert all(iso(time) for time, _ in inputs)
    assert len(blocks.decode(blocks.encode(inputs))) == len(inputs)


def geojson(data):
    with suppress(InputError):
        Hazards(read_hazards(data.decode(errors="replace"), "file")).near(Place(51, 3), 1000, 200)


_KEY_OR_VALUE = re.compile(rb'-?\d[\d.e]*|"[^"]*":?|true|false|null')
_ODD_VALUES = (
    *b'0 -1 0.0005 1e15 1e308 -1e308 1e999 NaN null true "" [] {} "9999-12-31T23:59:59Z"'.split(),
    b"9" * 400,
    b'"%b"' % (b"x" * 600),
)


def _mutated(data, most, seed):
    """Half the time, one whole value is changed: few changes of bytes get past a JSON parser."""
    chance = random.Random(seed)
    values = [each for each in _KEY_OR_VALUE.finditer(data) if not each[0].endswith(b":")]
    if not values or seed % 2:
        return atheris.Mutate(data, most)
    old, new = chance.choice(values), chance.choice([*_ODD_VALUES, chance.choice(values)[0]])
    return (data[: old.start()] + new + data[old.end() :])[:most]


SEEDS = {
    sentences: b"$GPDTM,999,,0.1,N,0.2,E,0,W84\n$GPRMC,120000.00,A,5330.0,N,00500.0,E,0.1,9.0,"
    b"140325,1.0,W,A\n$GPGGA,120000,5330.0,N,00500.0,E,1,09,0.9,10,M,47,M,,\n$HEHDT,4.0,T\n"
    b"$HCHDG,4.0,1,E,2,W\n$SDDPT,22.0,0.5\n$WIMWV,10,R,20,N,A\n$GPZDA,120000,14,03,2025,,\n"
    b"$IIXDR,G,1.5,M,CHAIN\n\\c:1741989600*55\\!AIVDO,1,1,,,13u?etPv2;0n:dDPwUM1U1Cb069D,0\n",
    commands: b"$IIACN,120000.00,ABC,10001,1,A,C\n$IIACK,101\n\\d:AW0001*4A\\$IIACK,1\n",
    frames: b'{"present":{"name":"V","alerts":[],"summary":null},"inputs":[[1741989600.5,'
    b'{"kind":"windlass","anchor":"port","chain_out_m":1.5}],[1741989601,{"kind":"tick"}]],'
    b'"vessels":[{"time":"2025-03-14T22:00:00Z","text":"a"}]}',
    tables: b"time,chain_out_m,brake_load (t),brake_on\n2025-03-14T22:00:00Z,110.5,6,1\n"
    b"2025-03-14 23:00:01+01:00,111,6.5,0\n1741989602,111,,1\n",
    journal: b'{"order":[0,0],"tables":[{"same":{"kind":"windlass","anchor":"port"},'
    b'"steps":{"at":[1741989600000,500],"seq":[1,1]},"each":{"chain_out_m":[1.5,2],"time":[0,-3]}}]}',
    geojson: b'{"type":"Feature","properties":{"kind":"limit","name":"A","radius_m":5},"geometry":'
    b'{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[3,51]},'
    b'{"type":"Polygon","coordinates":[[[3,51],[3.1,51],[3,51.1],[3,51]]]}]}}',
}

if __name__ == "__main__":
    target = {each.__name__: each for each in SEEDS}[sys.argv[1]]
    with TemporaryDirectory() as name:
        folder = Path(name)
        (corpus := folder / "corpus").mkdir()
        (corpus / "seed").write_bytes(SEEDS[target])
        flags = [sys.argv[0], str(corpus), "-timeout=10", *sys.argv[2:]]
        atheris.Setup(flags, target, custom_mutator=_mutated)
        atheris.Fuzz()
