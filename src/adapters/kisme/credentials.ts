import type { KismeSettings } from "../../model/call-box.ts";
import { InputError } from "../../support/input-error.ts";

export interface Secret {
  readonly variable: string;
  readonly header: string;
  readonly prefix: string;
}

export const SECRETS: Readonly<Record<KismeSettings["dialect"], readonly Secret[]>> = {
  kisapi: [
    { variable: "KISME_API_KEY", header: "X-API-KEY", prefix: "" },
    { variable: "KISME_CLIENT_ID", header: "X-CLIENT-ID", prefix: "" },
  ],
  paper: [{ variable: "KISME_TOKEN", header: "Authorization", prefix: "Bearer " }],
};

export interface Credentials {
  readonly headers: Readonly<Record<string, string>>;
  /** The variables that they came from, for messages. */
  readonly source: string;
  /** For any text from outside, since a server may repeat what it was sent. */
  hideIn(text: string): string;
}

export function readCredentials(dialect: KismeSettings["dialect"], environment: NodeJS.ProcessEnv): Credentials {
  const source = SECRETS[dialect].map(({ variable }) => variable).join(" and ");
  const secrets = SECRETS[dialect].map((secret) => {
    const value = environment[secret.variable]?.trim();
    if (!value) {
      throw new InputError(`${secret.variable} is not set; the ${dialect} dialect needs ${source} in the environment`, [
        "kisme",
      ]);
    }
    if (!/^[ -~]+$/.test(value)) {
      throw new InputError(`${secret.variable} holds a character that no HTTP header can carry`, ["kisme"]);
    }
    return { ...secret, value };
  });
  const longestFirst = secrets.map(({ value }) => value).sort((a, b) => b.length - a.length);
  return {
    headers: Object.fromEntries(secrets.map(({ header, prefix, value }) => [header, prefix + value])),
    source,
    hideIn: (text) => longestFirst.reduce((rest, value) => rest.replaceAll(value, "***"), text),
  };
}
