// The debrief, as slides. Arrow keys and a presenter's clicker turn them.

import { api } from "../../../pages/static/api.js";
import { button, fill, h, main, message, pageHead } from "../../../pages/static/dom.js";
import { plural } from "../../../pages/static/words.js";
import { API, PAGE, showRefusal } from "../watch.js";
import { mountPicker } from "./replay.js";
import { chart, MEASURES, overview } from "./slides.js";

/** @type {Record<string, number>} */
const KEYS = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1 };

const back = h("a", { href: PAGE }, "Back to the room");
api("GET", `${API}/debrief`).then((data) => {
  if (data.groups.length) present(data);
  else fill(main(), message("No group has finished yet", back));
}, showRefusal);

/** @param {{title: string, participants: number, conditions: any[], groups: any[], tolerance: number}} data */
function present(data) {
  const stage = h("section", { class: "card stack slide" });
  /** @type {{tab: string, show: () => {close(): void} | undefined}[]} */
  const slides = [
    ...MEASURES.filter(({ key }) => data.conditions.some((row) => row[key])).map((measure) => ({
      tab: measure.tab,
      show: () => void fill(stage, chart(measure, data)),
    })),
    { tab: "Table", show: () => void fill(stage, overview(data)) },
    { tab: "Replay", show: () => mountPicker(stage, data.groups) },
  ];
  const tabs = slides.map(({ tab }, k) => button(tab, () => turn(k), { class: "small" }));
  /** @type {{close(): void} | undefined} */
  let mounted;
  let at = 0;

  /** @param {number} to */
  function turn(to) {
    at = Math.min(slides.length - 1, Math.max(0, to));
    for (const [k, tab] of tabs.entries()) tab.setAttribute("aria-pressed", String(k === at));
    history.replaceState(null, "", `#${slides[at].tab}`);
    mounted?.close();
    mounted = slides[at].show();
  }

  addEventListener("keydown", (event) => {
    // On the last slide the same keys step through the replay.
    if (mounted || !(event.key in KEYS) || event.altKey || event.metaKey) return;
    event.preventDefault();
    turn(at + KEYS[event.key]);
  });
  const leftOut = data.conditions.reduce((sum, row) => sum + row.left_out, 0);
  const basis = [
    `${plural(data.participants, "student")}. Bots’ seats are not counted`,
    leftOut > 0 && `, nor ${plural(leftOut, "seat")} in which a stand-in answered`,
    ". ",
  ];
  fill(
    main(),
    pageHead(h("h1", { class: "debrief-title" }, data.title), tabs, {
      class: "row slide-tabs",
      role: "group",
      "aria-label": "Slides",
    }),
    stage,
    h("p", { class: "muted small" }, basis, back),
  );
  turn(slides.findIndex(({ tab }) => `#${tab}` === location.hash));
}
