// A form made from a JSON schema. Each control is `{node, read}`; what is blank is left out.

import { Problem } from "./api.js";
import { isData } from "./catalogue.js";
import { button, el, fill, quiet, select } from "./dom.js";
import { input, namesColumn } from "./inputs.js";
import { filePicker } from "./sources.js";
import { prose, words } from "./text.js";

let lastId = 0;

/**
 * The fields of an object. `elsewhere(schema, name)` may give `{read}` for a field that another
 * part of the page asks for.
 */
export function form(schema, value = {}, path = "", elsewhere = () => undefined) {
  const parts = Object.entries(schema.properties).map(([name, field]) => {
    const given = value?.[name];
    const control = elsewhere(field, name) ?? build(field, given, join(path, name), elsewhere);
    const required = schema.required?.includes(name);
    const node = control.node && labelled(name, field, control, required, given !== undefined);
    return { name, control, node, rank: rank(name, field, control, required) };
  });
  const nodes = parts.toSorted((one, other) => one.rank - other.rank).map(({ node }) => node);
  const read = () => objectOf(parts.map(({ name, control }) => [name, control.read()]));
  return { node: el("div", { class: "fields" }, nodes), read, group: true };
}

/** Marks the fields with these dotted names, and clears earlier marks. */
export function markErrors(root, fields = []) {
  for (const node of root.querySelectorAll("[name]")) {
    const wrong = fields.some((field) => `.${field}.`.includes(`.${node.name}.`));
    node.ariaInvalid = wrong ? "true" : null;
    for (
      let fold = wrong && node.closest("details");
      fold;
      fold = fold.parentNode.closest("details")
    ) {
      fold.open = true;
    }
  }
}

export function label(name, required) {
  return [words(name), required && el("span", { class: "required" }, " required")];
}

/** An object of the pairs that have a value, or undefined if none has. */
export function objectOf(pairs) {
  const given = pairs.filter(([, value]) => value !== undefined);
  return given.length ? Object.fromEntries(given) : undefined;
}

function build(schema, value, path, elsewhere) {
  if (schema.properties?.dataset_id) return attachment(schema, value, path);
  if (schema.properties) return form(schema, value, path, elsewhere);
  if (schema.choices?.every(hasFields)) return either(schema, value, path);
  if (schema.items?.properties) return list(schema, value, path);
  if (schema.type === "object" && schema.additionalProperties?.constructor === Object) {
    return mapping(schema, value, path);
  }
  return input(schema, value, path);
}

/** What is required comes first. Single values stand together, to fill the rows of the grid. */
function rank(name, schema, { group }, required) {
  if (group) return required ? -1 : 4;
  if (required) return 0;
  if (schema.enum) return 1;
  return ["seed", "label", "tables"].includes(name) ? 3 : 2;
}

function labelled(name, schema, { node, group }, required, given) {
  const title = label(name, required);
  const help = schema.description && quiet(prose(schema.description));
  if (group) {
    const summary = el("summary", {}, el("b", {}, title), help);
    return el("details", { class: "group", open: required || given }, summary, node);
  }
  node.id = `field-${++lastId}`;
  return el("div", { class: "field" }, el("label", { for: node.id }, title), node, help);
}

/** One of several kinds of object, such as parameters or the job that holds them. */
function either(schema, value, path) {
  const fits = (choice) =>
    Array.isArray(value)
      ? choice.items
      : Object.keys(value ?? {}).every((name) => choice.properties?.[name]);
  const first = Math.max(schema.choices.findIndex(fits), 0);
  const forms = schema.choices.map((choice, place) =>
    build(choice, place === first ? value : undefined, path),
  );
  const names = schema.choices.map((choice, place) => [place, `Give ${summary(choice)}`]);
  const holder = el("div", {}, forms[first].node);
  const picker = select(names, first, {
    class: "either",
    "aria-label": `How to give ${path}`,
    onchange: () => fill(holder, forms[picker.value].node),
  });
  return { node: [picker, holder], read: () => forms[picker.value].read(), group: true };
}

function hasFields(schema) {
  return (schema.items ?? schema).properties;
}

/** A table beside the main data, such as a portfolio or a file to join: a file, and how to read it. */
function attachment(schema, value, path) {
  const file = filePicker(value?.dataset_id, path);
  const rest = form(schema, value, path, (_, name) => {
    if (name === "dataset_id") return { read: file.read };
    return isData(schema) && name === "columns" ? { read: () => value?.columns } : undefined;
  });
  const fold = el("details", {}, el("summary", {}, "How to read it"), rest.node);
  return { node: el("div", {}, file.node, fold), read: rest.read, group: true };
}

function summary(schema) {
  if (schema.items) return "a list";
  if (isData(schema)) return "a file";
  const { properties, required = [] } = schema;
  const fields = new Set([...required, ...Object.keys(properties)]);
  const names = [...fields].map((name) => name.replaceAll("_", " "));
  return names.slice(0, 3).join(", ") + (names.length > 3 ? ", …" : "");
}

function list(schema, items, path) {
  const entries = repeated(items ?? [], (item, place) =>
    form(schema.items, item, join(path, place)),
  );
  const read = () => {
    const values = entries.read();
    return values.length ? values : undefined;
  };
  return { ...entries, read };
}

function mapping(schema, value, path) {
  const about = namesColumn(schema) ? "column" : "name";
  const entries = repeated(Object.entries(value ?? {}), ([name, item] = []) => {
    const left = input({ type: "string", description: about }, name, path);
    const right = build(schema.additionalProperties, item, path);
    left.node.ariaLabel = left.node.placeholder = words(about);
    right.node.ariaLabel = "Value";
    right.node.placeholder ||= "Value";
    const node = el("div", { class: "pair" }, left.node, right.node);
    return { node, read: () => pair(left.read(), right.read(), path) };
  });
  const read = () => {
    const pairs = entries.read();
    if (new Set(pairs.map(([name]) => name)).size === pairs.length) return objectOf(pairs);
    throw refusal(path, `a ${about} is listed twice. Give its values once, with commas between.`);
  };
  return { ...entries, read };
}

function pair(name, value, path) {
  if (name === undefined && value === undefined) return undefined;
  if (name === undefined || value === undefined)
    throw refusal(path, "fill in both sides of each row.");
  return [name, value];
}

/** Rows that can be added and removed. Reads those that are not blank. */
function repeated(items, make) {
  const controls = new Set();
  const rows = el("div", { class: "rows" });
  const add = (item) => {
    const control = make(item, controls.size);
    const remove = () => {
      controls.delete(control);
      line.remove();
      rows.dispatchEvent(new Event("change", { bubbles: true }));
    };
    const line = el("div", {}, control.node, button("Remove", remove, { class: "small" }));
    controls.add(control);
    rows.append(line);
  };
  for (const item of items) add(item);
  const read = () => [...controls].map((control) => control.read()).filter((v) => v !== undefined);
  return { node: [rows, button("Add", () => add(), { class: "small" })], read, group: true };
}

function join(path, name) {
  return path ? `${path}.${name}` : name;
}

function refusal(field, message) {
  return new Problem({ detail: `${field}: ${message}`, errors: [{ field, message }] });
}
