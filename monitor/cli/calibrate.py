"""`chainwatch calibrate`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from monitor.cli import _recordings as flags


@flags.reads_recordings
def command(
    context: typer.Context,
    files: flags.Files = None,
    vessel: flags.VesselFile = None,
    data_dir: flags.DataDir = None,
    first: flags.From = None,
    last: flags.To = None,
    edge: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The edge file, to write out its new lines.")
    ] = None,
    held: Annotated[
        bool, typer.Option("--held", help="You know that the anchor held. Use all the record.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Find the sensors' errors from an anchoring. By default, the journal's latest is used."""
    from edge.common import tomlfile
    from edge.settings import EdgeSettings
    from monitor.calibration import advice, calibrate
    from monitor.review.anchorings import latest_anchoring
    from monitor.review.printout import print_remarks, say
    from monitor.store.journal import Journal

    wiring = tomlfile.load(edge, EdgeSettings).anchors if edge else {}
    channels = {
        name: each.model_dump(exclude_unset=True, exclude_none=True)
        for name, each in wiring.items()
    }
    since, until = flags.span(first, last)
    if data_dir and (since, until) == (None, None):
        with Journal(data_dir, salvage=True) as journal:
            if latest := latest_anchoring(journal):
                since, until = latest[0].start, latest[0].end
    with ExitStack() as cleanup:
        record = flags.open_record(context.params | {"backlog": True}, cleanup, since, until)
        findings = calibrate(record, held, since, until)
    print_remarks(record.tally)
    changes = advice.changes_for(findings, record.vessel, channels)
    if as_json:
        return say(advice.as_json(findings, changes))
    return say("\n".join(advice.as_lines(findings, changes, record.vessel)))
