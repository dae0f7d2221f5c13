// What the service made of a file: its size, what was detected, its warnings and its first rows.

import { button, el, notice, quiet, row, table } from "./dom.js";
import { COLUMN_LIST } from "./inputs.js";
import { isExample } from "./sources.js";
import { count, words } from "./text.js";

const MAX_COLUMNS = 50;
const MAX_ROWS = 5;
const MAX_CELL_LENGTH = 40;

export function datasetView(dataset, onRemove) {
  const { name, id, rows, columns, detected, warnings } = dataset;
  return [
    el(
      "div",
      { class: "actions dataset" },
      el("b", {}, name ?? id),
      isExample(dataset) && el("span", { class: "badge simulated" }, "simulated, not market data"),
      el("span", { class: "quiet" }, `${count(rows, "row")}, ${count(columns.length, "column")}`),
      button("Remove", onRemove, { class: "small" }),
    ),
    quiet(findings(detected).join(" · ")),
    warnings.map((warning) => notice(warning)),
    preview(dataset),
    columns.length > MAX_COLUMNS && quiet(`The first ${MAX_COLUMNS} columns are shown.`),
    passedOver(detected),
    el(
      "datalist",
      { id: COLUMN_LIST },
      columns.map((column) => el("option", { value: column.name })),
    ),
  ];
}

function findings({ passed_over, rows_passed_over, sheets, header_rows, ...detected }) {
  detected.other_sheets = sheets?.filter((sheet) => sheet !== detected.sheet) ?? null;
  detected.headers_in_row = header_rows;
  const shown = (value) => (/^\W$/.test(value) ? JSON.stringify(value) : [value].flat().join(", "));
  return Object.entries(detected)
    .filter(([, value]) => value !== null && value.length !== 0)
    .map(([name, value]) => `${words(name)}: ${shown(value)}`);
}

function preview({ columns, preview: cells }) {
  const shown = columns.slice(0, MAX_COLUMNS);
  const header = ({ name, kind, unit, blanks, unreadable }) => [
    name,
    quiet([kind, unit].filter(Boolean).join(", ")),
    blanks > 0 && quiet(count(blanks, "blank")),
    unreadable > 0 && el("p", { class: "badge failed" }, `${unreadable} unreadable`),
  ];
  const rows = (cells[shown[0].name] ?? [])
    .slice(0, MAX_ROWS)
    .map((_, place) => row(shown.map(({ name }) => cell(cells[name]?.[place]))));
  return el("div", { class: "preview" }, table(shown.map(header), el("tbody", {}, rows)));
}

function cell(value) {
  if (typeof value === "number")
    return String(Number.isInteger(value) ? value : +value.toPrecision(10));
  const text = value ?? "–";
  return text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH)}…` : text;
}

function passedOver({ passed_over: runs, rows_passed_over: total }) {
  const line = ({ first_row: first, last_row: last, reason, text }) =>
    row([first === last ? first : `${first} to ${last}`, words(reason), text]);
  const summary = el("summary", {}, `${count(total, "row")} not taken as data`);
  return (
    total > 0 &&
    el("details", {}, summary, table(["Row", "Taken as", "Text"], el("tbody", {}, runs.map(line))))
  );
}
