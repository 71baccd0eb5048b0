// Numbers and lists as people say them.

/** A fraction in percent. Only none and all are ever shown as 0% and 100%. @param {number} x */
export function percent(x) {
  if (x > 0 && x < 0.001) return "under 0.1%";
  if (x > 0.999 && x < 1) return "over 99.9%";
  return `${Number((x * 100).toFixed(1))}%`;
}

/** @param {number} seconds */
export function duration(seconds) {
  const whole = Math.max(0, Math.floor(seconds));
  const [minutes, hours] = [Math.floor(whole / 60), Math.floor(whole / 3600)];
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  if (hours) return minutes % 60 ? `${hours} h ${minutes % 60} min` : `${hours} h`;
  if (minutes) return whole % 60 ? `${minutes} min ${whole % 60} s` : `${minutes} min`;
  return `${whole} s`;
}

/** @param {number} count @param {string} one @param {string} [many] */
export function plural(count, one, many = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/** "a, b and c", or "a, b and 7 others" past `most` names. @param {string[]} names */
export function listed(names, most = Infinity) {
  const shown =
    names.length > most
      ? [...names.slice(0, most - 1), `${names.length - most + 1} others`]
      : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

/** @param {string} text */
export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A file name, without its ending, that every system accepts. @param {string} title */
export function fileStem(title) {
  const words = title.toLowerCase().match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? ["division"];
  return [...words.join("-")].slice(0, 60).join("");
}
