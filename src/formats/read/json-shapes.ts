import { MAX_COLUMNS } from "../../base/limits.ts";

/** Past this many shapes the tree is dropped, so that ever-new keys cannot fill the memory. */
const MAX_SHAPES = 20 * MAX_COLUMNS;
const encoder = new TextEncoder();

let shapes = 0;
let root: Shape | undefined;

/**
 * The keys that a JSON record has shown so far: a node in a tree shared by all files. Records with
 * the same keys end on the same node, and so share one array of keys.
 */
export class Shape {
  /** The number of different keys. */
  readonly size: number;
  /** Where the last key's value goes: the end, unless the key came before. */
  readonly slot: number;
  /** The last key as JSON usually spells it, in its quotes. */
  readonly spelling: Uint8Array;
  /** What followed this shape last time. */
  likely: Shape | undefined = undefined;
  #children?: Map<string, Shape>;
  #keys?: readonly string[];

  private constructor(readonly parent: Shape | undefined, readonly key: string) {
    let same = parent;
    while (same?.parent && same.key !== key) same = same.parent;
    this.slot = same?.parent ? same.slot : parent?.size ?? -1;
    this.size = Math.max(parent?.size ?? 0, this.slot + 1);
    this.spelling = encoder.encode(JSON.stringify(key));
  }

  /** The shape of `{}`. */
  static empty(): Shape {
    if (root === undefined || shapes > MAX_SHAPES) [root, shapes] = [new Shape(undefined, ""), 0];
    return root;
  }

  with(key: string): Shape {
    let child = (this.#children ??= new Map<string, Shape>()).get(key);
    if (child === undefined) {
      this.#children.set(key, child = new Shape(this, key));
      shapes++;
    }
    return this.likely = child;
  }

  get keys(): readonly string[] {
    return this.#keys ??= keysOf(this);
  }
}

function keysOf(shape: Shape): string[] {
  const keys = Array.from({ length: shape.size }, () => "");
  for (; shape.parent; shape = shape.parent) keys[shape.slot] = shape.key;
  return keys;
}
