// Between what a person types in one field and the JSON value that its schema wants.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
// A decimal comma or thousands, as in 0,5 and 1,000,000, would otherwise be read as a list.
const ONE_NUMBER_OR_MORE = /^[+-]?\d+(,\d+|(,\d{3})+(\.\d+)?)$/;
// A comma that stands outside double quotes.
const SEPARATOR = /,(?=(?:[^"]*"[^"]*")*[^"]*$)/;

/** The value of `text`: undefined if it is blank, and an Error if it cannot be read. */
export function parse(text, schema) {
  const typed = text.trim();
  if (!typed) return undefined;
  const choices = schema.choices ?? [schema];
  if (/^[[{]/.test(typed) && choices.some(({ type }) => type === "array" || type === "object")) {
    return parseJson(typed);
  }
  const list = choices.find(({ type }) => type === "array");
  const items = typed.split(SEPARATOR).map((item) => item.trim());
  const single = choices.some(({ type }) => type !== "array" && type !== "object");
  if (!list) return parseScalar(typed, choices);
  if (single && ONE_NUMBER_OR_MORE.test(typed)) {
    throw new Error(`is "${typed}" one number? Write it without a comma, or put spaces in a list.`);
  }
  if (single && items.length === 1) return parseScalar(unquoted(typed), choices);
  return items.map((item) =>
    parseScalar(unquoted(item), list.items?.choices ?? [list.items ?? {}]),
  );
}

/** What a person would type for `value`. */
export function format(value) {
  if (value === undefined || value === null) return "";
  if (typeof value !== "object") return String(value);
  const plain = (item) =>
    typeof item === "number" || (typeof item === "string" && !/[,"]/.test(item));
  if (Array.isArray(value) && value.length > 1 && value.every(plain)) return value.join(", ");
  return JSON.stringify(value).replaceAll("],[", "],\n [");
}

function parseScalar(text, choices) {
  // Where any text will do, "007" is a name and no number.
  if (choices.some((choice) => choice.type === "string" && isFree(choice))) return text;
  const numeric = choices.some(({ type }) => type === "number" || type === "integer");
  if (numeric && NUMBER.test(text) && Number.isFinite(Number(text))) return Number(text);
  if (choices.some(({ type }) => type === "string")) return text;
  if (!numeric) return parseJson(text);
  throw new Error(`"${text}" is not a number. Write it as 0.25 or 1e-4.`);
}

function isFree(schema) {
  return !schema.format && !schema.enum && schema.const === undefined;
}

function unquoted(text) {
  return text.replace(/^"(.*)"$/, "$1");
}

function parseJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error("write it as JSON, such as [[1, 2], [3, 4]].");
  }
}
