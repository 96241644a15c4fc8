// Pages are made in workers, one at a time in each, so that a slow query holds up nobody else.
import { existsSync } from "node:fs";
import type { Order, Reply, Report } from "./messages.ts";
import type { SiteSettings } from "./settings.ts";

const MAX_WORKERS = Math.max(8, Math.min(16, navigator.hardwareConcurrency));
/** Visitors' own SQL and downloads leave the other workers to ordinary pages. */
const MAX_HEAVY = MAX_WORKERS / 2;
const MAX_WAITING = 2000;
/** How long reads may overlap without a break while another process is writing. */
const OVERLAP_MS = 250;
/** Added to the time limits before a worker counts as stuck. Other pages may read many files. */
const GRACE_MS = { heavy: 3000, other: 15_000 };

interface Job {
  url: string;
  heavy: boolean;
  resolve(reply: Reply): void;
  reject(error: Error): void;
}

interface Run {
  job: Job;
  watchdog?: ReturnType<typeof setTimeout>;
  /** The visitor has been given an error, and the worker has yet to come back. */
  stuck?: boolean;
}

/** The server cannot answer now, through no fault of the request. */
export class Unavailable extends Error {}

/** A query could not be stopped. */
export class Stuck extends Unavailable {}

export class Pool implements Disposable {
  readonly #settings: SiteSettings;
  readonly #workers = new Set<Worker>();
  readonly #idle: Worker[] = [];
  readonly #running = new Map<Worker, Run>();
  readonly #waiting: Job[] = [];
  #busySince = 0;

  constructor(settings: SiteSettings) {
    this.#settings = settings;
    this.#dispatch();
  }

  render(url: string, heavy: boolean): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.length >= MAX_WAITING) throw new Unavailable("The server is overloaded.");
      this.#waiting.push({ url, heavy, resolve, reject });
      this.#dispatch();
    });
  }

  [Symbol.dispose](): void {
    for (const { watchdog } of this.#running.values()) clearTimeout(watchdog);
    for (const worker of this.#workers) worker.terminate();
  }

  #dispatch(): void {
    this.#refuseHopeless();
    while (this.#idle.length > 0 && !this.#mustLetWriterIn()) {
      const heavy = [...this.#running.values()].filter(({ job }) => job.heavy).length;
      const next = this.#waiting.findIndex((job) => !job.heavy || heavy < MAX_HEAVY);
      if (next === -1) break;
      // The worker that finished last has the warmest caches.
      this.#start(this.#idle.pop()!, this.#waiting.splice(next, 1)[0]);
    }
    const hasSpare = this.#workers.size > this.#running.size;
    if (!hasSpare && this.#workers.size < MAX_WORKERS) this.#spawn();
  }

  /** Nobody queues for workers that may never come back. */
  #refuseHopeless(): void {
    const stuck = [...this.#running.values()].filter(({ stuck }) => stuck);
    const noneHeavy = stuck.filter(({ job }) => job.heavy).length >= MAX_HEAVY;
    const none = stuck.length >= MAX_WORKERS;
    if (!noneHeavy && !none) return;
    for (const job of this.#waiting.splice(0)) {
      if (!job.heavy && !none) this.#waiting.push(job);
      else job.reject(new Unavailable("Earlier queries are still running past the time limit."));
    }
  }

  /**
   * The threads of a process share one read lock on a file, and join it even while a writer is
   * waiting for it. Pages that always overlap would starve a writer that uses a rollback journal.
   */
  #mustLetWriterIn(): boolean {
    if (this.#running.size === 0 || performance.now() - this.#busySince < OVERLAP_MS) return false;
    return this.#settings.databases.some(({ path }) => existsSync(`${path}-journal`));
  }

  #start(worker: Worker, job: Job): void {
    if (this.#running.size === 0) this.#busySince = performance.now();
    this.#running.set(worker, { job });
    this.#windWatchdog(worker);
    worker.postMessage(job.url satisfies Order);
  }

  /** SQLite cannot be interrupted inside one call of a function, but the visitor need not wait. */
  #windWatchdog(worker: Worker): void {
    const run = this.#running.get(worker)!;
    clearTimeout(run.watchdog);
    run.watchdog = setTimeout(() => {
      run.stuck = true;
      run.job.reject(new Stuck("The query ran far past the time limit."));
      this.#dispatch();
    }, 3 * this.#settings.timeLimit + GRACE_MS[run.job.heavy ? "heavy" : "other"]);
  }

  #finish(worker: Worker): Job | undefined {
    const running = this.#running.get(worker);
    this.#running.delete(worker);
    clearTimeout(running?.watchdog);
    return running?.job;
  }

  #spawn(): void {
    const worker = new Worker(new URL("./page-worker.ts", import.meta.url), { type: "module" });
    this.#workers.add(worker);
    worker.onmessage = ({ data }: MessageEvent<Report>) => {
      if (data === "locked") return this.#windWatchdog(worker);
      if (data !== "ready") this.#finish(worker)?.resolve(data);
      this.#idle.push(worker);
      this.#dispatch();
    };
    worker.onerror = (event) => {
      // A worker that fails with no page to make would fail again, so that error ends the server.
      const job = this.#finish(worker);
      if (!job) return;
      event.preventDefault();
      job.reject(new Error(event.message));
      worker.terminate();
      this.#workers.delete(worker);
      this.#dispatch();
    };
    worker.postMessage(this.#settings satisfies Order);
  }
}
