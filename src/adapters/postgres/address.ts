import { InputError } from "../../support/input-error.ts";

/** A schema of our own, so that the database may hold other programs' tables too. */
export const SCHEMA = "tropifleet";

/** node-postgres takes these from a URL, but not from the variables that PostgreSQL's own programs read. */
const TLS_VARIABLES = { sslmode: "PGSSLMODE", sslrootcert: "PGSSLROOTCERT", sslcert: "PGSSLCERT", sslkey: "PGSSLKEY" };
const TLS_MODES = ["disable", "require", "verify-ca", "verify-full"];

export interface Address {
  /** Free of secrets, for messages and logs. */
  readonly name: string;
  readonly connectionString: string;
}

/** No error repeats the text, since it may hold a password. `place` is where the user gave it. */
export function addressOf(place: string, text: string, environment: NodeJS.ProcessEnv): Address {
  // A password with a / ? or # in it would be taken for part of the host or the path, and be shown with them.
  const url = URL.canParse(text) && !/\/\/.*[/?#].*@/s.test(text) ? new URL(text) : undefined;
  if (!url) {
    throw new InputError(
      `${place}: must be a URL such as postgres://user@host:5432/database; set PGPASSWORD for the password`,
    );
  }
  const name = `postgres://${url.username && `${url.username}@`}${url.host}${url.pathname}`;
  const { searchParams: settings } = url;
  for (const [setting, variable] of Object.entries(TLS_VARIABLES)) {
    const value = environment[variable];
    if (value && !settings.has(setting)) settings.set(setting, value);
  }
  if (!TLS_MODES.includes(settings.get("sslmode") ?? "disable"))
    throw new InputError(`${name}: sslmode or PGSSLMODE must be one of ${TLS_MODES.join(", ")}`);
  settings.set("uselibpqcompat", "true");
  return { name, connectionString: url.href };
}
