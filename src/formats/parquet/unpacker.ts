// LZ4 and LZO1X, the two Parquet codecs that the runtime lacks. Both alternate between bytes that
// are copied from the input and bytes that repeat earlier output. Every step is checked, so that a
// damaged page is an error and never a run of zeros.
import { InputError } from "../../base/errors.ts";

/** Decodes one block to the start of `output`, and returns the number of bytes that it wrote. */
export type BlockDecoder = (block: Uint8Array, output: Uint8Array) => number;

export function damaged(): InputError {
  return new InputError("A compressed page of the Parquet file is damaged.");
}

class Unpacker {
  read = 0;
  written = 0;

  constructor(readonly input: Uint8Array, readonly output: Uint8Array) {}

  byte(): number {
    if (this.read >= this.input.length) throw damaged();
    return this.input[this.read++];
  }

  twoBytes(): number {
    return this.byte() | this.byte() << 8;
  }

  /** A length that goes on for as long as its bytes are `more`, each of which counts 255. */
  longLength(more: number): number {
    let length = 0;
    let byte: number;
    while ((byte = this.byte()) === more) length += 255;
    return length + byte;
  }

  literals(length: number): void {
    const { input, output } = this;
    if (this.read + length > input.length || this.written + length > output.length) throw damaged();
    while (length-- > 0) output[this.written++] = input[this.read++];
  }

  repeat(distance: number, length: number): void {
    const { output, written } = this;
    if (distance === 0 || distance > written || written + length > output.length) throw damaged();
    for (let at = written; at < written + length; at++) output[at] = output[at - distance];
    this.written += length;
  }
}

export const decodeLz4: BlockDecoder = (block, output) => {
  const data = new Unpacker(block, output);
  const lengthOf = (nibble: number): number => nibble === 15 ? 15 + data.longLength(255) : nibble;
  while (true) {
    const token = data.byte();
    data.literals(lengthOf(token >> 4));
    if (data.read === block.length) return data.written;
    data.repeat(data.twoBytes(), lengthOf(token & 15) + 4);
  }
};

export const decodeLzo: BlockDecoder = (block, output) => {
  const data = new Unpacker(block, output);
  const lengthOf = (code: number, mask: number): number => code & mask || mask + data.longLength(0);
  // The literals that the last instruction copied; they decide what the codes below 16 mean.
  let copied = block[0] > 17 ? data.byte() - 17 : 0;
  data.literals(copied);
  while (true) {
    const code = data.byte();
    if (code < 16 && copied === 0) {
      data.literals(copied = lengthOf(code, 15) + 3);
      continue;
    }
    let operand = code;
    if (code >= 64) data.repeat((data.byte() << 3) + (code >> 2 & 7) + 1, (code >> 5) + 1);
    else if (code < 16) {
      const distance = (data.byte() << 2) + (code >> 2) + 1;
      if (copied < 4) data.repeat(distance, 2);
      else data.repeat(distance + 2048, 3);
    } else {
      const isNear = code >= 32;
      const length = lengthOf(code, isNear ? 31 : 7) + 2;
      operand = data.twoBytes();
      const distance = (operand >> 2) + (isNear ? 1 : 16384 + ((code & 8) << 11));
      if (!isNear && distance === 16384) return data.written;
      data.repeat(distance, length);
    }
    data.literals(copied = operand & 3);
  }
};
