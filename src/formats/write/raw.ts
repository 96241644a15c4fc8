import type { Value } from "../../base/value.ts";
import { displayText } from "./cell-text.ts";
import { OutputBuffer, type Sink } from "./output-buffer.ts";
import type { RowWriter } from "./row-writer.ts";

/** The first value of each row, with no quoting and with `terminator` after it. */
export function rawWriter(sink: Sink, terminator: string): RowWriter {
  const out = new OutputBuffer(sink);
  return {
    write([value]: readonly Value[]): void {
      if (value instanceof Uint8Array) out.raw(value);
      else out.text(displayText(value));
      out.text(terminator);
      out.endRow();
    },
    end: () => out.flush(),
  };
}
