// What the host can do to a session from both the list and the live view.

import { api, download } from "../api.js";
import { attempt, confirmed, reason } from "../dialogs.js";
import { button, h, message } from "../dom.js";
import { capital, fileStem } from "../words.js";

export const UNTITLED = "Untitled session";

/** @param {string} id @param {string} title @param {() => void} onDeleted */
export function keepingButtons(id, title, onDeleted) {
  const path = `/api/sessions/${id}`;
  const save = attempt(() => download(`${path}/export`, `${fileStem(title)}-export.json`));
  const remove = attempt(async () => {
    const warning = "Its answers and its result go for good, and its links stop working.";
    if (!(await confirmed(`Delete “${title}”?`, warning, "Delete"))) return;
    await api("DELETE", path);
    onDeleted();
  });
  /** @param {string} verb @param {() => unknown} action @param {string} look */
  const control = (verb, action, look) =>
    button(verb, action, { class: look, "aria-label": `${verb} ${title}`, "data-key": verb + id });
  return [control("Export", save, "small quiet"), control("Delete", remove, "small quiet danger")];
}

/** The page in place of one that the server refused. @param {import("../api.js").ApiError} [error] */
export function refusedPage(error) {
  if (error?.status === 401) {
    const href = `/signin?next=${location.pathname}`;
    return message("You are signed out", h("a", { class: "button primary", href }, "Sign in"));
  }
  const back = h("a", { class: "button", href: "/" }, "All sessions");
  return message("Nothing to show", h("p", null, capital(reason(error))), back);
}
