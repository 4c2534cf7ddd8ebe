import { item } from "../../support/item.ts";
import type { NodeIndex, Ways } from "./ways.ts";

type Table = readonly (readonly number[])[];

/** Metres, by index in the model's rosters, over every edge and with no regard to speed limits. */
export interface Distances {
  /** [loading station][station] */
  readonly out: Table;
  /** [station][loading station] */
  readonly back: Table;
  /** [loading station][loading station] */
  readonly between: Table;
  /** [robot][loading station]: from where the robot waits. */
  readonly approach: Table;
  /** [robot][loading station]: to where the robot waits. */
  readonly retreat: Table;
  /** [robot][station]: to where the robot waits. */
  readonly homeward: Table;
}

/** Each table is made when it is first read, since one of a hall in which every station loads is large. */
export function distancesOf(ways: Ways, { loading, stations, waiting }: NodeIndex): Distances {
  const rows = (direction: "from" | "to", roots: readonly number[], ends: readonly number[]) =>
    roots.map((root) => {
      const metres = ways[direction](root);
      return ends.map((end) => item(metres, end));
    });
  const transposed = (table: Table) => item(table, 0).map((_, column) => table.map((row) => item(row, column)));
  const made: { -readonly [Name in keyof Distances]?: Table } = {};
  const table = (name: keyof Distances, make: () => Table) => {
    made[name] ??= make();
    return made[name];
  };
  return {
    get out() {
      return table("out", () => rows("from", loading, stations));
    },
    get back() {
      return table("back", () => transposed(rows("to", loading, stations)));
    },
    get between() {
      return table("between", () => rows("from", loading, loading));
    },
    get approach() {
      return table("approach", () => rows("from", waiting, loading));
    },
    get retreat() {
      return table("retreat", () => rows("to", waiting, loading));
    },
    get homeward() {
      return table("homeward", () => rows("to", waiting, stations));
    },
  };
}
