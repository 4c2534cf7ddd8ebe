import type { Link, Roads } from "../model/floor/roads.ts";
import { Queue } from "../search/queue.ts";
import { item } from "../support/item.ts";

interface Step {
  readonly parent: Step | undefined;
  readonly link: Link;
  readonly metres: number;
}

const open = new Queue();

/**
 * A way that takes no account of time, by A*. With a `haste` above 1 it is found sooner and may be longer than the
 * shortest. It lists the links that are driven, so it is empty from a node to itself.
 */
export function staticWay(
  roads: Roads,
  start: number,
  end: number,
  isOpen: (link: Link) => boolean,
  haste = 1,
): Link[] | undefined {
  const metresLeft = roads.ways.to(end);
  const [steps, settled] = [[] as Step[], new Set<number>()];
  const offer = (step: Step) => {
    const left = metresLeft[step.link.node] as number;
    if (left < Infinity) steps[open.push(step.metres + haste * left, left)] = step;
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
