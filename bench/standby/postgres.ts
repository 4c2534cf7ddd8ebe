import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { freePort } from "../free-ports.ts";

const DEBIAN_HOME = "/usr/lib/postgresql";
const HOST = "127.0.0.1";
/** PostgreSQL refuses to run as root, and another user may not get into root's own folder for temporary files. */
const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;
const SELF_SIGN = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost`;

export const PASSWORD = "pa55 w/rd#never-shown";

/** The folder of PostgreSQL's programs, if it is installed. */
export const POSTGRES = [
  ...(process.env.PATH ?? "").split(delimiter),
  ...(existsSync(DEBIAN_HOME) ? readdirSync(DEBIAN_HOME).map((version) => join(DEBIAN_HOME, version, "bin")) : []),
].find((folder) => ["initdb", "postgres", "pg_basebackup"].every((program) => existsSync(join(folder, program))));

/** A PostgreSQL server of its own on loopback, with its default settings but for those given. It asks for a password. */
export class Cluster {
  readonly port: number;
  readonly #folder = mkdtempSync(join(NOBODY ? "/tmp" : tmpdir(), "tropifleet-postgres-"));
  readonly #settings: readonly string[];
  #process: { readonly child: ChildProcess; readonly ended: Promise<unknown> } | undefined;
  #databases = 0;

  /** `files` go into its data folder, by name. */
  static async start({
    hasTls = false,
    settings = [] as readonly string[],
    files = {} as Readonly<Record<string, string>>,
  } = {}): Promise<Cluster> {
    const cluster = new Cluster(await freePort(), [...settings, `ssl=${hasTls}`]);
    cluster.#initialise(hasTls);
    for (const [name, text] of Object.entries(files))
      writeFileSync(join(cluster.#folder, "data", name), text, { mode: 0o644 });
    await cluster.resume();
    await cluster.query("postgres", `CREATE ROLE plant LOGIN PASSWORD '${PASSWORD}'`);
    return cluster;
  }

  private constructor(port: number, settings: readonly string[]) {
    this.port = port;
    this.#settings = [...settings, `listen_addresses=${HOST}`, `port=${port}`, "unix_socket_directories="];
    if (NOBODY) chownSync(this.#folder, NOBODY.uid, NOBODY.gid);
  }

  /** Another server, which follows this one by streaming replication. */
  async startReplica(): Promise<Cluster> {
    const replica = new Cluster(await freePort(), []);
    const copy = `-D data -h ${HOST} -p ${this.port} -U postgres --write-recovery-conf --checkpoint fast --no-sync`;
    replica.#run(join(String(POSTGRES), "pg_basebackup"), copy);
    await replica.resume();
    return replica;
  }

  #initialise(hasTls: boolean): void {
    writeFileSync(join(this.#folder, "password"), PASSWORD, { mode: 0o644 });
    const setUp = "-D data -U postgres -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync";
    this.#run(join(String(POSTGRES), "initdb"), setUp);
    if (!hasTls) return;
    this.#run("openssl", `${SELF_SIGN} -keyout data/server.key -out data/server.crt`);
    chmodSync(join(this.#folder, "data/server.key"), 0o600);
  }

  get certificate(): string {
    return join(this.#folder, "data/server.crt");
  }

  /** An empty one, which a role with no special rights owns. */
  async newDatabase(options = ""): Promise<{ name: string; url: string; urlAt(port: number): string }> {
    const name = `plant${++this.#databases}`;
    await this.query("postgres", `CREATE DATABASE ${name} OWNER plant ${options}`);
    const urlAt = (port: number) => `postgres://plant@${HOST}:${port}/${name}`;
    return { name, url: urlAt(this.port), urlAt };
  }

  async query(database: string, sql: string): Promise<unknown[]> {
    const client = new pg.Client({
      host: HOST,
      port: this.port,
      user: "postgres",
      password: PASSWORD,
      database,
      ssl: false,
    });
    try {
      await client.on("error", () => {}).connect();
      return (await client.query(sql)).rows;
    } finally {
      await client.end();
    }
  }

  /** After `crash` it must recover from its log. */
  async halt(how: "cleanly" | "crash"): Promise<void> {
    this.#process?.child.kill(how === "crash" ? "SIGQUIT" : "SIGINT");
    await this.#process?.ended;
  }

  async resume(): Promise<void> {
    const args = ["-D", "data", ...this.#settings.flatMap((setting) => ["-c", setting])];
    const child = spawn(join(String(POSTGRES), "postgres"), args, { ...NOBODY, cwd: this.#folder, stdio: "ignore" });
    this.#process = { child, ended: once(child, "close") };
    while (!(await this.query("postgres", "SELECT").catch(() => undefined))) {
      if (child.exitCode !== null) throw new Error(`PostgreSQL ended with status ${child.exitCode}`);
      await sleep(50);
    }
  }

  async remove(): Promise<void> {
    await this.halt("crash");
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #run(program: string, args: string): void {
    const env = { ...process.env, PGPASSWORD: PASSWORD };
    execFileSync(program, args.split(" "), { ...NOBODY, cwd: this.#folder, env, stdio: "pipe" });
  }
}
