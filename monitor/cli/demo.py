from pathlib import Path
from typing import Annotated

import typer


def command(
    scenario: Annotated[str, typer.Option(help="The scenario to run; see --list.")] = "gale",
    vessel: Annotated[
        Path | None, typer.Option(help="A vessel file, to simulate your own ship.")
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="SENSOR", help="Leave out a sensor, or all on the `windlass`."),
    ] = None,
    speed: Annotated[
        float | None,
        typer.Option(help="Run this many times faster. Each scenario has a default."),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=65535,
            help="The page's port; 0 takes a free one.",
            show_default="8080, if it is free",
        ),
    ] = None,
    alert_port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="A TCP port for the alert sentences.")
    ] = None,
    fleet: Annotated[
        int | None, typer.Option(help="Run this many ships, with the shore's page on --port.")
    ] = None,
    data_dir: Annotated[
        Path | None,
        typer.Option(help="Keep the record here. A second run continues the scenario."),
    ] = None,
    list_scenarios: Annotated[bool, typer.Option("--list", help="List the scenarios.")] = False,
) -> None:
    """Run a simulated ship through the real edge daemon, broker and monitor."""
    from monitor.simulator import drill, load_scenario, scenario_names

    if list_scenarios:
        for name in scenario_names():
            print(f"{name:21} {load_scenario(name).story}")
        return

    from edge.common.process import run_service
    from monitor.simulator.demo.stage import Options, serve_demo
    from monitor.vessel import load_vessel

    story, ship = drill.without(load_scenario(scenario), without or []), None
    if vessel:
        ship = load_vessel(vessel)
        story = drill.on_ship(story, ship)
    run_service(serve_demo(Options(story, ship, speed, port, alert_port, fleet, data_dir)))
