// The page that takes an API key.

import { key } from "./api.js";
import { el, notice, quiet } from "./dom.js";

/** `refusal` is the service's answer to the present key, if it did not accept it. */
export function keyPage(onSaved, refusal) {
  const field = el("input", {
    id: "key",
    type: "password",
    value: key.get(),
    autocomplete: "off",
    pattern: "[ -~]*",
    title: "A key has only ASCII characters.",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    key.set(field.value.trim());
    onSaved();
  };
  return el(
    "form",
    { class: "card narrow", onsubmit },
    el("h1", {}, "API key"),
    refusal &&
      (key.get()
        ? notice({ message: "The service does not know this key." }, "error")
        : el("p", {}, "This service needs a key.")),
    el(
      "div",
      { class: "field" },
      el("label", { for: "key" }, "Key"),
      field,
      quiet("It is kept until you close this tab, and is sent only to this service."),
    ),
    el("p", { class: "actions" }, el("button", { class: "primary" }, "Use this key")),
  );
}
