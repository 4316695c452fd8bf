// The status line, the most urgent alert, and the list of them all.

import { html, show } from "/web/dom.js";
import { symbol } from "/web/symbols.js";
import { formFor } from "./dialogs/forms.js";
import { officer } from "./officer.js";
import { view } from "./view.js";
import { alertText, capital, clock, duration, worded } from "./words.js";

const STATES = { silenced: "Silenced", acknowledged: "Acknowledged", rectified: "Ended" };

const isCalling = ({ state }) => state === "unacknowledged" || state === "silenced";
export const isWaiting = (alert) => isCalling(alert) || alert.state === "rectified";
export const stands = ({ state }) => state !== "rectified";

/** One that calls for an answer comes before a graver one that has had it, and cautions last. */
const place = (alert) => (isCalling(alert) ? 0 : alert.priority === "caution" ? 2 : 1);
const byUrgency = (alerts) => [...alerts].sort((a, b) => place(a) - place(b));
export const mostUrgent = (alerts) => byUrgency(alerts)[0];

export const alertName = (alert) =>
  alert.anchor ? `${alert.title} · ${capital(alert.anchor)}` : alert.title;

const sign = (alert) =>
  html("span", { class: isWaiting(alert) && "flashing" }, symbol(alert.priority, alert.state));

export function drawBanner(crew) {
  const { status } = view;
  const urgent = mostUrgent(view.alerts);
  const statusBox = document.getElementById("status");
  statusBox.className = status.priority ?? (status.assured ? "assured" : "");
  show(
    statusBox,
    html("h1", {}, html("span", { class: status.headline.length > 12 && "long" }, status.headline)),
    html("p", { "aria-hidden": true }, worded(status.parts, status.detail)),
  );

  const urgentBox = document.getElementById("urgent");
  urgentBox.className = urgent ? `${urgent.priority} ${urgent.state}` : "none";
  show(
    urgentBox,
    urgent
      ? [
          sign(urgent),
          html(
            "div",
            {},
            html(
              "h2",
              {},
              html("span", { role: "alert" }, alertName(urgent)),
              " ",
              html("small", {}, standing(urgent)),
            ),
            stands(urgent) && html("p", { class: "advice" }, sentences(urgent.advice)),
            html("p", { class: "measured" }, alertText(urgent)),
          ),
          formButton(crew, urgent),
        ]
      : html("p", {}, "No alerts"),
  );
  show(document.getElementById("answers"), answers(crew, urgent));
}

/** For an alert that asks the crew for an entry. */
function formButton(crew, alert) {
  const form = stands(alert) && formFor(alert);
  const onclick = () => crew.enter(form, alert.anchor);
  return form && html("button", { class: "enter", "data-key": alert.id, onclick }, form.title);
}

/** So that a line breaks between two orders, not inside one. */
const sentences = (text) =>
  text.split(/(?<=\.) /).map((sentence) => [html("span", {}, sentence), " "]);

const aOrAn = (priority) => `${priority === "alarm" ? "an" : "a"} ${priority}`;

/** The age is that of the present priority: an alarm is not as old as the warning before it. */
function standing(alert) {
  const priority = capital(alert.priority);
  if (!alert.raised_at) return `${priority}.`;
  if (!stands(alert)) return `${priority} ended. Not acknowledged.`;
  const age = (seconds) => duration(Math.max(0, Date.parse(view.state.time) / 1000 - seconds));
  const { since, was } = view.at_priority[alert.id];
  return [
    since
      ? `${priority} for ${age(since)}.`
      : `${priority}. Began ${age(Date.parse(alert.raised_at) / 1000)} ago.`,
    alert.escalated ? "It was a warning that nobody acknowledged." : was && `It was ${aOrAn(was)}.`,
    STATES[alert.state] && `${STATES[alert.state]}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function answers(crew, urgent) {
  const sounding = view.alerts.some(({ state }) => state === "unacknowledged");
  return [
    html(
      "button",
      {
        class: "primary",
        "data-key": urgent?.id,
        "aria-keyshortcuts": "a",
        disabled: !urgent || !isWaiting(urgent),
        onclick: () => crew.acknowledge(urgent),
      },
      "Acknowledge",
      officer() && html("small", {}, officer()),
    ),
    html(
      "button",
      { "aria-keyshortcuts": "s", disabled: !sounding, onclick: crew.silence },
      "Silence",
    ),
  ];
}

let unfolded = null;

export function drawAlertList(crew) {
  const unfold = ({ id }) => {
    unfolded = unfolded === id ? null : id;
    drawAlertList(crew);
  };
  const row = (alert) =>
    html(
      "li",
      { class: alert.state, "data-key": alert.id },
      sign(alert),
      html(
        "button",
        {
          class: "name",
          "aria-expanded": String(alert.id === unfolded),
          onclick: () => unfold(alert),
        },
        html("b", {}, alert.title),
        html(
          "small",
          {},
          [
            alert.anchor && capital(alert.anchor),
            alert.raised_at && clock(alert.raised_at),
            STATES[alert.state],
          ]
            .filter(Boolean)
            .join(" · "),
        ),
      ),
      isWaiting(alert) &&
        html(
          "button",
          { "aria-label": `Ack ${alertName(alert)}`, onclick: () => crew.acknowledge(alert) },
          "Ack",
        ),
      alert.id === unfolded && html("p", {}, `${alertText(alert)} ${alert.advice}`),
      alert.id === unfolded && formButton(crew, alert),
    );
  show(
    document.getElementById("alerts"),
    html("h3", {}, view.alerts.length ? `Alerts: ${view.alerts.length}` : "Alerts: none"),
    html("ul", {}, byUrgency(view.alerts).map(row)),
  );
}
