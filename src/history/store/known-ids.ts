const BITS = 1 << 25;

/**
 * A Bloom filter of `_item_id`s, in a fixed 4 MB. It spares nearly every new item a look-up, which
 * would have to wait for the thread that writes.
 */
export class KnownIds {
  readonly #words = new Int32Array(BITS / 32);

  add(itemId: string): void {
    for (const bit of bitsOf(itemId)) this.#words[bit >> 5] |= 1 << bit;
  }

  mayHave(itemId: string): boolean {
    return bitsOf(itemId).every((bit) => this.#words[bit >> 5] & 1 << bit);
  }
}

/** The id is a hash already. */
function bitsOf(itemId: string): number[] {
  return [parseInt(itemId.slice(0, 7), 16) % BITS, parseInt(itemId.slice(7, 14), 16) % BITS];
}
