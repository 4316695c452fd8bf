// The ships by urgency. Only the rows in view exist, so ten thousand are as quick as ten.

import { html, rem, show } from "/web/dom.js";
import { symbol } from "/web/symbols.js";
import { age, isUnheard, looks, margin, statusLabel } from "./words.js";

const SPARE_ROWS = 6;
const KEPT_END = 10;
const [scroller, rows] = [document.getElementById("scroller"), document.getElementById("rows")];
let shown = { ships: [], chosen: null };

export function drawList(ships, chosen) {
  shown = { ships, chosen };
  draw();
}

export function focusRow(id) {
  const index = shown.ships.findIndex((ship) => ship.id === id);
  const link = () => [...rows.children].find(({ hash }) => hash === `#${encodeURIComponent(id)}`);
  if (index >= 0 && !link()) {
    scroller.scrollTo(0, (index * rows.offsetHeight) / shown.ships.length);
    draw();
  }
  (link() ?? document.getElementById("search")).focus();
}

export const scrollToTop = () => scroller.scrollTo(0, 0);

function draw() {
  const height = parseFloat(getComputedStyle(rows).getPropertyValue("--row")) * rem();
  rows.style.height = `${shown.ships.length * height}px`;
  const first = Math.max(0, Math.floor(scroller.scrollTop / height) - SPARE_ROWS);
  const count = Math.ceil(scroller.clientHeight / height) + 2 * SPARE_ROWS;
  const focused = rows.contains(document.activeElement) && document.activeElement.hash;
  rows.style.paddingTop = `${first * height}px`;
  show(rows, shown.ships.slice(first, first + count).map(row));
  // Rows are reused as the order changes, and the keyboard must stay with its ship.
  if (focused) [...rows.children].find((link) => link.hash === focused)?.focus({ preventScroll: true });
}

/** Sister ships differ in how their names end, so a long name is cut in the middle. */
function endsApart(name) {
  const letters = [...name];
  return letters.length <= 2 * KEPT_END ? name : [letters.slice(0, -KEPT_END), letters.slice(-KEPT_END)].map((some) => html("span", {}, some.join("")));
}

function row(ship) {
  const [first, ...more] = ship.alerts;
  return html(
    "a",
    {
      class: `row ${looks(ship)}`,
      href: `#${encodeURIComponent(ship.id)}`,
      "aria-current": ship.id === shown.chosen && "true",
    },
    statusLabel(ship),
    html("span", { class: "name" }, html("bdi", { title: ship.name }, endsApart(ship.name)), ship.drill && html("b", { class: "drill" }, "Drill")),
    margin(ship),
    html(
      "span",
      { class: "alerts" },
      first && [
        symbol(first.priority, first.state),
        html("span", {}, isUnheard(ship) ? "Last: " : first.state === "rectified" && "Ended: ", first.title),
        more.length > 0 && html("b", {}, `+${more.length}`),
      ],
    ),
    html("span", { class: "age" }, age(ship.age_s)),
  );
}

scroller.addEventListener("scroll", draw);
new ResizeObserver(draw).observe(scroller);
