/** A parameter that is built as bytes, since joining strings and encoding them takes much longer. */
export class AsciiText {
  length = 0;
  #bytes = new Uint8Array(1 << 10);

  clear(): this {
    this.length = 0;
    return this;
  }

  add(text: string): this {
    const bytes = this.#reserve(text.length);
    for (let i = 0; i < text.length; i++) bytes[this.length++] = text.charCodeAt(i);
    return this;
  }

  /** @param whole at least 0 */
  addDigits(whole: number): this {
    if (whole > 0x7fffffff) return this.add(`${whole}`);
    let digits = 1;
    for (let power = 10; power <= whole; power *= 10) digits++;
    const bytes = this.#reserve(digits);
    for (let at = this.length + digits - 1; at >= this.length; at--, whole = whole / 10 | 0) {
      bytes[at] = 0x30 + whole % 10;
    }
    this.length += digits;
    return this;
  }

  /** Returns where it ends in `target`. */
  copyTo(target: Uint8Array, start: number): number {
    const bytes = this.#bytes;
    for (let i = 0; i < this.length; i++) target[start + i] = bytes[i];
    return start + this.length;
  }

  toString(): string {
    return new TextDecoder().decode(this.#bytes.subarray(0, this.length));
  }

  #reserve(more: number): Uint8Array {
    if (this.length + more > this.#bytes.length) {
      const bytes = new Uint8Array((this.length + more) * 2);
      bytes.set(this.#bytes);
      this.#bytes = bytes;
    }
    return this.#bytes;
  }
}
