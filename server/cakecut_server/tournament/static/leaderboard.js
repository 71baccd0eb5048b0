// The live leaderboard. Anyone with its link may watch; the host also gets the controls.

import { poll } from "../../pages/static/api.js";
import { card, field, fill, h, main, pageHead, pill, region, svg } from "../../pages/static/dom.js";
import { connectionPill } from "../../pages/static/socket.js";
import { listed, plural } from "../../pages/static/words.js";
import { hostPanel } from "./controls.js";
import { gamesPlayed, refusal, statusPill } from "./shared.js";

/** @typedef {import("./shared.js").Summary} Summary */
/** @typedef {Summary & {host: boolean, verdict: ?string, reading: string, tables: any[]}} Board */

const address = location.pathname;

/**
 * Build what the server laid out as `[tag, attributes, ...children]`. Text stays text.
 * @param {any} node
 * @returns {Element | string}
 */
function build(node, drawing = false) {
  if (typeof node === "string") return node;
  const [tag, attributes, ...children] = node;
  const inside = drawing || tag === "svg";
  const parts = children.map((/** @type {any} */ child) => build(child, inside));
  return inside ? svg(tag, attributes, parts) : h(tag, attributes, parts);
}

/** @param {Summary["entrants"]} entrants */
function lobby(entrants) {
  const remote = entrants.filter(({ kind }) => kind === "remote");
  const here = remote.filter(({ connected }) => connected).length;
  const names = remote.map(({ name, connected }) =>
    h("li", null, h("bdi", null, name), connected ? pill("here", "good") : pill("not yet")),
  );
  return card(
    `${here} of ${plural(remote.length, "remote bot")} connected`,
    h("p", { class: "muted" }, "The games begin when all are here, or when the host says so."),
    h("ul", { class: "plain lobby" }, names),
  );
}

function replayForm() {
  const number = h("input", { type: "number", min: 1, value: 1, required: true });
  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    location.assign(`${address}/games/${number.valueAsNumber}`);
  }
  return h(
    "form",
    { class: "row pick", onsubmit },
    field("Game", number),
    h("button", null, "Replay"),
  );
}

const title = h("h1");
const status = region(h("div", { class: "row", role: "status" }), ({ state, now }) =>
  state === "online" ? statusPill(now) : connectionPill(state),
);
const count = h("p", { class: "muted num" });
const bar = h("progress", { "aria-label": "Games played" });
const waiting = region(h("div", { class: "stack" }), (entrants) => entrants && lobby(entrants));
const away = h("p", { class: "notice warn", hidden: true });
const lead = h("p", { class: "lead" });
const tables = region(h("div", { class: "columns" }), (/** @type {any[]} */ parts) =>
  parts.map((part) => h("div", { class: "card" }, build(part))),
);
const reading = h("p", { class: "small muted" });
const links = h(
  "div",
  { class: "row spread", hidden: true },
  h("a", { class: "button primary", href: `${address}/report` }, "Full report"),
  replayForm(),
);
const panel = hostPanel(`/api${address}`);

/** @param {Board} board */
function show(board) {
  const inLobby = board.status === "waiting" && board.entrants.some((e) => e.kind === "remote");
  document.title = `${board.title} · cakecut`;
  title.textContent = board.title;
  status.update({ state: "online", now: board.status });
  count.textContent = `${plural(board.entrants.length, "bot")} · ${gamesPlayed(board)}`;
  Object.assign(bar, {
    max: board.total,
    value: board.played,
    hidden: board.played >= board.total,
  });
  waiting.update(inLobby && board.entrants);
  waiting.element.hidden = !inLobby;
  const missing = board.entrants.filter(({ connected }) => !connected).map(({ name }) => name);
  away.textContent = `Not connected: ${listed(missing, 8)}.`;
  away.hidden = !(board.status === "running" && missing.length);
  lead.textContent = board.verdict ?? "The standings appear after the first round.";
  lead.hidden = inLobby && !board.verdict;
  // A reader who has tabbed to a table stays there when it is rebuilt.
  const focused = [...tables.element.querySelectorAll(".scroll")].findIndex((e) =>
    e.matches(":focus"),
  );
  tables.update(board.tables);
  const again = tables.element.querySelectorAll(".scroll")[focused];
  if (again instanceof HTMLElement) again.focus({ preventScroll: true });
  reading.textContent = board.reading ?? "";
  tables.element.hidden = reading.hidden = !board.tables.length;
  links.hidden = !(board.tables.length && (board.host || board.status === "finished"));
  if (board.host) panel.refresh(board.status);
  // The result stays on the projector when the server goes.
  if (board.status === "finished") stop();
}

main().classList.add("report", "leaderboard");
fill(
  main(),
  pageHead(h("div", { class: "row" }, title, status.element), count),
  bar,
  waiting.element,
  away,
  lead,
  tables.element,
  reading,
  links,
  panel.element,
);
const stop = poll(`/api${address}/board`, show, (state, error) => {
  if (state === "refused") fill(main(), refusal("No leaderboard here", error));
  else if (state !== "online") status.update({ state });
});
