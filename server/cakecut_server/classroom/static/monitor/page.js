// The teacher's desk: the lobby, the live groups, the students and the data.

import { api } from "../../../pages/static/api.js";
import { attempt, confirmed } from "../../../pages/static/dialogs.js";
import { button, fill, h, main, notice, pageHead, region } from "../../../pages/static/dom.js";
import { copyButton, isLocal, qrImage } from "../../../pages/static/links.js";
import { connectionPill } from "../../../pages/static/socket.js";
import { capital, plural } from "../../../pages/static/words.js";
import { API, PAGE, watch } from "../watch.js";
import { protocolTitle, spaced, stageWords, typeable } from "../words.js";
import { dataCard } from "./data.js";
import { groupsView } from "./groups.js";
import { peopleCard } from "./people.js";

/** @typedef {(method: string, path: string, body?: object) => Promise<void>} Command */

/** @type {Command} */
async function command(method, path, body) {
  show(await api(method, `${API}/${path}`, body));
}

const title = h("h1");
const connection = region(h("span"), connectionPill);
const warnings = region(h("div", { class: "stack tight" }), warningList);
const headline = region(h("div", { class: "stack tight" }), headlineOf);
const controls = region(h("div", { class: "row controls" }), controlsOf);
const door = region(h("section", { class: "card stack door" }), doorOf);
const groups = groupsView(command);
const people = peopleCard(command);
let stop = watch(show, connection.update);

/** @param {any} room */
function show(room) {
  if (!title.isConnected) layOut(room);
  const { phase, round, paused, locked, hurried, present, rounds, code, address } = room;
  const joined = room.participants.length;
  const done = room.groups.filter((/** @type {any} */ g) => g.status !== "running").length;
  const next = room.next_in === null ? null : Math.ceil(room.next_in);
  const found = [
    room.fault && ["bad", `${capital(room.fault)}. The experiment goes on once this is mended.`],
    phase === "lobby" &&
      isLocal(address) && [
        "warn",
        "Only this computer can open the room. For students’ phones, start the server with ",
        "cakecut serve --host 0.0.0.0",
      ],
    room.deserted &&
      ["playing", "review"].includes(phase) && [
        "warn",
        "No student is connected, so the room waits.",
      ],
  ].filter(Boolean);
  warnings.element.hidden = found.length === 0;
  warnings.update(found);
  const progress = { phase, round, paused };
  const played = room.participants.filter((/** @type {any} */ person) => person.group !== null);
  const eager = [played.filter((/** @type {any} */ person) => person.done).length, played.length];
  const of = room.groups.length;
  headline.update({ ...progress, rounds, present, joined, done, of, eager, next });
  controls.update({ ...progress, hurried, last: rounds.length, anyone: present > 0 });
  door.element.hidden = phase === "ended";
  door.update({ code, address, url: room.join_url, locked });
  groups.update(room);
  people.update(room);
}

async function erase() {
  stop();
  try {
    await api("DELETE", API);
  } catch (error) {
    stop = watch(show, connection.update);
    throw error;
  }
  location.assign("/experiments");
}

/** @param {any} room */
function layOut(room) {
  document.title = `${room.title} · cakecut`;
  const links = [
    connection.element,
    h("a", { class: "button", href: `${PAGE}/projector`, target: "_blank" }, "Projector"),
    h("a", { class: "button", href: `${PAGE}/debrief` }, "Debrief"),
  ];
  const stage = h("section", { class: "card row spread" }, headline.element, controls.element);
  fill(
    main(),
    pageHead(fill(title, room.title), links),
    warnings.element,
    stage,
    h(
      "div",
      { class: "split" },
      h("div", { class: "stack" }, groups.element, people.element),
      h("div", { class: "stack" }, door.element, dataCard(room.title, erase)),
    ),
  );
}

/** @param {[import("../../../pages/static/dom.js").Tone, string, string?][]} found */
function warningList(found) {
  return found.map(([tone, text, typed]) => notice([text, typed && h("code", null, typed)], tone));
}

/** @param {any} now */
function headlineOf(now) {
  const { phase, round, rounds, present, joined, next } = now;
  const coming = rounds[round] && protocolTitle(rounds[round].protocol);
  const later =
    joined > present ? " The rest are reading or offline, and can join a later round." : "";
  /** @type {Record<string, () => string>} */
  const details = {
    lobby: () => `${plural(joined, "student")} joined, ${present} ready.${later}`,
    playing: () =>
      `${protocolTitle(rounds[round - 1].protocol)}: ` +
      `${now.done} of ${plural(now.of, "group")} finished.`,
    review: () =>
      `${now.eager.join(" of ")} ready to go on. ` +
      (coming ? `Next: ${coming}` : "Next: the end") +
      (next === null ? "." : `, in ${next} s.`),
    ended: () => `${plural(joined, "student")}, ${plural(round, "round")}.`,
  };
  return [
    h("h2", { "data-phase": phase }, stageWords(now, rounds.length)),
    h("p", { class: "muted" }, details[phase]?.()),
  ];
}

/** @param {any} now */
function controlsOf({ phase, round, paused, hurried, last, anyone }) {
  if (phase === "ended") {
    return h("a", { class: "button primary", href: `${PAGE}/debrief` }, "Show the debrief");
  }
  const playing = phase === "playing";
  const advance = attempt(async () => {
    const text = "Stand-ins answer every question that is left in this round.";
    if (playing && !(await confirmed("Finish the round now?", text, "Finish it"))) return;
    await command("POST", "advance", { phase, round });
  });
  const end = attempt(async () => {
    const text = "Unfinished groups stop and score nothing. All data so far is kept.";
    if (await confirmed("End the experiment?", text, "End it")) await command("POST", "end");
  });
  const pause = attempt(() => command("POST", paused ? "resume" : "pause"));
  const onward = round === last ? "Finish" : round ? `Start round ${round + 1}` : "Start";
  return [
    button(playing ? "Finish the round" : onward, advance, {
      class: playing ? "" : "primary",
      disabled: playing ? hurried : round < last && !anyone,
      "data-key": "advance",
    }),
    round > 0 && button(paused ? "Resume" : "Pause", pause, { "data-key": "pause" }),
    button("End", end, { class: "danger", "data-key": "end" }),
  ];
}

/** @param {{code: string, address: string, url: string, locked: boolean}} way */
function doorOf({ code, address, url, locked }) {
  const lock = attempt(() => command("POST", locked ? "unlock" : "lock"));
  return [
    h("h2", null, locked ? "The room is locked" : "Students join at"),
    !locked && [
      h("a", { href: url, target: "_blank" }, typeable(address)),
      h("p", { class: "room-code" }, spaced(code)),
      qrImage(url, "QR code for joining"),
    ],
    h(
      "div",
      { class: "row" },
      !locked && copyButton(url),
      button(locked ? "Unlock" : "Lock the room", lock, { class: "small", "data-key": "lock" }),
    ),
  ];
}
