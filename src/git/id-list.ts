export interface PackedIds {
  bytes: Uint8Array;
  width: number;
}

export function* unpacked({ bytes, width }: PackedIds): Generator<string> {
  for (let at = 0; at < bytes.length; at += width) yield bytes.subarray(at, at + width).toHex();
}

/** Object ids, packed: as strings, those of a long history would take several times the memory. */
export class IdList {
  #bytes = new Uint8Array(0);
  #width = 0;
  length = 0;

  push(id: string): void {
    this.#width = id.length / 2;
    const start = this.length++ * this.#width;
    if (start === this.#bytes.length) {
      const grown = new Uint8Array(start + Math.ceil(this.length / 2) * this.#width);
      grown.set(this.#bytes);
      this.#bytes = grown;
    }
    this.#bytes.subarray(start).setFromHex(id);
  }

  /** In a form that another thread can be sent. */
  get packed(): PackedIds {
    return { bytes: this.#bytes.slice(0, this.length * this.#width), width: this.#width };
  }

  at(index: number): string {
    return this.#bytes.subarray(index * this.#width, (index + 1) * this.#width).toHex();
  }
}
