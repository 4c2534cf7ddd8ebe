/**
 * What a program can rely on, as `{ path: promise }`. A promise lists the `kinds` of value at that path. For what we
 * hand out it may say that the value is `always` there; for what we are handed, which keys an object `needs`.
 */
export class Surface {
  promises = {};

  add(path, { kinds = [], always, needs }) {
    const known = this.promises[path] ?? { kinds: [] };
    this.promises[path] = {
      kinds: [...new Set([...known.kinds, ...kinds])].sort(),
      always: always ?? known.always,
      needs: needs ?? known.needs,
    };
  }

  /** The fields of a value that was really printed or sent. */
  addSample(path, value) {
    const kind = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
    this.add(path, { kinds: [kind] });
    if (kind === "array") for (const entry of value) this.addSample(`${path}[]`, entry);
    if (kind === "object") for (const [key, entry] of Object.entries(value)) this.addSample(`${path}.${key}`, entry);
  }

  addJsonSchema(path, schema, isInput) {
    const { anyOf = schema.oneOf, type, properties, required = [], items, additionalProperties } = schema;
    for (const branch of anyOf ?? []) this.addJsonSchema(path, branch, isInput);
    this.add(path, { kinds: valuesOf(schema)?.map((value) => JSON.stringify(value)) ?? [type ?? []].flat() });
    if (items) this.addJsonSchema(`${path}[]`, items, isInput);
    if (typeof additionalProperties === "object") this.addJsonSchema(`${path}.*`, additionalProperties, isInput);
    if (!properties) return;
    const tag = required.map((key) => valuesOf(properties[key])).find((values) => values?.length === 1);
    const owner = tag === undefined ? path : `${path}<${tag}>`;
    if (isInput) this.add(owner, { needs: required.toSorted() });
    for (const [key, property] of Object.entries(properties)) {
      this.addJsonSchema(`${owner}.${key}`, property, isInput);
      if (!isInput && required.includes(key)) this.add(`${owner}.${key}`, { always: true });
    }
  }

  /** One line for each path, with tabs between the parts. */
  toString() {
    const lines = Object.entries(this.promises).map(([path, { kinds, always, needs }]) =>
      [path, kinds.join(" | "), always ? "always" : needs ? `needs ${needs.join(" ")}` : ""].join("\t").trimEnd(),
    );
    return `${lines.sort().join("\n")}\n`;
  }
}

function valuesOf(schema) {
  return "const" in schema ? [schema.const] : schema.enum;
}

/** The lines of a recorded surface that this one no longer keeps. Anything may be added. */
export function brokenPromises(recorded, { promises }) {
  const isKept = (line) => {
    const [path, kinds = "", rest = ""] = line.split("\t");
    const now = promises[path];
    if (!now || !kinds.split(" | ").every((kind) => kind === "" || now.kinds.includes(kind))) return false;
    if (rest.startsWith("needs")) return (now.needs ?? []).every((key) => rest.split(" ").slice(1).includes(key));
    return rest === "" || now.always === true;
  };
  return recorded.split("\n").filter((line) => line !== "" && !isKept(line));
}
