import type { History } from "../storage/history.ts";

/** Counts on from the orders accepted so far. A caller may have given an order such an ID, so each is looked up. */
export async function freshOrderIds(
  history: History,
  ordersAccepted: number,
  count: number,
  reserved: ReadonlySet<string>,
): Promise<string[]> {
  const ids: string[] = [];
  for (let number = ordersAccepted; ids.length < count; ) {
    const tried = Array.from({ length: count - ids.length }, () => `O${++number}`);
    const used = await history.ordersAsPlaced(tried);
    ids.push(...tried.filter((id) => !reserved.has(id) && !used.has(id)));
  }
  return ids;
}
