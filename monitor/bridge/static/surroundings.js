// Other ships and hazards on the plan view, to scale. They change slowly, so they are asked for
// every few seconds, and do not come with each frame.

import { get } from "/web/api.js";
import { svg, through } from "/web/dom.js";
import { offset, toward } from "./geo.js";

const ASK_EVERY_MS = 3000;
const OLD_AFTER_MS = 20_000;
const WIDE_M = 2400;
const DRIFT_SHOWN_S = 600;
const KNOT_M_S = 1852 / 3600;
const MOST_NAMED = 8;

let known = { neighbours: [], hazards: [], marks: [], dangers: [] };
let [askedAt, answeredAt] = [-Infinity, -Infinity];
let wide = false;

/** The latest that is known. Looking at it is what keeps it fresh. */
export function surroundings() {
  if (performance.now() - askedAt > ASK_EVERY_MS) {
    askedAt = performance.now();
    get("/api/surroundings").then(
      (answer) => ([known, answeredAt] = [answer, performance.now()]),
      () => {}, // The picture then says that it is old.
    );
  }
  return known;
}

const threat = (ship) => (ship.approach ? "warning" : ship.overlap_m ? "caution" : "");

/** How far the picture must reach, to hold whatever an alert speaks of. */
export function surroundingsRangeM(origin, [east, north]) {
  const { neighbours, dangers } = surroundings();
  const away = (place) => {
    const [x, y] = offset(origin, ...place);
    return Math.hypot(x - east, y - north);
  };
  const needed = [
    ...neighbours.filter(threat).map((ship) => away(ship.place) + (ship.hull?.[0] ?? 50)),
    ...dangers.map((place) => 1.3 * away(place)),
  ];
  return wide ? WIDE_M : Math.min(Math.max(0, ...needed), WIDE_M);
}

/** `at` turns metres from `origin` into the picture's pixels, and `hull` is a ship's outline. */
export function drawSurroundings(picture) {
  const { circle, neighbours, neighbours_old, hazards, marks, hazards_left_out } = surroundings();
  const { origin, at, scale, em, width } = picture;
  const all = [...marks, ...hazards];
  if (!neighbours.length && !all.length && !wide) return svg("g");
  const isOld = neighbours_old || performance.now() - answeredAt > OLD_AFTER_MS;
  const label = labeller(picture);
  const ships = neighbours.map((ship, index) => neighbour(ship, picture, index < MOST_NAMED && label));
  const [cx, cy] = circle ? at(offset(origin, ...circle[0])) : [];
  return svg(
    "g",
    { class: "surroundings" },
    circle && svg("circle", { class: "ours", cx, cy, r: circle[1] * scale }),
    all.map((each) => hazard(each, picture, label)),
    svg("g", { class: isOld && "stale" }, ships),
    [isOld && neighbours.length > 0 && "Ship positions are old", hazards_left_out > 0 && "Far hazards left out"]
      .filter(Boolean)
      .map((words, index) =>
        svg("text", { class: "halo end", x: width - 0.7 * em, y: (5.6 + 1.2 * index) * em }, words),
      ),
    rangeButton(width - 5.7 * em, 2 * em, em),
  );
}

function rangeButton(x, y, em) {
  const press = () => (wide = !wide);
  const onkeydown = ({ key }) => key === "Enter" && press();
  return svg(
    "g",
    { class: "range", "data-key": "range", role: "button", tabindex: 0, onclick: press, onkeydown },
    svg("rect", { x, y, width: 5 * em, height: 2.3 * em, rx: 0.25 * em }),
    svg("text", { x: x + 2.5 * em, y: y + 1.5 * em }, wide ? "Closer" : "Wider"),
  );
}

/** Gives a function that writes at the first of some points that is in sight and still free. */
function labeller({ width, height, em }) {
  const taken = [];
  return (points, words) => {
    const half = 0.28 * em * words.length;
    const inward = ([x, y]) => [Math.min(Math.max(x, half), width - half), y - 0.7 * em];
    const isFree = ([x, y]) =>
      taken.every((other) => Math.abs(x - other.x) > half + other.half || Math.abs(y - other.y) > em);
    const [x, y] =
      points
        .filter(([x, y]) => x > 0 && x < width && y > 3 * em && y < height - 2.5 * em)
        .map(inward)
        .find(isFree) ?? [];
    if (x === undefined) return null;
    taken.push({ x, y, half });
    return svg("text", { class: "name halo", x, y }, words);
  };
}

function neighbour(ship, { origin, at, scale, em, hull: outline }, label) {
  const { hull, heading_deg: heading, circle, drift } = ship;
  const antenna = offset(origin, ...ship.place);
  const ring = (kind, place, r) => svg("circle", { class: kind, cx: at(place)[0], cy: at(place)[1], r });
  const name = `${ship.name || `MMSI ${ship.mmsi}`}${ship.lost ? " (lost)" : ""}`;
  let body = ring("body", antenna, 0.3 * em);
  let edge = [at(antenna)];
  if (hull && heading != null && hull[0] * scale > 0.6 * em) {
    const [lengthM, beamM, toBowM, toPortM] = hull;
    const bow = toward(antenna, heading, toBowM, (beamM ?? 0) / 2 - toPortM);
    const corner = ([aft, out]) => at(toward(bow, heading, -aft * lengthM, out * (beamM ?? lengthM / 6)));
    edge = outline.map(corner);
    body = svg("path", { class: "body", d: `${through(edge)}Z` });
  }
  const [x, ys] = [at(antenna)[0], edge.map(([, y]) => y)];
  const [above, below] = [Math.min(...ys), Math.max(...ys) + 1.9 * em];
  const driftsTo = drift && toward(antenna, drift[0], drift[1] * KNOT_M_S * DRIFT_SHOWN_S);
  return svg(
    "g",
    { class: `neighbour ${ship.lost ? "lost" : ""}`, "data-threat": threat(ship) || null },
    circle && ring("berth", offset(origin, ...circle[0]), circle[1] * scale),
    drift && svg("path", { class: "drift", d: through([at(antenna), at(driftsTo)]) }),
    body,
    label && label([above, below].map((y) => [x, y]), name),
  );
}

function hazard({ kind, name, lines, areas, radius_m: radiusM }, { origin, at, scale, width, height }, label) {
  const pixels = (line) => line.map((place) => at(offset(origin, ...place)));
  const [open, closed] = [lines.map(pixels), areas.flat().map(pixels)];
  // A point is drawn as a line of no length, whose round ends make a disc.
  const d = [...open.map((line) => `${through(line)}h0`), ...closed.map((ring) => `${through(ring)}Z`)].join("");
  // Our own ship lies in the middle, and the picture's notes at its edges.
  const offBest = ([x, y]) => Math.abs(Math.hypot(x - width / 2, y - height / 2) - 0.3 * Math.min(width, height));
  const points = [...open, ...closed].flatMap(alongIt).sort((a, b) => offBest(a) - offBest(b));
  return svg(
    "g",
    { class: "hazard", "data-kind": kind },
    svg("path", { class: "extent", d, "stroke-width": 2 * radiusM * scale }),
    svg("path", { class: closed.length ? "area" : open[0].length > 1 ? "line" : "point", d }),
    label(points, name ? `${name} (${kind})` : kind),
  );
}

/** Points close enough together that a straight cable across the picture has one in sight. */
const alongIt = (line) =>
  line.flatMap(([x, y], index) => {
    const [toX, toY] = line[index + 1] ?? [x, y];
    const steps = Math.min(Math.ceil(Math.hypot(toX - x, toY - y) / 60), 200) || 1;
    return Array.from({ length: steps }, (_, step) => [
      x + ((toX - x) * step) / steps,
      y + ((toY - y) * step) / steps,
    ]);
  });
