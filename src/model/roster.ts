import { InputError, type InputPath } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { unknownName } from "../support/wording.ts";

/** One of the plant's lists, to turn IDs into indices and back. */
export interface Roster {
  readonly ids: readonly string[];
  has(id: string): boolean;
  /** Throws an InputError, placed at `path`, for an ID that the plant lacks. */
  indexOf(id: string, path?: InputPath): number;
  idAt(index: number): string;
}

export function rosterOf(kind: string, entries: readonly { readonly id: string }[]): Roster {
  const ids = entries.map(({ id }) => id);
  const indices = new Map(ids.map((id, index) => [id, index]));
  return {
    ids,
    has: (id) => indices.has(id),
    idAt: (index) => item(ids, index),
    indexOf(id, path) {
      const index = indices.get(id);
      if (index === undefined) throw new InputError(unknownName(kind, id, ids), path);
      return index;
    },
  };
}
