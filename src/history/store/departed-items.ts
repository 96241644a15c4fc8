import type { Item } from "./item.ts";

/** Of each of the two generations. An item counts as its cells, and as a few more for itself. */
const [MOST_CELLS, CELLS_OF_AN_ITEM] = [15_000, 6];

/**
 * The items that left last. Most that come back do so soon, and reading one back has to wait for
 * the thread that writes.
 */
export class DepartedItems {
  #newer = new Map<string, Item>();
  #older = new Map<string, Item>();
  #cells = 0;

  add(item: Item): void {
    this.#newer.set(item.itemId, item);
    if ((this.#cells += item.cells.length + CELLS_OF_AN_ITEM) < MOST_CELLS) return;
    [this.#older, this.#newer, this.#cells] = [this.#newer, new Map(), 0];
  }

  /** An item is one object for as long as it is held here, so an old entry is as good as a new. */
  find(itemId: string): Item | undefined {
    return this.#newer.get(itemId) ?? this.#older.get(itemId);
  }
}
