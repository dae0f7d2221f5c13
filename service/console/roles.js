// The column that plays each role of a model, and its unit. Only corrections are sent.

import { el, quiet, select } from "./dom.js";
import { label, objectOf } from "./form.js";
import { prose } from "./text.js";

/** `units` is the schema of `data.units`. Reads as the `roles` and `units` of `data`. */
export function rolesForm(model, dataset, units) {
  const found = dataset.roles[model.name] ?? {};
  const matters = (role) => role.required || role.name in found;
  const parts = model.roles
    .toSorted((one, other) => matters(other) - matters(one))
    .map((role) => {
      const id = `role-${role.name}`;
      const others = dataset.columns
        .map(({ name }) => name)
        .filter((name) => name !== found[role.name]);
      const standard =
        role.name in found
          ? `${found[role.name]} (found)`
          : role.required
            ? "Choose a column…"
            : "None found";
      const column = select([["", standard], ...pairs(others)], "", {
        id,
        name: `data.roles.${role.name}`,
      });
      const unit =
        role.quantity &&
        select(
          [["", "Unit: from the data"], ...pairs(units.additionalProperties.enum, "Unit: ")],
          "",
          {
            name: `data.units.${role.name}`,
            class: "unit",
            "aria-label": `Unit of ${role.name}`,
          },
        );
      const title = el("label", { for: id }, label(role.name, role.required));
      const node = el(
        "div",
        { class: "field" },
        title,
        column,
        unit,
        quiet(prose(role.description)),
      );
      return { name: role.name, node, column, unit };
    });
  const chosen = (control) =>
    objectOf(parts.map((part) => [part.name, part[control]?.value || undefined]));
  return {
    node: el(
      "div",
      { class: "fields" },
      parts.map(({ node }) => node),
    ),
    read: () =>
      objectOf([
        ["roles", chosen("column")],
        ["units", chosen("unit")],
      ]),
  };
}

function pairs(values, prefix = "") {
  return values.map((value) => [value, prefix + value]);
}
