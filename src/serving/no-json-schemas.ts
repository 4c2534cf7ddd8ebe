function refuse(): never {
  throw new Error("A route has a schema, and its server has set no compiler for it");
}

/**
 * For `Fastify()`. Requests are checked with zod here. Fastify would load its two JSON Schema compilers all the same,
 * and they are over a hundred modules.
 */
export const NO_JSON_SCHEMAS = {
  schemaController: { compilersFactory: { buildValidator: () => refuse, buildSerializer: () => refuse } },
};
