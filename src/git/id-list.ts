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

  at(index: number): string {
    return this.#bytes.subarray(index * this.#width, (index + 1) * this.#width).toHex();
  }
}
