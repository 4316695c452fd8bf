// The state of each sensor, and the checks that are off for want of one.

import { html, show } from "/web/dom.js";
import { anchorsShown } from "../anchors.js";
import { view } from "../view.js";
import { capital, spaced } from "../words.js";
import { table } from "./dialog.js";
import { depthReading } from "./readings.js";

const WORDS = { ok: "working", measured: "working", absent: "no data", stale: "old data" };
const UNREMARKABLE = ["ok", "measured", "absent", "typed", "estimated"];

/** A sensor that the watch has no cross-check for is told by its own state. */
function verdict(state = "absent", witness) {
  const failed = !UNREMARKABLE.includes(state);
  if (!witness) return [WORDS[state] ?? spaced(state), failed];
  return [witness.trust, witness.trust === "doubted" || (witness.trust === "absent" && failed)];
}

const named = (sensors, trust) => Object.keys({ ...sensors, ...trust });

const states = (heading, sensors, trust) =>
  table(
    [heading, ""],
    named(sensors, trust).map((name) => {
      const [word, remarkable] = verdict(sensors[name], trust[name]);
      return [
        [
          capital(spaced(name)),
          html("small", {}, trust[name]?.reason),
          name === "depth" && sensors.depth === "typed" && html("small", {}, depthReading()),
        ],
        html("span", { class: remarkable ? "tag stale" : word }, word),
      ];
    }),
  );

/** Each sensor that is doubted or has stopped, and why. */
export function doubts() {
  const { navigation, anchors } = view.state;
  const of = (owner, sensors, trust) =>
    named(sensors, trust).flatMap((name) => {
      const [word, remarkable] = verdict(sensors[name], trust[name]);
      const sensor = capital(`${owner} ${spaced(name)}`.trim());
      return remarkable ? `${sensor}: ${word}. ${trust[name]?.reason ?? ""}`.trim() : [];
    });
  return [
    ...of("", navigation.basis, navigation.trust),
    ...Object.values(anchors).flatMap(({ anchor, sensors, trust }) => of(anchor, sensors, trust)),
  ];
}

const checksOff = () =>
  anchorsShown().flatMap(({ anchor, checks_off: off }) =>
    Object.entries(off).map(([alert, why]) => [view.ship.titles[alert], capital(anchor), why]),
  );

function open(content) {
  const redraw = () => {
    const { navigation, anchors } = view.state;
    const off = checksOff();
    show(
      content,
      html(
        "div",
        { class: "columns" },
        states("Navigation", navigation.basis, navigation.trust),
        Object.values(anchors).map(({ anchor, sensors, trust }) =>
          states(capital(anchor), sensors, trust),
        ),
      ),
      html("h3", {}, off.length ? "Checks that are off" : "Every check is on"),
      off.length > 0 && table(["Check", "Anchor", "It needs"], off),
    );
  };
  redraw();
  return redraw;
}

function label() {
  if (doubts().length) return `Sensors · ${doubts().length} in doubt`;
  const { size } = new Set(checksOff().map(([check]) => check));
  return size ? `Sensors · ${size} check${size > 1 ? "s" : ""} off` : "Sensors";
}

export const sensors = { key: "n", title: "Sensors and checks", label, open };
