// The host's first page: every session, newest first.

import { api, poll } from "../api.js";
import { attempt, toast } from "../dialogs.js";
import { button, caption, fill, h, main, pageHead, region } from "../dom.js";
import { statusPill } from "../presence.js";
import { connectionPill } from "../socket.js";
import { plural } from "../words.js";
import { keepingButtons, refusedPage, UNTITLED } from "./actions.js";

/**
 * @typedef {object} Summary
 * @property {string} id
 * @property {string} title
 * @property {string} protocol
 * @property {string} status
 * @property {boolean} paused
 * @property {number} created
 * @property {number} seats
 */

const PAGE = 25;
const offset =
  PAGE * Math.max(0, Math.floor(Number(new URLSearchParams(location.search).get("page"))) - 1 || 0);
const when = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {Summary} session */
function row(session) {
  const title = session.title || UNTITLED;
  const facts = [
    when.format(session.created * 1000),
    plural(session.seats, "seat"),
    session.protocol,
  ];
  return h(
    "li",
    null,
    h(
      "div",
      null,
      h("a", { href: `/sessions/${session.id}`, "data-key": session.id }, title),
      caption(facts.join(" · ")),
    ),
    h(
      "div",
      { class: "row" },
      statusPill(session),
      keepingButtons(session.id, title, () => toast("Deleted.")),
    ),
  );
}

/** @param {{sessions: Summary[], total: number}} listing */
function list({ sessions, total }) {
  if (!total) {
    return h(
      "div",
      { class: "empty" },
      h("img", { src: "/pages/static/logo.svg", alt: "" }),
      h("h2", null, "Nothing has been divided yet"),
      h("p", null, "Say what is to be shared, hand out a link, and everyone answers on a phone."),
    );
  }
  /** @param {string} label @param {number} step */
  const turn = (label, step) =>
    h("a", { class: "button small", href: `/?page=${offset / PAGE + 1 + step}` }, label);
  return [
    h("ul", { class: "plain listing" }, sessions.map(row)),
    (offset > 0 || total > PAGE) &&
      h(
        "div",
        { class: "row" },
        offset > 0 && turn("Newer", -1),
        offset + PAGE < total && turn("Older", 1),
        h("span", { class: "muted small" }, `${plural(total, "session")} in all`),
      ),
  ];
}

const listing = region(h("div", { class: "card stack" }, "Loading…"), list);
const connection = region(h("div", { role: "status" }), (state) =>
  state === "online" ? null : connectionPill(state),
);
const signOut = attempt(async () => {
  await api("POST", "/api/signout");
  location.assign("/signin");
});

fill(
  main(),
  pageHead(
    h("div", { class: "row" }, h("h1", null, "Sessions"), connection.element),
    h("a", { class: "button primary", href: "/new" }, "New session"),
  ),
  listing.element,
  h(
    "div",
    { class: "row spread" },
    h("a", { class: "button quiet small", href: "/replay" }, "Open a transcript"),
    button("Sign out", signOut, { class: "quiet small" }),
  ),
);
poll(`/api/sessions?limit=${PAGE}&offset=${offset}`, listing.update, (state, error) => {
  if (state === "refused") fill(main(), refusedPage(error));
  else connection.update(state);
});
