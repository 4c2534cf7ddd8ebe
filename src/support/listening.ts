import { InputError } from "./input-error.ts";

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** Whether a request to a server on loopback was made by another site's page, perhaps through a rebound name. */
export function isFromOtherSite(headers: Readonly<Record<string, string | string[] | undefined>>): boolean {
  const { host = "", origin, "sec-fetch-site": site = "none" } = headers;
  const isOwnOrigin = origin === undefined || origin === `http://${host}`;
  return !isLoopback(String(host).replace(/:\d+$/, "")) || !isOwnOrigin || !(site === "none" || site === "same-origin");
}

/** Turns a failure to listen that is the user's to mend into an InputError. */
export function explainedListening(host: string, port: number, error: unknown): unknown {
  switch (error instanceof Error && "code" in error ? error.code : undefined) {
    case "EADDRINUSE":
      return new InputError(`port ${port} on ${host} is in use; choose another with --port`);
    case "EACCES":
      return new InputError(`this user may not listen on port ${port}; choose another with --port`);
    case "EADDRNOTAVAIL":
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return new InputError(`--host ${host}: this machine has no such address`);
    default:
      return error;
  }
}
