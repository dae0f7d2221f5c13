// What the service offers: its models, and the schema and example of each request.

import { getJson } from "./api.js";

export async function loadCatalogue() {
  const [{ models }, openapi] = await Promise.all([getJson("v1/models"), getJson("openapi.json")]);
  const expand = (schema) => expanded(schema, openapi.components.schemas);
  return {
    models,

    operation(model, name) {
      const path = `v1/${model.name}/${name}`;
      const route = openapi.paths[`/${path}`].post;
      const { schema, example } = route.requestBody.content["application/json"];
      return { path, description: route.description, schema: expand(schema), example };
    },

    /** The query options of an upload, as the schema of one object. */
    readOptions() {
      const options = openapi.paths["/v1/datasets"].post.parameters
        .filter((option) => option.in === "query" && option.name !== "name")
        .map(({ name, description, schema }) => [name, { description, ...expand(schema) }]);
      return { type: "object", properties: Object.fromEntries(options) };
    },

    /** A job's kind in words. */
    title(kind) {
      const [name, operation] = kind.split(".");
      return `${models.find((model) => model.name === name)?.title ?? name}: ${operation}`;
    },
  };
}

/** Whether a schema is that of a field which names a table. */
export function isData(schema) {
  return ["dataset_id", "columns", "roles"].every((name) => schema?.properties?.[name]);
}

/**
 * A schema with its references written out. Null is dropped from a choice, since a blank field
 * is left out of the request, and a choice of one thing becomes that thing.
 */
function expanded(schema, components) {
  if (schema === null || typeof schema !== "object") return schema;
  const expand = (part) => expanded(part, components);
  const { $ref, anyOf, oneOf, ...own } = schema;
  if ($ref) return { ...expand(components[$ref.split("/").pop()]), ...own };
  if (anyOf ?? oneOf) {
    const choices = (anyOf ?? oneOf)
      .filter((choice) => choice.type !== "null")
      .map(expand)
      .flatMap((choice) => choice.choices ?? [choice]);
    return choices.length === 1 ? { ...choices[0], ...own } : { ...own, choices };
  }
  const properties = Object.entries(own.properties ?? {}).map(([name, s]) => [name, expand(s)]);
  return {
    ...own,
    items: expand(own.items),
    additionalProperties: expand(own.additionalProperties),
    properties: own.properties && Object.fromEntries(properties),
  };
}
