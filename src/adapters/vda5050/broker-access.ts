import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { createSecureContext } from "node:tls";
import type { IClientOptions } from "mqtt";
import { InputError } from "../../support/input-error.ts";

const TLS_FILES = ["MQTT_CA_FILE", "MQTT_CERT_FILE", "MQTT_KEY_FILE"] as const;

export interface BrokerAccess {
  /** Free of secrets. */
  readonly address: string;
  readonly options: IClientOptions;
}

export function brokerUrl(flag: string, text = ""): URL {
  // The value is not repeated, since it may hold a password.
  if (!/^mqtts?:/.test(text) || !URL.canParse(text)) {
    throw new InputError(`${flag}: must be a URL that starts with mqtt:// or mqtts://`);
  }
  return new URL(text);
}

/** Checks all that can be checked without connecting. No error repeats a secret. `flag` is where the URL came from. */
export function brokerAccess(flag: string, url: URL, environment: NodeJS.ProcessEnv): BrokerAccess {
  if (url.username !== "" || url.password !== "") {
    throw new InputError(
      `${flag}: others can read a command line, so put the login in MQTT_USERNAME and MQTT_PASSWORD`,
    );
  }
  if (url.hostname === "" || url.port === "0" || !["", "/"].includes(url.pathname + url.search + url.hash)) {
    throw new InputError(`${flag}: must name a broker and no more, such as mqtt://broker:1883`);
  }
  const [username, password] = [environment.MQTT_USERNAME || undefined, environment.MQTT_PASSWORD || undefined];
  if (password !== undefined && username === undefined) throw new InputError("MQTT_PASSWORD needs MQTT_USERNAME too");
  const isSecure = url.protocol === "mqtts:";
  const unused = isSecure ? undefined : TLS_FILES.find((name) => environment[name]);
  if (unused) throw new InputError(`${unused} is set, but mqtt:// is not encrypted; use mqtts://`);
  const port = Number(url.port || (isSecure ? 8883 : 1883));
  return {
    address: `${url.protocol}//${url.hostname}:${port}`,
    options: {
      protocol: isSecure ? "mqtts" : "mqtt",
      host: url.hostname.replace(/^\[|\]$/g, ""),
      port,
      username,
      password,
      ...(isSecure && tlsOptions(environment)),
      keepalive: 15,
      connectTimeout: 10_000,
      reconnectPeriod: 1000,
      reconnectOnConnackError: true,
      resubscribe: false,
      // An order that was kept through an outage would arrive after its time.
      queueQoSZero: false,
    },
  };
}

function tlsOptions(environment: NodeJS.ProcessEnv): IClientOptions {
  const [ca, cert, key] = TLS_FILES.map((name) => {
    const path = environment[name];
    return path ? checked(`${name}: cannot read this file`, () => readFileSync(path)) : undefined;
  });
  if (!cert !== !key) throw new InputError("MQTT_CERT_FILE and MQTT_KEY_FILE must be set together");
  if (ca) checked("MQTT_CA_FILE: holds no certificate in PEM form", () => new X509Certificate(ca.toString()));
  const mismatch = "MQTT_CERT_FILE and MQTT_KEY_FILE: must be a certificate and its unencrypted key, in PEM form";
  if (cert) checked(mismatch, () => createSecureContext({ cert, key }));
  return { ca, cert, key, rejectUnauthorized: true };
}

function checked<Result>(problem: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new InputError(error instanceof Error && "code" in error ? `${problem} (${error.code})` : problem);
  }
}
