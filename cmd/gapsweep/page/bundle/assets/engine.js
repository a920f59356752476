// The page's side of the web worker. The types are those of the Go package session.

/**
 * @typedef {{name: string, value: string}} Flag
 * @typedef {{files: string[], flags: Flag[]}} Command
 * @typedef {{kind: string, command?: Command, part?: number, role?: string, question?: string, format?: string}} EngineRequest
 * @typedef {{name: string, label: string, example: string}} FlagOption
 * @typedef {{roles: string[], goals: string[], problems: string[], options: FlagOption[]}} Menus
 * @typedef {{reading: string, flags: Flag[], open: boolean}} Answer
 * @typedef {{table: string, header: string, role: string, why: string}} Part
 * @typedef {{fault: string, answers: ?Answer[], heading: string, problem: string, unused?: string[], notes?: string[],
 *   parts: ?Part[], layout: string, command: string, jobs: ?string[], machines: ?string[]}} Reading
 * @typedef {{name: string, rows: string[][], shares: ?number[]}} PlanTable
 * @typedef {{status: string, summary: string[][], remarks: string[], tables: ?PlanTable[]}} Plan
 * @typedef {{error?: string, menus?: Menus, reading?: Reading, correction?: {flag: ?Flag, layout: string},
 *   plan?: Plan, why?: string, file?: string}} Reply
 */

/** How long the worker has to answer a stop, before it is ended. */
const PATIENCE_MS = 5000;

class Engine {
  /** @type {?Worker} */
  #worker = null;
  /** @type {Promise<Reply | void>} */
  #last = Promise.resolve();
  /** @type {?(reply: Reply) => void} */
  #resolve = null;
  #begun = false;

  /** @param {(text: string) => void} onProgress */
  constructor(onProgress) {
    this.onProgress = onProgress;
  }

  /**
   * Sends a request once those before it are answered.
   * @param {EngineRequest} request
   * @param {Map<string, Uint8Array>} [files]
   * @param {() => boolean} [wanted] says, when its turn comes, whether the request still matters
   * @returns {Promise<Reply>}
   */
  ask(request, files, wanted = () => true) {
    const message = { request: JSON.stringify(request), files: files && new Map(files) };
    /** @type {Promise<Reply>} */
    const reply = this.#last.then(() => new Promise((resolve) => {
      if (!wanted()) return resolve({});
      this.#resolve = resolve;
      (this.#worker ??= this.#start()).postMessage(message);
    }));
    this.#last = reply;
    return reply;
  }

  /**
   * Stops the request in hand. A solve then gives its best plan so far.
   * @returns {void}
   */
  stop() {
    const waiting = this.#resolve;
    if (!waiting || !this.#begun) return; // the first request waits for the program, however long that takes
    this.#worker?.postMessage({ stop: true });
    setTimeout(() => waiting === this.#resolve && this.#end("It was stopped before it had an answer."), PATIENCE_MS);
  }

  /** @returns {Worker} */
  #start() {
    const worker = new Worker(URL.createObjectURL(new Blob([find("worker").textContent], { type: "text/javascript" })));
    /** @param {MessageEvent<{reply?: string, progress?: string, died?: string}>} event */
    worker.onmessage = ({ data }) => {
      if (worker !== this.#worker) return;
      if (data.progress !== undefined) this.onProgress(data.progress);
      if (data.reply !== undefined) this.#answer(JSON.parse(data.reply));
      if (data.died !== undefined) this.#end(explainDeath(data.died));
    };
    worker.onerror = (event) => worker === this.#worker && this.#end(explainDeath(event.message ?? ""));
    worker.postMessage({ program: find("program").textContent });
    return worker;
  }

  /** @param {Reply} reply */
  #answer(reply) {
    this.#resolve?.(reply);
    this.#resolve = null;
    this.#begun = true;
  }

  /** @param {string} error */
  #end(error) {
    this.#worker?.terminate();
    this.#worker = null;
    this.#answer({ error });
  }
}

/**
 * @param {string} lastWords
 * @returns {string}
 */
function explainDeath(lastWords) {
  if (/memory|allocat/i.test(lastWords)) return "This is too large for a browser's memory. The command gapsweep can take it.";
  if (/WebAssembly|DecompressionStream/.test(lastWords)) return `This browser cannot run the solver: use a current one. (${lastWords})`;
  return `The solver failed, which is a fault in gapsweep: ${lastWords}`;
}
