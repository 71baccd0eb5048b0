// The latest steps of a division, as the host and the participants see them.

import { caption, h } from "./dom.js";
import { plural } from "./words.js";

/**
 * Newest last. The first `old` have been seen, and the rest stand out. A negative `old` says that
 * so many unseen steps came before these.
 * @param {{texts: string[], old: number}} news
 */
export function newsList({ texts, old }) {
  const items = texts.map((text, k) => h("li", { class: k < old ? "muted" : "fresh" }, text));
  const more = old < 0 && caption(`${plural(-old, "step")}, and then:`);
  return [more, h("ol", { class: "plain news small" }, items)];
}
