import { StrataError } from "../../base/errors.ts";

export async function fetchJson<T>(url: string | URL, init?: RequestInit): Promise<T> {
  return (await fetchOk(url, init)).json();
}

export async function fetchOk(url: string | URL, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch(() => undefined);
  if (response?.ok) return response;
  const reason = response ? `the server answered ${response.status}` : "there is no connection";
  throw new StrataError(`Part of the data did not load: ${reason}.`);
}
