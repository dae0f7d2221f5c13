// The column that plays each role of a model, its unit, and why. Only corrections are sent.

import { el, quiet, select } from "./dom.js";
import { label, objectOf } from "./form.js";
import { prose, words } from "./text.js";

// No header starts with a space.
const UNSET = " unset";

/** `units` is the schema of `data.units`. Reads as the `roles` and `units` of `data`. */
export function rolesForm(model, dataset, units) {
  const found = dataset.roles[model.name] ?? {};
  const readings = dataset.readings?.[model.name] ?? [];
  const matters = (role) => role.required || role.name in found;
  const parts = model.roles
    .toSorted((one, other) => matters(other) - matters(one))
    .map((role) => {
      const reading = readings.find((one) => one.role === role.name);
      const column = columnMenu(role, found[role.name], dataset);
      const unit = role.quantity && unitMenu(role, reading, units);
      const title = el("label", { for: column.id }, label(role.name, role.required));
      const notes = [reading && reasons(reading), quiet(prose(role.description))];
      const node = el("div", { class: "field" }, title, column, unit, notes);
      return { name: role.name, node, column, unit };
    });
  const value = (menu) => (menu?.value === UNSET ? null : menu?.value || undefined);
  const chosen = (control) => objectOf(parts.map((part) => [part.name, value(part[control])]));
  const nodes = parts.map(({ node }) => node);
  return {
    node: el("div", { class: "fields" }, nodes),
    read: () =>
      objectOf([
        ["roles", chosen("column")],
        ["units", chosen("unit")],
      ]),
  };
}

function columnMenu(role, found, { columns }) {
  const others = columns.map(({ name }) => name).filter((name) => name !== found);
  const lacking = role.required ? "Choose a column…" : "None found";
  const first = found === undefined ? [["", lacking]] : [["", `${found} (found)`]];
  if (found !== undefined && !role.required) first.push([UNSET, "Use no column"]);
  const properties = { id: `role-${role.name}`, name: `data.roles.${role.name}` };
  return select([...first, ...pairs(others)], "", properties);
}

function unitMenu(role, reading, units) {
  const standard = reading?.unit ? `Unit: ${reading.unit} (found)` : "Unit: from the data";
  return select([["", standard], ...pairs(units.additionalProperties.enum, "Unit: ")], "", {
    name: `data.units.${role.name}`,
    class: "unit",
    "aria-label": `Unit of ${role.name}`,
  });
}

function reasons({ reason, unit, unit_reason: unitReason, alternatives = [] }) {
  const sentences = [
    reason,
    unit && unitReason && `in ${unit}: ${unitReason}`,
    alternatives.length > 0 && `it could also be ${alternatives.join(", ")}`,
  ];
  const text = sentences.filter(Boolean).map((one) => words(one.slice(0, 1)) + one.slice(1));
  const doubt = alternatives.length > 0 ? "reading doubt" : "reading";
  return el("p", { class: doubt }, `${text.map((one) => one.replace(/\.$/, "")).join(". ")}.`);
}

function pairs(values, prefix = "") {
  return values.map((value) => [value, prefix + value]);
}
