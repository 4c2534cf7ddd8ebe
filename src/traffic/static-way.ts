import type { Link, Roads } from "../model/floor/roads.ts";
import { item } from "../support/item.ts";
import { Queue } from "../support/queue.ts";

interface Step {
  readonly parent: Step | undefined;
  readonly link: Link;
  readonly metres: number;
}

const open = new Queue();

/** The links of the shortest way, by A*, with no regard to time. It is empty from a node to itself. */
export function staticWay(
  roads: Roads,
  start: number,
  end: number,
  isOpen: (link: Link) => boolean,
): Link[] | undefined {
  const metresLeft = roads.ways.to(end);
  const [steps, settled] = [[] as Step[], new Set<number>()];
  const offer = (step: Step) => {
    const left = metresLeft[step.link.node] as number;
    if (left < Infinity) steps[open.push(step.metres + left, left)] = step;
  };
  open.clear();
  offer({ parent: undefined, link: { node: start, lane: -1, metres: 0 }, metres: 0 });
  while (open.size > 0) {
    const parent = item(steps, open.pop());
    const { node } = parent.link;
    if (node === end) return linksTo(parent);
    if (settled.has(node)) continue;
    settled.add(node);
    for (const link of item(roads.exits, node)) {
      if (!settled.has(link.node) && isOpen(link)) offer({ parent, link, metres: parent.metres + link.metres });
    }
  }
  return undefined;
}

function linksTo(last: Step): Link[] {
  const links: Link[] = [];
  for (let step = last; step.parent; step = step.parent) links.push(step.link);
  return links.reverse();
}

/** By node, the number of the last search that has been there. */
let seenBy = new Int32Array(0);
let searches = 0;

/** Whether there is any. It goes depth first, nearest to the end first, which in an open hall leads straight there. */
export function hasWay(roads: Roads, start: number, end: number, isOpen: (link: Link) => boolean): boolean {
  const metresLeft = roads.ways.to(end);
  if (seenBy.length < metresLeft.length || searches === 2 ** 30)
    [seenBy, searches] = [new Int32Array(metresLeft.length), 0];
  const [search, toVisit] = [++searches, [start]];
  seenBy[start] = search;
  for (let node = toVisit.pop(); node !== undefined; node = toVisit.pop()) {
    if (node === end) return true;
    const first = toVisit.length;
    for (const link of roads.exits[node] as Link[]) {
      if (seenBy[link.node] === search || !isOpen(link)) continue;
      seenBy[link.node] = search;
      let place = toVisit.push(link.node) - 1;
      const metres = metresLeft[link.node] as number;
      for (; place > first && (metresLeft[toVisit[place - 1] as number] as number) < metres; place--)
        toVisit[place] = toVisit[place - 1] as number;
      toVisit[place] = link.node;
    }
  }
  return false;
}
