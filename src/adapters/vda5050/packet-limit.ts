/** No broker is set up to refuse less. */
const ALWAYS_TAKEN = 1024;
/** In seconds: a broker that objects to a packet hangs up at once. */
const AT_ONCE = 1;
/** Over a slow link that may be noticed this late, so a packet that is younger proves nothing once the link is lost. */
const AT_THE_LATEST = 15;

interface Packet {
  readonly bytes: number;
  readonly at: number;
}

/**
 * The largest packet that a broker takes. One of MQTT 5 says so as it lets us in. An older one only hangs up, so if it
 * has done that twice straight after a packet larger than any that it has taken, the limit is taken to be half of that.
 */
export class PacketLimit {
  #stated: number | undefined;
  #guessed: number | undefined;
  /** Each was larger than any taken before it. */
  #taken: Packet[] = [];
  #onTrial: Packet[] = [];
  #hangUps = 0;

  get bytes(): number | undefined {
    return this.#stated ?? this.#guessed;
  }

  noteConnected(stated: number | undefined): void {
    this.#stated = stated;
  }

  noteSent(bytes: number, now: number): void {
    this.#settle(now);
    if (bytes > this.#largestTaken) this.#onTrial.push({ bytes, at: now });
  }

  /** Returns whether that has lowered the limit. */
  noteClosed(now: number): boolean {
    this.#settle(now);
    this.#taken = this.#taken.filter(({ at }) => now - at > AT_THE_LATEST);
    const suspect = this.#onTrial.splice(0).reduce((most, { bytes }) => Math.max(most, bytes), 0);
    if (suspect === 0 || this.#stated !== undefined || ++this.#hangUps < 2) return false;
    this.#guessed = Math.max(this.#largestTaken, Math.floor(suspect / 2));
    return true;
  }

  get #largestTaken(): number {
    return this.#taken.at(-1)?.bytes ?? ALWAYS_TAKEN;
  }

  #settle(now: number): void {
    const taken = this.#onTrial.filter(({ at }) => now - at > AT_ONCE);
    for (const packet of taken) if (packet.bytes > this.#largestTaken) this.#taken.push(packet);
    if (taken.length > 0) this.#hangUps = 0;
    this.#onTrial = this.#onTrial.filter(({ bytes }) => bytes > this.#largestTaken);
  }
}
