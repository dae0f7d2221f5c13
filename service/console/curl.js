// A request as a curl command.

import { key } from "./api.js";
import { button, el } from "./dom.js";

/** The command for a POSIX shell. It names the key by a variable, so it is safe to share. */
export function curlCommand(path, body) {
  const lines = [
    `curl ${quoted(new URL(path, document.baseURI).href)}`,
    key.get() && '-H "Authorization: Bearer $LATENT_CREDIT_API_KEY"',
    "-H 'Content-Type: application/json' -H 'Prefer: wait=60'",
    `-d ${quoted(compact(body))}`,
  ];
  return lines.filter(Boolean).join(" \\\n  ");
}

/** A folded box for a command, with a button that copies it. */
export function curlBox() {
  const command = el("pre", { class: "curl" });
  const copy = button(
    "Copy",
    async () => {
      getSelection().selectAllChildren(command);
      // A page on plain HTTP has no clipboard, unless it is on this machine.
      const done = await navigator.clipboard?.writeText(command.textContent).then(
        () => true,
        () => {},
      );
      copy.textContent = done ? "Copied" : "Selected: press Ctrl+C";
    },
    { class: "small" },
  );
  return {
    node: el("details", {}, el("summary", {}, "The same request as curl"), command, copy),
    show(text) {
      command.textContent = text;
      copy.textContent = "Copy";
    },
  };
}

/** JSON with a line for each field of the request. */
function compact(body) {
  const fields = Object.entries(body).map(([name, value]) => `"${name}": ${JSON.stringify(value)}`);
  return `{${fields.join(",\n       ")}}`;
}

function quoted(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
