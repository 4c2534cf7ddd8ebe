import { fileURLToPath } from "node:url";
import { normalizePath } from "vite";

const SOURCE = normalizePath(fileURLToPath(new URL("../../src/", import.meta.url)));

/**
 * Vitest reads every import through a getter, at each use, which slows the simulator by a quarter. This turns a
 * module's exports into plain properties once it has run. `src` exports no variable that changes, and `vi.spyOn` works
 * as before. The empty loop has V8 lay the object out for fast reading, as it does for any prototype.
 */
export const plainExports = {
  name: "plain-exports",
  enforce: "post",
  transform(code, id) {
    if (!id.startsWith(SOURCE)) return null;
    const ending = `
      import * as ownExports$ from ${JSON.stringify(id)};
      for (const [name, value] of Object.entries(ownExports$)) {
        if (value !== undefined) Object.defineProperty(ownExports$, name, { value, writable: true });
      }
      for (const _ in Object.create(ownExports$));`;
    return { code: code + ending, map: null };
  },
};
