// How a ship's figures are put, in the list and in her own panel.

import { html, svg } from "/web/dom.js";
import { symbol } from "/web/symbols.js";

/** In the order of the tally. */
export const STATUSES = {
  alarm: "Alarm",
  silent: "Silent",
  unwatched: "Unwatched",
  warning: "Warning",
  caution: "Caution",
  at_anchor: "At anchor",
  at_sea: "At sea",
};

const SIGNS = {
  silent: "M12 2 22 12 12 22 2 12ZM8 12h8",
  unwatched: "M12 2 22 12 12 22 2 12ZM9 9l6 6m0-6-6 6",
  at_anchor: "M12 3v18M8 7h8M4 14c1 4 4 7 8 7s7-3 8-7",
  at_sea: "M12 3 19 21 12 17 5 21Z",
};

export const isUnheard = (ship) => ship.status !== ship.last_status;

export const sign = (status) =>
  status in SIGNS
    ? svg("svg", { class: "symbol plain", viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: SIGNS[status] }))
    : symbol(status, "");

/** A ship that is not heard keeps the red of her last alarm. */
const isUnheardInAlarm = (ship) => isUnheard(ship) && ship.last_status === "alarm";

export const looks = (ship) => (isUnheardInAlarm(ship) ? `${ship.status} alarm` : ship.status);

export const statusLabel = (ship) =>
  html("span", { class: "status" }, sign(isUnheardInAlarm(ship) ? "alarm" : ship.status),
    html("span", {}, isUnheardInAlarm(ship) && html("small", {}, "In alarm, "), STATUSES[ship.status]));

export const spaced = (word) => word.replaceAll("_", " ");

export function age(seconds) {
  if (seconds < 100) return `${Math.round(seconds)} s`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} d`;
}

export const stamp = (time) => `${time.slice(0, 10)} ${time.slice(11, 19)}`;

export function position(lat, lon) {
  const part = (value, sides, width) => {
    const hundredths = Math.round(Math.abs(value) * 6000);
    const degrees = String(Math.floor(hundredths / 6000)).padStart(width, "0");
    return `${degrees}°${((hundredths % 6000) / 100).toFixed(2).padStart(5, "0")}′${sides[+(value < 0)]}`;
  };
  return lat == null || lon == null ? "No position" : `${part(lat, "NS", 2)} ${part(lon, "EW", 3)}`;
}

/** The bar is what is used of the nearest limit; the figure is what is left. "11 % holding" would read as safe. */
export function margin(ship) {
  if (ship.margin == null) {
    const [atAnchor, atSea] = isUnheard(ship) ? ["Unknown", "Unknown; was at sea"] : ["No load figure", "Not at anchor"];
    return html("span", { class: "margin dim" }, ship.at_anchor ? atAnchor : atSea);
  }
  const share = `${Math.round(100 - ship.margin * 100)} %`;
  return html(
    "span",
    { class: "margin" },
    svg(
      "svg",
      { class: ship.estimated ? "bar estimated" : "bar", viewBox: "0 0 100 10", preserveAspectRatio: "none" },
      svg("rect", { class: "track", width: 100, height: 10 }),
      svg("rect", { class: "used", width: Math.min(100, Math.max(0, 100 - ship.margin * 100)), height: 10 }),
    ),
    html("b", {}, share),
    html("span", { class: "dim" }, "of ", spaced(ship.limit ?? ""), ship.estimated && ", est."),
  );
}
