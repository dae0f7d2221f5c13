// The controls that hold one value. Each is `{node, read}`, and reads undefined while it is blank.

import { Problem } from "./api.js";
import { el, select } from "./dom.js";
import { format, parse } from "./values.js";

export const COLUMN_LIST = "columns";

/** The control for a schema that needs no group of fields. `path` names it in errors. */
export function input(schema, value, path) {
  const options = schema.type === "boolean" ? [true, false] : (schema.enum ?? constant(schema));
  return options ? choice(options, schema, value, path) : typed(schema, value, path);
}

/** True where the schema says that the text, or each key, is a header of the data. */
export function namesColumn(schema) {
  return /\b(column|header)s?\b/i.test(schema.description ?? "");
}

function constant(schema) {
  return schema.const === undefined ? undefined : [schema.const];
}

function choice(options, schema, value, path) {
  const shown = (option) => (typeof option === "boolean" ? (option ? "yes" : "no") : `${option}`);
  const standard = options.includes(schema.default) ? `${shown(schema.default)} (default)` : "";
  const entries = options
    .map((option, place) => [place, /^\s$/.test(option) ? JSON.stringify(option) : shown(option)])
    .filter(([place]) => options[place] !== schema.default);
  const node = select([["", standard], ...entries], options.indexOf(value), { name: path });
  return { node, read: () => options[node.value] };
}

function typed(schema, value, path) {
  const choices = schema.choices ?? [schema];
  const matrix = schema.items?.type === "array";
  const node = el(matrix ? "textarea" : "input", {
    name: path,
    placeholder: placeholder(schema, choices),
    list: schema.type === "string" && namesColumn(schema) ? COLUMN_LIST : null,
    rows: matrix ? Math.min(Math.max(format(value).split("\n").length, 2), 10) : null,
    wrap: matrix ? "off" : null,
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
  });
  node.value = format(value);
  const read = () => {
    try {
      return parse(node.value, schema);
    } catch ({ message }) {
      throw new Problem({ detail: `${path}: ${message}`, errors: [{ field: path, message }] });
    }
  };
  return { node, read };
}

function placeholder(schema, choices) {
  const standard = format(schema.default);
  if (standard && standard !== "[]" && standard !== "{}") return standard;
  if (choices.some((option) => option.format === "date")) return "YYYY-MM-DD";
  if (schema.items?.type === "array") return "A list of rows: [[…], […]]";
  return schema.type === "array" ? "first, second, …" : null;
}
