// How names, times and descriptions are written for a person.

import { el } from "./dom.js";

/** A field's name as a label. */
export function words(name) {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/** A description from the schema, with what stands in backticks set as code. */
export function prose(description = "") {
  return description.split("`").map((part, place) => (place % 2 ? el("code", {}, part) : part));
}

export function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/** A time stamp in the reader's time zone. */
export function moment(stamp) {
  return new Date(stamp).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}
