// Builds elements. Strings become text nodes, so a user's text is never read as markup.

/** An element. `on…` properties are listeners; null, undefined and false are left out. */
export function el(tag, properties = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (isPresent(value)) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, ...children);
}

/** Replaces the children of `node`, and gives it back. */
export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(isPresent));
  return node;
}

export function button(text, onclick, properties = {}) {
  return el("button", { type: "button", onclick, ...properties }, text);
}

/** A drop-down list of `[value, text]` pairs. */
export function select(options, chosen, properties = {}) {
  const entry = ([value, text]) => el("option", { value, selected: value === chosen }, text);
  return el("select", properties, options.map(entry));
}

/** A table that scrolls sideways where the page is too narrow for it. */
export function table(headers, body) {
  const head = el(
    "thead",
    {},
    el(
      "tr",
      {},
      headers.map((header) => el("th", {}, header)),
    ),
  );
  return el("div", { class: "scroll" }, el("table", {}, head, body));
}

export function row(cells) {
  return el(
    "tr",
    {},
    cells.map((cell) => el("td", {}, cell)),
  );
}

export function quiet(...text) {
  return el("p", { class: "quiet" }, text);
}

/** A warning of the service's, or an error, with the code that a program would see. */
export function notice({ message, code, severity }, kind = severity ?? "caution") {
  const role = kind === "error" ? "alert" : null;
  const hint = code && el("code", {}, code);
  return el("p", { class: `notice ${kind}`, role }, message, " ", hint);
}

/** Runs `work` with `controls` disabled, and shows in `outlet` what it waits for or why it failed. */
export async function attempt(outlet, waiting, work, controls = []) {
  fill(outlet, waiting && el("p", { class: "quiet busy", role: "status" }, waiting));
  for (const control of controls) control.disabled = true;
  try {
    await work();
    fill(outlet);
  } catch (error) {
    fill(outlet, error.name !== "AbortError" && notice(error, "error"));
  } finally {
    for (const control of controls) control.disabled = false;
  }
}

function isPresent(value) {
  return value !== null && value !== undefined && value !== false;
}
