function refuse(): never {
  throw new Error("A route has a schema, and its server has set no compiler for it");
}

/**
 * For `Fastify()`. Requests are checked with zod here. Fastify would load its two JSON Schema compilers all the same,
 * which takes a tenth of a server's start.
 */
export const NO_JSON_SCHEMAS = {
  schemaController: { compilersFactory: { buildValidator: () => refuse, buildSerializer: () => refuse } },
};
