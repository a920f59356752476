// The web worker. It gets the program first, and then one request at a time, or "stop".

/** What the program printed. It prints only as it dies. */
let lastWords = "";

/**
 * @param {string} encoded the program, gzipped, in base64
 * @returns {Promise<void>}
 */
async function start(encoded) {
  serveFiles(globalThis.fs);
  globalThis.process.cwd = () => "/";
  /** @type {(descriptor: number, bytes: Uint8Array) => number} */
  globalThis.fs.writeSync = (descriptor, bytes) => {
    lastWords = (lastWords + new TextDecoder().decode(bytes)).slice(0, 500);
    return bytes.length;
  };
  const go = new Go();
  const unpacked = new Blob([fromBase64(encoded)]).stream().pipeThrough(new DecompressionStream("gzip"));
  const response = new Response(unpacked, { headers: { "Content-Type": "application/wasm" } });
  const { instance } = await WebAssembly.instantiateStreaming(response, go.importObject);
  go.exit = () => postMessage({ died: lastWords });
  go.run(instance); // returns once the program waits for requests
}

/** @type {Promise<void>} */
let started;

/** @param {MessageEvent<{program?: string, stop?: boolean, request?: string, files?: Map<string, Uint8Array>}>} event */
onmessage = async ({ data }) => {
  try {
    if (data.program) started = start(data.program);
    await started;
    if (data.stop) globalThis.gapsweep.stop();
    if (!data.request) return;
    held = data.files ?? held;
    globalThis.gapsweep.handle(data.request,
      /** @param {string} reply */ (reply) => postMessage({ reply }),
      /** @param {string} progress */ (progress) => postMessage({ progress }));
  } catch (error) {
    postMessage({ died: String(error) });
  }
};
