import type { Lease } from "../dispatch/ports.ts";

/** A server's time as the leader of a database that it shares with others. */
export interface Term extends Lease {
  readonly number: number;
  /** Resolves with the reason once the server must stand by. From then on it can store nothing. */
  readonly lost: Promise<string>;
}

/** Why a server does not lead. */
export interface Standby {
  /** The server that does. */
  readonly leader?: string | undefined;
  /** Why this one would not take over. */
  readonly refusal?: string | undefined;
  /** Why the database cannot be used. */
  readonly outage?: string | undefined;
}

export interface Candidate {
  /** For people: which machine and which process. */
  readonly server: string;
  /** Its version. */
  readonly release: string;
  /** A digest of its plant. */
  readonly plant: string;
  /** The user knows that the data was last served with another plant file, or by a newer release. */
  readonly replacesPlant: boolean;
}

export interface LastTerm extends Omit<Candidate, "replacesPlant"> {
  readonly number: number;
  /** Its server has a session with the database. */
  readonly isAttended: boolean;
  readonly isOver: boolean;
  /** Its server was shut down, and did not crash or lose its lease. */
  readonly wasStopped: boolean;
}

/**
 * A takeover must not change the plant or undo an upgrade, since nobody is watching. An edited file comes in as it does
 * with one server: stop, edit, start. `hasSeenLeader` tells a standby from a server that was started with none leading.
 */
export function whyUnfitToLead(candidate: Candidate, last: LastTerm, hasSeenLeader: boolean): string | undefined {
  if (!hasSeenLeader && (last.wasStopped || candidate.replacesPlant)) return undefined;
  const ways = hasSeenLeader
    ? "To change that for the plant, stop every server first"
    : "That server was not shut down cleanly; to lead all the same, pass --replace-plant";
  if (candidate.release.localeCompare(last.release, "en", { numeric: true }) < 0)
    return `it is Tropifleet ${candidate.release}, an older release than the ${last.release} of ${last.server}. ${ways}`;
  return candidate.plant === last.plant ? undefined : `its plant file differs from that of ${last.server}. ${ways}`;
}
