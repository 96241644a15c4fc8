// How packed files begin.

export const NO_MEMBERS = "it is no ZIP archive, which --member is for";

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** An empty archive begins with its end. */
export function isZip(head: Uint8Array): boolean {
  return head[0] === 0x50 && head[1] === 0x4b && (head[2] === 3 || head[2] === 5) &&
    head[3] === head[2] + 1;
}

export function isZstd(head: Uint8Array): boolean {
  return head[0] === 0x28 && head[1] === 0xb5 && head[2] === 0x2f && head[3] === 0xfd ||
    isSkippableFrame(head);
}

/** A zstd frame that holds no data; pzstd begins with one. */
export function isSkippableFrame(head: Uint8Array): boolean {
  return head[0] >> 4 === 5 && head[1] === 0x2a && head[2] === 0x4d && head[3] === 0x18;
}

export function isArchive(head: Uint8Array): boolean {
  return isZip(head) || isZstd(head);
}
