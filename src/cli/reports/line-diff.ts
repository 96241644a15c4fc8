const CONTEXT = 3;

interface Line {
  mark: " " | "-" | "+";
  text: string;
  /** The number of lines before it in each text. */
  places: [before: number, after: number];
}

/** The hunks of a unified diff, each as its `@@` line and then its other lines. */
export function unifiedHunks(before: string[], after: string[]): string[][] {
  const lines = align(before, after);
  const hunks: Line[][] = [];
  let previous = -Infinity;
  lines.forEach((line, i) => {
    const near = lines.slice(Math.max(0, i - CONTEXT), i + CONTEXT + 1);
    if (near.every(({ mark }) => mark === " ")) return;
    if (i > previous + 1) hunks.push([]);
    hunks.at(-1)!.push(line);
    previous = i;
  });
  return hunks.map((hunk) => [
    `@@ -${range(hunk, 0, "+")} +${range(hunk, 1, "-")} @@`,
    ...hunk.map(({ mark, text }) => mark + text),
  ]);
}

function range(hunk: Line[], side: 0 | 1, otherMark: Line["mark"]): string {
  const length = hunk.filter(({ mark }) => mark !== otherMark).length;
  const start = hunk[0].places[side] + Math.min(length, 1);
  return length === 1 ? `${start}` : `${start},${length}`;
}

/** By the longest common subsequence. */
function align(before: string[], after: string[]): Line[] {
  const shared = Array.from({ length: before.length + 1 }, () => new Uint16Array(after.length + 1));
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1; j >= 0; j--) {
      shared[i][j] = before[i] === after[j]
        ? shared[i + 1][j + 1] + 1
        : Math.max(shared[i + 1][j], shared[i][j + 1]);
    }
  }
  const lines: Line[] = [];
  for (let i = 0, j = 0; i < before.length || j < after.length;) {
    const places: Line["places"] = [i, j];
    if (before[i] === after[j]) {
      lines.push({ mark: " ", text: before[i++], places });
      j++;
    } else if (j === after.length || i < before.length && shared[i + 1][j] >= shared[i][j + 1]) {
      lines.push({ mark: "-", text: before[i++], places });
    } else lines.push({ mark: "+", text: after[j++], places });
  }
  return lines;
}
