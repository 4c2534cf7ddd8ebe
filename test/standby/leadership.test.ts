import { describe, expect, it } from "vitest";
import { InputError } from "../../src/support/input-error.ts";
import { eventually } from "../helpers/processes.ts";
import { ageLease, electionAt, lacksPostgres, usePostgres } from "./database.ts";
import { startRelay } from "./relay.ts";

const note = (store, value) => store.commit({ notes: { value } });
const isCommit = (bytes) => bytes.includes("COMMIT\0");
const untilItLeads = (contest) =>
  eventually(async () => {
    const outcome = await contest();
    expect(outcome.term).toBeDefined();
    return outcome;
  });

describe.skipIf(lacksPostgres)("servers that share a database", () => {
  const postgres = usePostgres();
  const storedIn = async ({ name }) =>
    (await postgres().query(name, "SELECT json FROM tropifleet.memory WHERE key = 'value'"))[0]?.json;
  const age = (database, seconds) => ageLease(postgres(), database, seconds);
  async function behindRelay(options?) {
    const [database, relay] = [await postgres().newDatabase(), await startRelay(postgres().port)];
    return { database, relay, store: await electionAt(database.urlAt(relay.port), options)() };
  }
  const once = (relay, fate, then = () => {}) => {
    relay.intercept = (bytes) => {
      if (!isCommit(bytes)) return undefined;
      relay.intercept = undefined;
      then();
      return fate;
    };
  };

  it("have one leader, even when all start at once on an empty database, and again when it stops", async () => {
    const { url } = await postgres().newDatabase();
    let contests = ["a", "b", "c", "d"].map((server) => electionAt(url, { server }));
    for (const number of [1, 2, 3]) {
      const outcomes = await Promise.all(contests.map((contest) => contest()));
      const leaders = outcomes.filter(({ term }) => term);
      expect(leaders.map(({ term }) => term.number)).toEqual([number]);
      expect(new Set(outcomes.flatMap(({ leader }) => leader ?? [])).size).toBe(1);
      contests = contests.filter((_, index) => !outcomes[index].term);
      await leaders[0].close();
      expect(leaders[0].term.maySend()).toBe(false);
    }
  });

  it("store nothing once the database's clock has ended the lease, whatever the leader believes", async () => {
    const database = await postgres().newDatabase();
    const store = await electionAt(database.url)();
    await note(store, 1);
    await age(database, 301);
    expect(store.term.maySend()).toBe(true);
    await expect(note(store, 2)).rejects.toMatchObject({ during: "writing" });
    expect([await store.term.lost, store.term.maySend()]).toEqual([expect.stringMatching(/term is over/), false]);
    expect(await storedIn(database)).toBe("1");
  });

  it("wait the whole lease for a leader with a session, and three sevenths of it for one without", async () => {
    const { database, relay, store } = await behindRelay();
    const contest = electionAt(database.url, { server: "two" });
    relay.set("held");
    await age(database, 140);
    expect(await contest()).toMatchObject({ leader: "one" });
    relay.set("cut");
    const successor = await untilItLeads(contest);
    await note(successor, 2);
    relay.set("open");
    await expect(note(store, 1)).rejects.toMatchObject({ during: "writing" });
    expect(await storedIn(database)).toBe("2");
    expect(successor.term.sharedId).toBe(store.term.sharedId);
  });

  it("take over from a leader that froze in the middle of a commit, which then never takes place", async () => {
    const { database, relay, store } = await behindRelay({ lease: 4 });
    await eventually(() => note(store, 1));
    once(relay, undefined, () => relay.set("held"));
    const frozen = note(store, 2).catch((error) => error);
    const successor = await untilItLeads(electionAt(database.url));
    expect(store.term.maySend()).toBe(false);
    expect((await successor.load()).notes.get("value")).toBe(1);
    relay.set("open");
    expect(await frozen).toMatchObject({ during: "writing" });
    expect(await storedIn(database)).toBe("1");
  });

  it("stop sending before another can lead", async () => {
    const { database, relay, store } = await behindRelay({ lease: 3 });
    relay.set("cut");
    await untilItLeads(electionAt(database.url));
    expect(store.term.maySend()).toBe(false);
    expect(await store.term.lost).toMatch(/lease has run out/);
  });

  it("settle a commit whose answer was lost by reading, and go on in the same term", async () => {
    const { database, relay, store } = await behindRelay();
    once(relay, "lose the answer");
    await note(store, 1);
    expect([relay.intercept, await storedIn(database)]).toEqual([undefined, "1"]);
    once(relay, "lose");
    await expect(note(store, 2)).rejects.toMatchObject({ during: "writing" });
    expect(await storedIn(database)).toBe("1");
    await note(store, 3);
    expect([await storedIn(database), store.term.maySend()]).toEqual(["3", true]);
  });

  it("settle it after another has taken over, too", async () => {
    const { database, relay, store } = await behindRelay();
    once(relay, "lose the answer", () => {
      relay.state = "open";
      relay.intercept = () => "lose";
    });
    const committing = note(store, 1);
    await eventually(async () => expect(await storedIn(database)).toBe("1"));
    await age(database, 301);
    await note(await untilItLeads(electionAt(database.url)), 2);
    relay.intercept = undefined;
    await committing;
    await expect(note(store, 3)).rejects.toThrow();
    expect(await storedIn(database)).toBe("2");
  });

  it("stand down if the database has lost a commit, as an asynchronous replica can", async () => {
    const database = await postgres().newDatabase();
    const store = await electionAt(database.url)();
    await note(store, 1);
    await postgres().query(database.name, "UPDATE tropifleet.terms SET commits = commits - 1");
    await expect(note(store, 2)).rejects.toThrow();
    expect(await store.term.lost).toMatch(/term is over/);
  });

  it("commit durably even where the database is set not to", async () => {
    const { name, url } = await postgres().newDatabase();
    await postgres().query(name, `ALTER DATABASE ${name} SET synchronous_commit = off`);
    const store = await electionAt(url)();
    await postgres().query(
      name,
      "ALTER TABLE tropifleet.memory ADD mode text DEFAULT current_setting('synchronous_commit')",
    );
    await note(store, 1);
    expect(await postgres().query(name, "SELECT mode FROM tropifleet.memory")).toEqual([{ mode: "on" }]);
  });

  it.each([
    [{ plant: "edited" }, /plant file differs from that of one/],
    [{ release: "0.9.10" }, /0\.9\.10, an older release than the 1\.0\.0 of one/],
  ])("refuse to take over with %o, but may be started so after a clean stop", async (differing, why) => {
    const { url } = await postgres().newDatabase();
    const store = await electionAt(url)();
    const contest = electionAt(url, differing);
    expect(await contest()).toEqual({ leader: "one", refusal: expect.stringMatching(why) });
    await store.close();
    expect(await contest()).toEqual({ refusal: expect.stringMatching(why) });
    expect((await electionAt(url, differing)()).term.number).toBe(2);
  });

  it("let a newer release take over, and after a crash take an edited plant or an older release only when told to", async () => {
    const { database, relay } = await behindRelay();
    const newer = electionAt(database.url, { release: "1.0.10" });
    expect(await newer()).toEqual({ leader: "one", refusal: undefined });
    relay.set("cut");
    await age(database, 301);
    for (const differing of [{ plant: "edited" }, { release: "0.9.0" }])
      expect((await electionAt(database.url, differing)()).refusal).toMatch(/pass --replace-plant/);
    expect((await electionAt(database.url, { plant: "edited", replacesPlant: true })()).term.number).toBe(2);
  });

  it("say that they would refuse the data as soon as it has an owner", async () => {
    const { url } = await postgres().newDatabase();
    const [store, contest] = [await electionAt(url)(), electionAt(url)];
    const check = ({ plant }) => {
      if (plant) throw new InputError("not mine");
    };
    expect((await contest(check)).refusal).toBeUndefined();
    const order = { number: 1, id: "o", at: 0, from: "L", station: "S", priority: 0, failedLoads: 0, status: "queued" };
    await store.commit({ changes: [{ type: "order", order }] });
    expect((await contest(check)).refusal).toBe("not mine");
  });

  it("leave no session behind that waits for a lock, as when a commit waits for a replica that is down", async () => {
    const { name, url } = await postgres().newDatabase();
    const store = await electionAt(url)();
    const contest = electionAt(url, { lease: 2 });
    await eventually(() => contest());
    await store.close();
    const holding = postgres().query(name, "SELECT pg_advisory_xact_lock(1414680646, 0), pg_sleep(100)");
    const locks = (granted) =>
      postgres().query(
        name,
        `SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND objid = 0 AND granted = ${granted}`,
      );
    await eventually(async () => expect(await locks(true)).toHaveLength(1));
    expect((await contest()).outage).toBeDefined();
    await eventually(async () => expect(await locks(false)).toEqual([]));
    const [{ pid }] = await locks(true);
    await Promise.allSettled([holding, postgres().query(name, `SELECT pg_cancel_backend(${pid})`)]);
    await untilItLeads(contest);
  });

  it("leave data of a newer format as it is", async () => {
    const { name, url } = await postgres().newDatabase();
    const store = await electionAt(url)();
    await postgres().query(name, "UPDATE tropifleet.installation SET format = 99");
    const contest = electionAt(url);
    expect((await contest()).refusal).toMatch(/format 99, from a newer Tropifleet/);
    await store.close();
    expect((await contest()).refusal).toMatch(/format 99/);
    await expect(electionAt(url)()).rejects.toThrow(`${url}: the data is in format 99`);
    expect(await postgres().query(name, "SELECT number FROM tropifleet.terms")).toHaveLength(1);
  });

  it("do not lead a database that has been emptied under them", async () => {
    const { name, url } = await postgres().newDatabase();
    await electionAt(url)();
    const contest = electionAt(url);
    await contest();
    await postgres().query(name, "DROP SCHEMA tropifleet CASCADE");
    expect((await contest()).outage).toMatch(/does not exist/);
    expect((await contest()).refusal).toMatch(/no longer holds/);
  });

  it("refuse a database whose encoding cannot hold every name", async () => {
    const { url } = await postgres().newDatabase("TEMPLATE template0 ENCODING 'LATIN1'");
    await expect(electionAt(url)()).rejects.toThrow(/encoding is LATIN1.*UTF8/);
  });
});
