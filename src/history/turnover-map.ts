/**
 * A Map for ids that come and go. V8 links each of a Map's outgrown tables to the next, so a Map
 * that lives long keeps all that passes through it alive until a full collection. Starting a new
 * one now and then lets those values die young.
 */
export class TurnoverMap<Value> {
  #map = new Map<string, Value>();
  #deleted = 0;

  get size(): number {
    return this.#map.size;
  }

  get(id: string): Value | undefined {
    return this.#map.get(id);
  }

  set(id: string, value: Value): void {
    this.#map.set(id, value);
  }

  delete(id: string): void {
    this.#map.delete(id);
    if (++this.#deleted < this.#map.size + 100) return;
    this.#map = new Map(this.#map);
    this.#deleted = 0;
  }

  entries(): MapIterator<[string, Value]> {
    return this.#map.entries();
  }
}
