import { laneName } from "../data/lanes.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { percent, relative } from "../ui/format.ts";
import { Card, usePaged } from "../ui/parts.tsx";

const PAGE_SIZE = 8;

export function SlowLanes({ status: { estimates, now } }: Snapshot) {
  const slowestFirst = estimates.lanes.toSorted((first, second) => second.expected - first.expected);
  const { shown, pager } = usePaged(slowestFirst, PAGE_SIZE);
  const note = shown.length > 0 ? "Extra driving time, without any waiting" : "No lane is known to be slow";
  return (
    <Card title="Slow lanes" note={note} class="full" tools={pager}>
      {shown.length > 0 && (
        <table class="list">
          <thead>
            <tr>
              <th>Lane</th>
              <th>Measured</th>
              <th>Expected now</th>
              <th>Last driven</th>
            </tr>
          </thead>
          <tbody>
            {shown.map(({ between, factor, expected, seenAt }) => (
              <tr key={laneName(between)}>
                <th scope="row">{laneName(between)}</th>
                <td data-label="Measured">+{percent(factor - 1)}</td>
                <td data-label="Expected now">+{percent(expected - 1)}</td>
                <td data-label="Last driven">{relative(seenAt - now)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </Card>
  );
}
