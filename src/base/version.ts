/** Kept equal to deno.json's version by a test; importing that file would slow start-up. */
export const VERSION = "0.1.0";
