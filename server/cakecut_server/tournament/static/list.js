// The host's tournaments, and the form for a new one.

import { api, poll } from "../../pages/static/api.js";
import { attempt, leaveFor } from "../../pages/static/dialogs.js";
import { field, fill, h, main, region } from "../../pages/static/dom.js";
import { plural } from "../../pages/static/words.js";
import { gamesPlayed, refusal, statusPill } from "./shared.js";

/** @param {import("./shared.js").Summary[]} tournaments */
function list(tournaments) {
  if (!tournaments.length) {
    const text = "Rank the built-in strategies, or let your students' bots connect and beat them.";
    return h("div", { class: "empty" }, h("h2", null, "No tournaments yet"), h("p", null, text));
  }
  const rows = tournaments.map((each) =>
    h(
      "li",
      { class: "row spread" },
      h(
        "div",
        null,
        h("a", { href: `/tournaments/${each.id}`, "data-key": each.id }, each.title),
        h(
          "p",
          { class: "muted small" },
          `${plural(each.entrants.length, "bot")} · `,
          gamesPlayed(each),
        ),
      ),
      statusPill(each.status),
    ),
  );
  return h("ul", { class: "plain stack" }, rows);
}

/**
 * @param {string} legend
 * @param {string} name
 * @param {[string, string?][]} choices each with its explanation
 * @param {string[]} chosen
 */
function ticks(legend, name, choices, chosen) {
  const boxes = choices.map(([value, title]) => {
    const box = h("input", { type: "checkbox", name, value, checked: chosen.includes(value) });
    return h("label", { class: "choice tick", title }, box, value);
  });
  return h("fieldset", null, h("legend", null, legend), h("div", { class: "row" }, boxes));
}

/** The options that were filled in; the server has the defaults. @param {FormData} data */
function optionsOf(data) {
  /** @param {string} name */
  const text = (name) => String(data.get(name)).trim();
  /** @param {string} name @param {RegExp} between */
  const parts = (name, between) => text(name).split(between).filter(Boolean);
  const given = {
    title: text("title"),
    seed: text("seed"),
    games: Number(text("games")),
    remember: Number(text("remember")),
  };
  return {
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value)),
    ...Object.fromEntries(["built_in", "protocols", "families"].map((k) => [k, data.getAll(k)])),
    remote: parts("remote", /\s*\n\s*/),
    sizes: parts("sizes", /[\s,]+/).map((size) => Number(size) || size),
  };
}

/** @param {any} choices */
function form({ built_in, protocols, default_protocols, families }) {
  /** @param {string} name @param {string} placeholder */
  const input = (name, placeholder, type = "text") =>
    h("input", { name, placeholder, type, min: type === "number" && 1 });
  const onsubmit = attempt(async () => {
    const made = await api("POST", "/api/tournaments", optionsOf(new FormData(element)));
    await leaveFor(`/tournaments/${made.id}`);
  });
  const named = protocols.map((/** @type {string} */ name) => [name]);
  const element = h(
    "form",
    { class: "card stack", onsubmit },
    h("h2", null, "New tournament"),
    field("Title", input("title", "Tournament")),
    field(
      "Remote entrants",
      h("textarea", { name: "remote", rows: 3 }),
      "One name a line. Each gets an entry token.",
    ),
    ticks("Built-in bots", "built_in", Object.entries(built_in), Object.keys(built_in)),
    ticks("Protocols", "protocols", named, default_protocols),
    ticks("Families of valuations", "families", Object.entries(families), ["random"]),
    h(
      "div",
      { class: "grid" },
      field("Games", input("games", "automatic", "number"), "Rounded up to whole rounds."),
      field("Table sizes", input("sizes", "automatic"), "Such as 2, 3, 5."),
      field("Memory", input("remember", "1", "number"), "Games in a row that a bot remembers."),
      field("Seed", input("seed", "secret"), "Whoever knows it can work out the deals."),
    ),
    h("div", { class: "row" }, h("button", { class: "primary" }, "Create")),
  );
  return element;
}

const listing = region(h("div", { class: "card" }, "Loading…"), list);
const layout = h("div", { class: "stack" }, listing.element);

fill(main(), h("h1", null, "Tournaments"), layout);
poll(
  "/api/tournaments",
  ({ tournaments, choices }) => {
    listing.update(tournaments);
    if (!layout.querySelector("form")) layout.append(form(choices));
  },
  (state, error) => state === "refused" && fill(main(), refusal("Sign in again", error)),
);
