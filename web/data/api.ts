const TOKEN = "tropifleet-token";
const PATIENCE_MS = 8000;

/** The server answered, and said no. */
export class Refused extends Error {
  readonly status: number;

  constructor(status: number, detail: string) {
    super(detail);
    this.status = status;
  }
}

export function storedToken(): string | null {
  return sessionStorage.getItem(TOKEN) ?? localStorage.getItem(TOKEN);
}

export function storeToken(token: string, isForGood: boolean): void {
  forgetToken();
  (isForGood ? localStorage : sessionStorage).setItem(TOKEN, token);
}

export function forgetToken(): void {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(TOKEN);
}

/** Paths are relative to the page, so that it works behind a proxy under any prefix. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const token = storedToken();
  const headers = { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) };
  const response = await fetch(`api/v1/${path}`, { ...init, headers, cache: "no-store" });
  if (response.ok) return response;
  const problem: { detail?: string } = await response.json().catch(() => ({}));
  throw new Refused(response.status, problem.detail ?? `The server answered with status ${response.status}.`);
}

export async function call<Answer>(method: string, path: string, body?: object): Promise<Answer> {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), PATIENCE_MS);
  try {
    return await (await request(path, { method, body: body && JSON.stringify(body), signal: deadline.signal })).json();
  } finally {
    clearTimeout(timer);
  }
}

export function get<Answer>(path: string): Promise<Answer> {
  return call("GET", path);
}

/** For a path with users' IDs in it. */
export function at(parts: TemplateStringsArray, ...values: readonly (string | number)[]): string {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}
