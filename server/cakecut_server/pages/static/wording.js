// The protocols' sentences in a session's own terms. To a protocol, everything is "the cake".
//
// Names stand in these sentences, and a name can be any text. So nothing is searched and replaced:
// a sentence changes only if the whole of it is one that is known to mean what is divided.

/** @typedef {import("./cake.js").Scale} Scale */

const CUTTING =
  /^(You are cutting )the cake( into \d+ pieces that you like equally\. You will get one\.)$/;

/**
 * @param {import("./seat/feed.js").EventJson} step
 * @param {string[]} names
 * @param {Scale} scale
 */
export function stepText({ text, agents, pieces }, names, scale) {
  /** @param {string} what */
  const cut = (what) => `${names[agents[0]]} cuts ${what} into ${pieces.length} equal pieces.`;
  return text === cut("the cake") ? cut(scale.whole) : text;
}

/** The reason for a question. @param {string} why @param {Scale} scale */
export function whyText(why, scale) {
  return why.replace(CUTTING, `$1${scale.whole}$2`);
}
