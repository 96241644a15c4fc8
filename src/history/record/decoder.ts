import type { BufferReader, ReadOptions } from "../../formats/read/reader.ts";
import type { Content } from "../version.ts";

/** `search` says where to look for the records. */
export type Decode = (
  content: Content,
  search: Pick<ReadOptions, "path" | "findPath">,
) => Promise<BufferReader>;
