import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { lacksPublicFiles, PUBLIC_FILES } from "../helpers/public-files.ts";

/** The official schemas are not part of this project: a folder for each version, with its `*.schema` files. */
const FOLDER = process.env.VDA5050_SCHEMAS ?? join(PUBLIC_FILES, "vda5050");
export const hasSchemas = !lacksPublicFiles(
  ["2.0.0", "2.1.0", "3.0.0"].map((version) => join(FOLDER, version, "order.schema")),
  "the official VDA 5050 schemas, in the folder that VDA5050_SCHEMAS names",
);

const validators = new Map();

/** What the official schema of its version has against a message. */
export function schemaErrors(topic, message) {
  const file = join(FOLDER, message.version, `${topic.split("/").at(-1)}.schema`);
  if (!validators.has(file)) {
    const ajv = addFormats(new Ajv2020({ strict: false }));
    validators.set(file, ajv.compile(JSON.parse(readFileSync(file, "utf8"))));
  }
  const validate = validators.get(file);
  return validate(message) ? [] : validate.errors;
}
