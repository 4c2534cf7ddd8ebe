export class Refused extends Error {
  readonly status: number;

  constructor(status: number, detail: string) {
    super(detail);
    this.status = status;
  }
}

export function signIn(token: string): void {
  sessionStorage.setItem("token", token);
}

async function call<Answer>(method: string, path: string, body?: object): Promise<Answer> {
  const token = sessionStorage.getItem("token");
  const response = await fetch(`api/v1/${path}`, {
    method,
    headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
    body: body && JSON.stringify(body),
  });
  const answer = await response.json();
  if (!response.ok) throw new Refused(response.status, answer.detail);
  return answer;
}

export function get<Answer>(path: string): Promise<Answer> {
  return call("GET", path);
}

export function post(path: string, body?: object): Promise<{ ignored?: string }> {
  return call("POST", path, body);
}
