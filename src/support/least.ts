/** The candidate that ranks lowest. Each later rank breaks the ties of those before; a full tie goes to the first. */
export function least<Candidate>(
  candidates: Iterable<Candidate>,
  ...ranks: readonly ((candidate: Candidate) => number)[]
): Candidate | undefined {
  const isBefore = (challenger: Candidate, holder: Candidate) => {
    for (const rank of ranks) {
      const [challengers, holders] = [rank(challenger), rank(holder)];
      if (challengers !== holders) return challengers < holders;
    }
    return false;
  };
  let best: Candidate | undefined;
  for (const candidate of candidates) if (best === undefined || isBefore(candidate, best)) best = candidate;
  return best;
}
