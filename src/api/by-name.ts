/** An object whose properties are looked up as they are read: `db.t`, `db.v` and `table.c`. */
export function byName<T>(
  names: () => string[],
  exists: (name: string) => boolean,
  get: (name: string) => unknown,
): T {
  const has = (name: string | symbol): name is string => typeof name === "string" && exists(name);
  const printable = { [Symbol.for("Deno.customInspect")]: (): string => names().join(", ") };
  return new Proxy(printable, {
    get: (target, name) => typeof name === "string" ? get(name) : target[name],
    has: (_, name) => has(name),
    ownKeys: names,
    getOwnPropertyDescriptor: (_, name) =>
      has(name) ? { value: get(name), enumerable: true, configurable: true } : undefined,
    set: () => false,
  }) as T;
}
