// The form that creates a session.

import { api } from "../api.js";
import { attempt, leaveFor, reason } from "../dialogs.js";
import { card, field, fill, h, main, notice } from "../dom.js";
import { capital, plural } from "../words.js";
import { refusedPage } from "./actions.js";
import { cakeFields } from "./cake-fields.js";
import { protocolFields } from "./protocol-fields.js";
import { seatFields } from "./seat-fields.js";

const ON_TIMEOUT = {
  wait: "Keep waiting",
  "stand-in": "A stand-in answers",
  stop: "Stop the division",
};

function ruleFields() {
  const clock = h("input", { type: "number", min: 1, placeholder: "No limit" });
  const options = Object.entries(ON_TIMEOUT).map(([value, text]) => h("option", { value }, text));
  const then = h("select", null, options);
  const thenField = field("When time is up", then);
  const open = h("input", { type: "checkbox" });
  thenField.hidden = true;
  clock.addEventListener("input", () => {
    thenField.hidden = !clock.value;
  });
  return {
    element: card(
      "Clock and privacy",
      h("div", { class: "grid" }, field("Seconds for each question", clock), thenField),
      h("label", { class: "choice" }, open, "At the end, show everyone’s values to everyone"),
    ),
    read: () => ({
      ...(clock.value && { clock: clock.valueAsNumber, on_timeout: then.value }),
      open_values: open.checked,
    }),
  };
}

/** @param {import("./protocol-fields.js").Protocol[]} protocols @param {any[]} examples */
function form(protocols, examples) {
  const protocol = protocolFields(protocols);
  const cake = cakeFields(examples, protocol.setKind);
  const most = Math.max(...protocols.map((each) => each.max_agents));
  const seats = seatFields(most, { onCount: counted, onCake: cake.adopt });
  const rules = ruleFields();
  const submit = h("button", { class: "primary" });
  const refusal = h("div", { hidden: true });

  /** @param {number} count */
  function counted(count) {
    protocol.setSeats(count);
    submit.textContent = `Create with ${plural(count, "seat")}`;
  }

  const create = attempt(async () => {
    const plan = { cake: cake.read(), seats: seats.read(), protocol: protocol.read() };
    try {
      const session = await api("POST", "/api/sessions", { ...plan, ...rules.read() });
      await leaveFor(`/sessions/${session.id}`);
    } catch (error) {
      fill(refusal, notice(capital(reason(error)), "bad")).hidden = false;
    }
  });
  counted(seats.read().length);
  return h(
    "form",
    { class: "new-session", onsubmit: create, oninput: () => (refusal.hidden = true) },
    h("div", { class: "stack" }, cake.element, seats.element),
    h("div", { class: "stack" }, protocol.element, rules.element, refusal, submit),
  );
}

Promise.all([api("GET", "/api/form/protocols"), api("GET", "/api/examples")]).then(
  ([protocols, examples]) => fill(main(), h("h1", null, "New session"), form(protocols, examples)),
  (error) => fill(main(), refusedPage(error)),
);
