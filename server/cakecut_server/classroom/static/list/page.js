// The teacher's experiments, newest first.

import { poll } from "../../../pages/static/api.js";
import { reason } from "../../../pages/static/dialogs.js";
import { fill, h, main, notice, pageHead, pill, region } from "../../../pages/static/dom.js";
import { plural } from "../../../pages/static/words.js";
import { spaced, stageWords } from "../words.js";

const create = h("a", { class: "button primary", href: "/experiments/new" }, "New experiment");
const list = region(h("div", { class: "stack tight" }), entries);
fill(main(), pageHead(h("h1", null, "Experiments"), create), list.element);
poll(
  "/api/experiments",
  (data) => list.update(data.experiments),
  (state, error) => state === "refused" && fill(list.element, notice(reason(error), "bad")),
);

/** @param {any[]} experiments */
function entries(experiments) {
  if (experiments.length) return experiments.map(entry);
  return h(
    "div",
    { class: "card empty" },
    h("h2", null, "Let a class find out what fair means"),
    h("p", null, "Pick a template, put its code on the projector, and students join by phone."),
  );
}

/** @param {any} experiment */
function entry(experiment) {
  const { id, title, code, created, participants, rounds, phase } = experiment;
  const when = new Date(created * 1000).toLocaleString([], {
    dateStyle: "medium",
    timeStyle: "short",
  });
  const facts = [when, plural(participants, "student"), plural(rounds, "round"), spaced(code)];
  return h(
    "a",
    { class: "card row spread entry", href: `/experiments/${id}`, "data-key": id },
    h("div", null, h("h2", null, title), h("p", { class: "muted small" }, facts.join(" · "))),
    pill(stageWords(experiment, rounds), phase === "ended" ? "" : "live"),
  );
}
