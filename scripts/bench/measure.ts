// Times whole commands, start-up included, and reports them as ratios to a peer in the same run.
import { fileURLToPath } from "node:url";
import { shellWord } from "../../src/base/wording.ts";

/** One file of scripts/bench exports one of these as its default. */
export type Suite = (bench: Bench, args: string[]) => void | Promise<void>;

export interface Job {
  /** A shell command, run in the scratch folder with its output dropped. */
  command: string;
  /** Runs, untimed, before each run of the command. */
  prepare?: string;
}

export interface Comparison {
  work: string;
  ours: Job;
  peerName: string;
  peer: Job;
  /** The highest ratio of our time to the peer's that meets the target. */
  atMost?: number;
  runs?: number;
}

const MAIN = fileURLToPath(new URL("../../main.ts", import.meta.url));

export class Bench implements Disposable {
  readonly folder: string = Deno.makeTempDirSync({ prefix: "strata-bench-" });
  readonly deno: string = shellWord(Deno.execPath());
  /** The shell words that start strata: STRATA_BIN if it is set, else this checkout. */
  readonly strata: string;
  readonly emptyScript: Job = { command: `${this.deno} run -A empty.ts` };

  constructor() {
    const executable = Deno.env.get("STRATA_BIN");
    this.strata = executable ? shellWord(executable) : `${this.deno} run -A ${shellWord(MAIN)}`;
    Deno.writeTextFileSync(`${this.folder}/empty.ts`, "");
  }

  /** Run a shell command in the scratch folder, and return its stdout. */
  shell(command: string): string {
    const options = { args: ["-c", command], cwd: this.folder };
    const { success, stdout, stderr } = new Deno.Command("bash", options).outputSync();
    if (!success) throw new Error(`${command}\n${new TextDecoder().decode(stderr)}`);
    return new TextDecoder().decode(stdout);
  }

  has(program: string): boolean {
    return this.shell(`command -v ${program} || true`) !== "";
  }

  /** One run's wall time in seconds, taken inside the shell so that its own start does not count. */
  time({ command, prepare = ":" }: Job): number {
    const timed = `a=$EPOCHREALTIME; { ${command}; } >/dev/null; b=$EPOCHREALTIME; echo $a $b`;
    const [start, end] = this.shell(`set -e; ${prepare}; ${timed}`).replaceAll(",", ".").split(" ");
    return Number(end) - Number(start);
  }

  /** Run both sides in turn, and print their median times and the ratio. */
  compare({ work, ours, peerName, peer, atMost, runs = 5 }: Comparison): void {
    const pairs = Array.from({ length: runs }, () => [this.time(ours), this.time(peer)]);
    const [ourTime, peerTime] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
    const ratio = ourTime / peerTime;
    const times = `${ourTime.toFixed(3)} s against ${peerTime.toFixed(3)} s`;
    this.report(work, `${ratio.toFixed(2)} x ${peerName} (${times})`, ratio, atMost);
  }

  /** Print the peak resident memory of a command's largest process. Needs GNU time. */
  memory(work: string, { command, prepare = ":" }: Job, atMostMegabytes?: number): void {
    if (!this.has("/usr/bin/time")) return this.report(work, "skipped: GNU time is not installed");
    const measured = `/usr/bin/time -f %M -o peak.txt bash -c ${shellWord(command)} >/dev/null`;
    const megabytes = Number(this.shell(`set -e; ${prepare}; ${measured}; cat peak.txt`)) / 1000;
    this.report(work, `${Math.round(megabytes)} MB`, megabytes, atMostMegabytes);
  }

  report(work: string, result: string, value = 0, atMost?: number): void {
    const verdict = atMost === undefined
      ? ""
      : `; target ${Number(atMost.toFixed(2))}: ${value <= atMost ? "met" : "MISSED"}`;
    console.log(`${work.padEnd(44)} ${result}${verdict}`);
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.folder, { recursive: true });
  }
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
