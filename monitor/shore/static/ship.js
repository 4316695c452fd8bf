// One ship's panel: how she stands, her trend, her alert history and her reports.

import { get } from "/web/api.js";
import { html, show } from "/web/dom.js";
import { symbol } from "/web/symbols.js";
import { drawTrend } from "/web/trend.js";
import { recall, remember } from "./address.js";
import { withEarlier, withLatest } from "./changes.js";
import { entry } from "./entries.js";
import { showRecordOf } from "./record.js";
import { age, isUnheard, looks, margin, position, spaced, stamp, statusLabel } from "./words.js";

const SPANS_H = { "15 min": 0.25, "1 h": 1, "6 h": 6, "24 h": 24, "7 d": 168 };
const REFRESH_MS = 5000;
const PATIENCE_MS = 60_000;
const [BEFORE_ALARM_S, AFTER_ALARM_S] = [3600, 1800];

const part = (name) => document.getElementById(name);
let ship = null;
let hours = Object.values(SPANS_H).find((span) => span === Number(recall("hours"))) ?? 1;
let past = null; // Her history as last given, with `refusal` if asking again has failed.
let changes = null;
let asking = { query: null, at: 0 };

export function drawShip(chosen) {
  if (chosen?.id !== ship?.id) [past, changes] = [null, null];
  ship = chosen;
  showRecordOf(ship?.id);
  part("ship").hidden = !ship;
  if (!ship) {
    asking = { query: null, at: 0 };
    return;
  }
  draw();
  ask();
}

async function ask() {
  const query = new URLSearchParams({ ship: ship.id, hours }).toString();
  if (query === asking.query && performance.now() - asking.at < REFRESH_MS) return;
  const mine = (asking = { query, at: Infinity });
  const answer = await get(`/api/history?${query}`, PATIENCE_MS).catch((error) => ({ refusal: error.message }));
  if (asking !== mine) return;
  [past, asking.at] = [answer.refusal ? { ...past, ...answer } : answer, performance.now()];
  if (!answer.refusal) changes = withLatest(changes, answer);
  draw();
}

async function askEarlier() {
  const [{ id }, before] = [ship, String(changes.earlier)];
  const page = await get(`/api/history?${new URLSearchParams({ ship: id, before })}`).catch((error) => ({ refusal: error.message }));
  if (ship?.id !== id || String(changes?.earlier) !== before) return;
  if (page.refusal) past = { ...past, ...page };
  else changes = withEarlier(changes, page);
  draw();
}

function draw() {
  if (!ship) return;
  part("ship").className = looks(ship);
  show(
    part("ship-head"),
    html("h2", {}, html("bdi", {}, ship.name), " ", html("bdi", { class: "dim" }, ship.id)),
    statusLabel(ship),
    html("a", { class: "button", href: "#" }, "Close"),
  );
  show(part("ship-now"), notices(), figures(), ship.alerts.map(openAlert), past?.orders && html("div", { class: "open orders" }, entry(past.orders.action)));
  show(
    part("ship-spans"),
    Object.entries(SPANS_H).map(([label, span]) =>
      html("button", { "aria-pressed": String(span === hours), onclick: () => choose(span) }, label)),
    past?.to > 0 && reportLink(past.from, past.to, "Report", "button"),
  );
  drawTrends();
  const told = (changes?.list ?? []).map((each) => (each.action ? crewEntry(each) : change(each)));
  show(part("ship-events"), told.length ? told : changes && html("p", { class: "dim" }, "None."));
  show(part("ship-earlier"), told.length > 0 && [
    html("p", { class: "dim" }, `Shown back to ${stamp(changes.list.at(-1).time)}. `, changes.earlier === null && "earlier" in past && "The shore has nothing earlier."),
    changes.earlier && html("button", { onclick: askEarlier }, "Show earlier"),
  ]);
}

function choose(span) {
  hours = span;
  remember("hours", span);
  drawShip(ship);
}

function notices() {
  const notice = (text) => html("p", { class: "refusal" }, text);
  return [
    isUnheard(ship) && notice(`No report for ${age(ship.age_s)}. What follows is how she stood then.`),
    ship.refused && notice(`A message of hers was refused: ${ship.refused}`),
    past?.refusal && notice(past.anchors ? `${past.refusal} Her trend and history are as they were last read.` : past.refusal),
    ship.drill && notice(`She is in a drill: ${spaced(ship.drill)}.`),
  ];
}

function figures() {
  const figure = (label, value) => html("div", {}, html("dt", {}, label), html("dd", {}, value));
  const whole = (value, unit) => (value == null ? "–" : `${Math.round(value)} ${unit}`);
  return html(
    "dl",
    {},
    figure("Nearest limit", margin(ship)),
    past?.summary?.status && figure("Her watch says", past.summary.status),
    figure("Position", position(ship.lat, ship.lon)),
    figure("Wind", whole(ship.wind_kn, "kn")),
    figure("Depth", whole(past?.summary?.depth_m, "m")),
    ship.detectable_drag_m != null && figure("Detectable drag", whole(ship.detectable_drag_m, "m")),
    figure("Report", `${age(ship.age_s)} ago`),
  );
}

function openAlert(alert) {
  const told = past?.events?.find((event) => event.alert.alert === alert.alert && event.alert.anchor === alert.anchor);
  return html(
    "div",
    { class: `open ${alert.priority}` },
    symbol(alert.priority, alert.state),
    html("div", {}, html("b", {}, titled(alert)), html("span", { class: "dim" }, ` ${alert.state}, raised ${stamp(alert.raised_at)}`),
      html("div", {}, alert.text || told?.alert.text)),
  );
}

const titled = ({ title, anchor }) => (anchor ? `${title} · ${anchor}` : title);

function drawTrends() {
  const loaded = Object.entries(past?.anchors ?? {}).filter(([, { points }]) => points.some(({ high }) => high != null));
  const boxes = part("ship-trends");
  const names = JSON.stringify([ship.id, loaded.map(([name]) => name), Boolean(past?.anchors)]);
  if (boxes.dataset.names !== names) {
    boxes.dataset.names = names;
    boxes.replaceChildren(...loaded.map(() => html("div", {}, html("h3"), html("div", { class: "trend-box" }))));
    if (past?.anchors && !loaded.length) boxes.append(html("p", { class: "empty" }, "No load on any chain in this span."));
  }
  loaded.forEach(([name, { points, limits }], index) => {
    const [heading, box] = boxes.children[index].children;
    const now = past.summary?.anchors[name];
    const chain = now?.chain_out_m == null ? "" : `, ${Math.round(now.chain_out_m)} m out`;
    show(heading, `Tension, ${name}`, now && html("span", { class: "dim" }, ` · ${spaced(now.phase)}${chain}`));
    const marks = changes.list
      .filter(({ event, alert }) => event === "raised" && alert.priority !== "caution" && (alert.anchor ?? name) === name)
      .map(({ time, alert }) => ({ time: Date.parse(time) / 1000, priority: alert.priority, title: alert.title }))
      .reverse();
    const gap = 2.5 * past.step_s;
    drawTrend(box, { from: past.from, to: past.to, points, gap, unit: "kN", limitLabel: "Holding", limits, marks });
  });
}

function change({ time, event, alert, by, officer }) {
  const seconds = Date.parse(time) / 1000;
  const isAlarm = event === "raised" && alert.priority === "alarm";
  return html(
    "div",
    { class: "change" },
    html("time", { class: "dim" }, stamp(time)),
    symbol(alert.priority, event === "cleared" ? "rectified" : event),
    html("div", {}, titled(alert), ` ${event}`, by && ` by ${officer ?? by}`, event === "raised" && html("div", { class: "dim" }, alert.text)),
    isAlarm && reportLink(seconds - BEFORE_ALARM_S, seconds + AFTER_ALARM_S, "Report"),
  );
}

const crewEntry = ({ time, action }) => html("div", { class: "change" }, html("time", { class: "dim" }, stamp(time)), entry(action));

function reportLink(from, to, label, look) {
  const iso = (seconds) => new Date(Math.max(0, seconds) * 1000).toISOString();
  const query = new URLSearchParams({ ship: ship.id, from: iso(from), to: iso(to) });
  return html("a", { class: look, href: `/api/report?${query}`, target: "_blank" }, label);
}

new ResizeObserver(draw).observe(part("ship-trends"));
