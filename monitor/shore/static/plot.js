// The ships' positions on a Mercator plotting sheet.

import { rem, show, svg } from "/web/dom.js";
import { multiples } from "/web/trend.js";
import { drawCoast } from "./coast.js";
import { isUnheard } from "./words.js";

const STEPS_DEG = [1 / 600, 1 / 120, 1 / 60, 1 / 30, 1 / 12, 1 / 6, 0.5, 1, 2, 5, 10, 20, 30, 60];
const SHAPES = {
  alarm: "m0-8 8 14h-16z",
  warning: "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0",
  unheard: "m0-7 7 7-7 7-7-7z",
  caution: "m-4.5-4.5h9v9h-9z",
  at_anchor: "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
  at_sea: "m-2 0a2 2 0 1 0 4 0a2 2 0 1 0-4 0",
};
const MOST_NAMES = 14;
const REACH_PX = 16;
const LABEL_GAP_PX = 16;
const RADIANS = Math.PI / 180;

const [box, zoom] = [document.getElementById("chart"), document.getElementById("zoom")];
let shown = { ships: [], chosen: null };
let view = null; // Set once the user has moved it; until then it fits the ships.
let spots = [];

const northing = (lat) => Math.asinh(Math.tan(Math.max(-85, Math.min(85, lat)) * RADIANS)) / RADIANS;
const latitude = (north) => Math.atan(Math.sinh(north * RADIANS)) / RADIANS;
const wrapped = (degrees) => ((((degrees + 180) % 360) + 360) % 360) - 180;

export function drawPlot(ships, chosen) {
  shown = { ships: ships.filter(({ lat, lon }) => lat != null && lon != null), chosen };
  const unplaced = ships.length - shown.ships.length;
  document.getElementById("unplaced").textContent = unplaced ? `${unplaced} not shown: no position` : "";
  draw();
}

/** The sheet is cut at the widest stretch of longitude with no ship, which may not be 180°. */
function fitted() {
  if (!shown.ships.length) return { lon: 0, north: 0, scale: box.clientWidth / 360 };
  const lons = shown.ships.map(({ lon }) => lon).sort((a, b) => a - b);
  const gaps = lons.map((lon, index) => (index ? lon - lons[index - 1] : lon + 360 - lons.at(-1)));
  const widest = gaps.reduce((best, gap, index) => (gap > gaps[best] ? index : best), 0);
  const norths = shown.ships.map(({ lat }) => northing(lat)).sort((a, b) => a - b);
  const [wide, high] = [360 - gaps[widest], norths.at(-1) - norths[0]];
  return {
    lon: lons[widest] + wide / 2,
    north: norths[0] + high / 2,
    scale: 0.8 * Math.min(box.clientWidth / Math.max(wide, 0.25), box.clientHeight / Math.max(high, 0.25)),
  };
}

function draw() {
  const [width, height, em] = [box.clientWidth, box.clientHeight, rem()];
  if (!width || !height) return;
  const { lon, north, scale } = view ?? fitted();
  drawCoast({ lon, north, scale }, width, height, northing, draw);
  const y = (lat) => height / 2 - (northing(lat) - north) * scale;
  spots = shown.ships
    .map((ship) => ({ ship, x: width / 2 + wrapped(ship.lon - lon) * scale, y: y(ship.lat) }))
    .filter((spot) => spot.x > 0 && spot.x < width && spot.y > 0 && spot.y < height);
  const step = STEPS_DEG.find((degrees) => degrees * scale > 5 * em) ?? 60;
  const [east, up] = [width / 2 / scale, height / 2 / scale];
  const chosen = spots.find(({ ship }) => ship.id === shown.chosen);

  show(box, svg(
    "svg",
    { width, height, role: "img", "aria-label": `Positions of ${spots.length} ships` },
    multiples(step, lon - east, lon + east).map((value) => {
      const x = width / 2 + (value - lon) * scale;
      return [
        svg("path", { class: "grid", d: `M${x} 0V${height}` }),
        svg("text", { x: x + 4, y: height - 5 }, degrees(wrapped(value), "EW", step)),
      ];
    }),
    multiples(step, latitude(north - up), latitude(north + up)).map((value) => [
      svg("path", { class: "grid", d: `M0 ${y(value)}H${width}` }),
      y(value) < height - 1.5 * em && svg("text", { x: 4, y: y(value) - 4 }, degrees(value, "NS", step)),
    ]),
    // One path for each kind, the most urgent on top.
    Object.entries(SHAPES).reverse().map(([kind, shape]) =>
      svg("path", {
        class: `spot ${kind}`,
        d: spots.filter(({ ship }) => kindOf(ship) === kind).map(({ x, y }) => `M${x.toFixed(1)} ${y.toFixed(1)}${shape}`).join(""),
      })),
    chosen && svg("circle", { class: "chosen", cx: chosen.x, cy: chosen.y, r: 13 }),
    labels(chosen, width, em).map(({ name, x, y, anchor }) =>
      svg("text", { class: "halo label", x, y: y + 4, "text-anchor": anchor }, name)),
  ));
}

const kindOf = (ship) => (isUnheard(ship) && ship.last_status !== "alarm" ? "unheard" : ship.last_status);

/** Names for the most urgent, on whichever side has room for one. */
function labels(chosen, width, em) {
  const taken = [{ left: width - zoom.offsetWidth - em, right: width, top: 0, bottom: zoom.offsetTop + zoom.offsetHeight }];
  const isFree = (room) =>
    room.left > 0 && room.right < width &&
    taken.every((other) => room.right < other.left || room.left > other.right || room.bottom < other.top || room.top > other.bottom);
  return [...new Set([chosen, ...spots.slice(0, MOST_NAMES)])].filter(Boolean).flatMap(({ ship, x, y }) => {
    const name = ship.name.slice(0, 24);
    const [reach, top, bottom] = [LABEL_GAP_PX + 0.55 * em * name.length, y - 0.6 * em, y + 0.6 * em];
    const room = [
      { left: x, right: x + reach, top, bottom, x: x + LABEL_GAP_PX, anchor: "start" },
      { left: x - reach, right: x, top, bottom, x: x - LABEL_GAP_PX, anchor: "end" },
    ].find(isFree);
    if (room) taken.push(room);
    return room ? [{ ...room, name, y }] : [];
  });
}

function degrees(value, sides, step) {
  const tenths = Math.round(Math.abs(value) * 600);
  const minutes = step < 1 ? `${String((tenths % 600) / 10).padStart(2, "0")}′` : "";
  return `${Math.floor(tenths / 600)}°${minutes}${tenths % 108_000 ? sides[+(value < 0)] : ""}`;
}

/** Zooms about a point, given from the centre, and then slides. */
function move({ factor = 1, about = [0, 0], by = [0, 0] }) {
  const was = view ?? fitted();
  const scale = Math.max(box.clientWidth / 450, Math.min(200_000, was.scale * factor));
  const shift = (axis) => about[axis] / was.scale - (about[axis] + by[axis]) / scale;
  view = { lon: was.lon + shift(0), north: Math.max(-170, Math.min(170, was.north - shift(1))), scale };
  draw();
}

function pointOf(event) {
  const { left, top } = box.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

let drag = null;
box.addEventListener("pointerdown", (event) => {
  drag = { at: pointOf(event), moved: false };
  box.setPointerCapture(event.pointerId);
});
box.addEventListener("pointermove", (event) => {
  if (!drag || !event.buttons) return;
  const at = pointOf(event);
  const by = [at[0] - drag.at[0], at[1] - drag.at[1]];
  if (!drag.moved && Math.hypot(...by) < 5) return;
  drag = { at, moved: true };
  move({ by });
});
box.addEventListener("pointerup", (event) => {
  const [x, y] = pointOf(event);
  const distance = (spot) => Math.hypot(spot.x - x, spot.y - y);
  const [nearest] = spots.filter((spot) => distance(spot) < REACH_PX).sort((a, b) => distance(a) - distance(b));
  if (nearest && !drag?.moved) location.hash = encodeURIComponent(nearest.ship.id);
  drag = null;
});
box.addEventListener("wheel", (event) => {
  event.preventDefault();
  const [x, y] = pointOf(event);
  move({ factor: event.deltaY < 0 ? 1.4 : 1 / 1.4, about: [x - box.clientWidth / 2, y - box.clientHeight / 2] });
});
document.getElementById("zoom-in").addEventListener("click", () => move({ factor: 2 }));
document.getElementById("zoom-out").addEventListener("click", () => move({ factor: 0.5 }));
document.getElementById("zoom-fit").addEventListener("click", () => {
  view = null;
  draw();
});
new ResizeObserver(draw).observe(box);
