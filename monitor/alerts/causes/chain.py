"""Chain that runs, slips or parts, and loads on the gear."""

from monitor.alerts.wording import Cause


class TooMuchWay(Cause, frozen=True):
    words = "Ship's speed is {speed_knots}. The anchor can stop her only below {limit_knots}."
    speed_knots: float
    limit_knots: float


class RunningFast(Cause, frozen=True):
    words = "Chain is running out at {speed_m_s}. The limit is {limit_m_s}."
    speed_m_s: float
    limit_m_s: float


class BrakeNotStopping(Cause, frozen=True):
    words = "The brake has been on for {braked_s}. Chain is still running out at {speed_m_s}."
    braked_s: float
    speed_m_s: float


class RunningFar(Cause, frozen=True):
    words = "{run_chain_m} of chain has run out without a stop. The limit is {limit_chain_m}."
    run_chain_m: float
    limit_chain_m: float


class BitterEndSoon(Cause, frozen=True):
    words = "Bitter end in {left_s}. Chain is going out. Chain left: {left_chain_m}."
    left_s: float
    left_chain_m: float


class LittleChainLeft(Cause, frozen=True):
    words = "Chain left before the bitter end: {left_chain_m}. The limit is {limit_chain_m}."
    left_chain_m: float
    limit_chain_m: float


class AllChainOut(Cause, frozen=True):
    words = "All the chain is out. The bitter end has the load, or is broken."


class LoadCollapsed(Cause, frozen=True):
    words = "Tension fell suddenly from {before_kn} to {tension_kn}. It has stayed low."
    before_kn: float
    tension_kn: float


class Slipped(Cause, frozen=True):
    words = "{slipped_m:1} of chain has gone out. The chain should be held."
    slipped_m: float


class CreptOut(Cause, frozen=True):
    words = "The housed anchor has slipped out {slipped_m:1}."
    slipped_m: float


class BrakeLoad(Cause, frozen=True):
    words = "Peak load on the brake is {load_kn}. That is {percent} of its limit, {limit_kn}."
    load_kn: float
    percent: float
    limit_kn: float


class StopperLoad(Cause, frozen=True):
    words = "Peak load on the stopper is {load_kn}. That is {percent} of its limit, {limit_kn}."
    load_kn: float
    percent: float
    limit_kn: float


class ChainLoad(Cause, frozen=True):
    words = "Peak tension is {load_kn}. That is {percent} of the proof load, {limit_kn}."
    load_kn: float
    percent: float
    limit_kn: float


class BitterEndAtRisk(Cause, frozen=True):
    words = "Peak tension is {load_kn}. If the brake fails, the bitter end can break at {limit_kn}."
    load_kn: float
    limit_kn: float


class BitterEndExposed(Cause, frozen=True):
    words = (
        "Peak tension is {load_kn}. The chain is running or nearly all out. "
        "The bitter end can break at {limit_kn}."
    )
    load_kn: float
    limit_kn: float


class RunningInGear(Cause, frozen=True):
    words = "Chain is running out at {speed_m_s} with the windlass in gear."
    advice = "Clear the forecastle. Stop the ship. Keep clear of the windlass motor."
    speed_m_s: float
