// The page's whole state is the arguments of one gapsweep solve: files, and flags.

/** @typedef {{folder: string, title: string, arguments: string[], contents: Record<string, string>}} Example */

/** The browser gives WebAssembly a few gigabytes at most, and reading takes many times a file's size. */
const MOST_BYTES = 50e6;
/** These flags may be given several times. Those with KEY=VALUE replace one of the same key. */
const REPEATED = ["--limit"], KEYED = ["--column", "--word", "--pin"];
/** What a file can be, by the flag that names it. */
const USES = { "": "a table", "--start": "the plan to start from", "--layout": "a saved layout" };
const OWN_LAYOUT = "layout.yaml", PASTED = "pasted-";

/** @type {Map<string, Uint8Array>} */
const files = new Map();
/** @type {WeakSet<Uint8Array>} The files that the user has on disk already. */
const fromDisk = new WeakSet();
/** @type {Flag[]} */
let flags = [];
/** @type {Menus} */
let menus = { roles: [], goals: [], problems: [], options: [] };
/** @type {?Reading} */
let reading = null;
/** @type {?Plan} */
let plan = null;
/** Counts the changes, so that the answer to an earlier state is dropped. */
let version = 0;
let progress = "";
const engine = new Engine((text) => (progress = text));

/** @type {(name: string) => string} */
const valueOf = (name) => flags.find((flag) => flag.name === name)?.value ?? "";
/** @type {(file: string) => string} */
const useOf = (file) => flags.find((flag) => flag.name in USES && flag.value === file)?.name ?? "";
/** @type {() => Command} */
const command = () => ({ files: [...files.keys()].filter((file) => useOf(file) === ""), flags });

/**
 * Gives a flag a value; an empty one takes the flag away.
 * @param {Flag} flag
 * @returns {void}
 */
function setFlag({ name, value }) {
  /** @type {(text: string) => string} */
  const key = (text) => (REPEATED.includes(name) ? text : KEYED.includes(name) ? text.slice(0, text.lastIndexOf("=")) : "");
  flags = flags.filter((flag) => flag.name !== name || key(flag.value) !== key(value));
  if (value !== "") flags.push({ name, value });
}

/**
 * Shows that the engine is at work, with a way to stop it.
 * @param {string} activity
 * @param {Promise<Reply>} pending
 * @returns {Promise<Reply>}
 */
async function during(activity, pending) {
  const began = performance.now(), own = version;
  const tick = () => {
    find("working").hidden = false;
    find("progress").textContent = `${activity}… ${((performance.now() - began) / 1000).toFixed(1)} s  ${progress}`;
  };
  progress = "";
  say("error", "");
  document.body.ariaBusy = "true";
  const timer = setInterval(tick, 200);
  const reply = await pending;
  clearInterval(timer);
  if (own !== version) return {};
  find("working").hidden = true;
  document.body.ariaBusy = "false";
  say("error", reply.error ?? "");
  return reply;
}

/**
 * Reads the files anew, after any change.
 * @returns {Promise<void>}
 */
async function changed() {
  const own = ++version;
  engine.stop();
  [reading, plan] = [null, null];
  showState();
  if (files.size === 0) {
    find("reading").hidden = find("working").hidden = true;
    document.body.ariaBusy = "false";
    return say("error", "");
  }
  const reply = await during("Reading", engine.ask({ kind: "read", command: command() }, files, () => own === version));
  if (own !== version) return;
  reading = reply.reading ?? null;
  find("reading").hidden = !reading;
  if (reading) showReading(reading, menus.roles, { answer, correct });
  showState();
}

/** @returns {void} */
function showState() {
  find("files").replaceChildren(...[...files.keys()].map(fileItem));
  find("rules").hidden = find("clear").hidden = files.size === 0;
  find("plan").hidden = !plan;
  find("problem", HTMLSelectElement).value = valueOf("--problem");
  find("time-limit", HTMLSelectElement).value = valueOf("--time-limit");
  find("flags").replaceChildren(...flags.filter(({ name }) => !(name in USES) && name !== "--problem" && name !== "--time-limit").map(flagItem));
  // A disabled button would drop the keyboard's focus.
  find("solve").ariaDisabled = String(reading?.fault !== "");
  find("blocked").hidden = !reading?.fault;
  find("blocker").textContent = `Not ready to plan: ${reading?.fault}.`;
  find("save-layout").hidden = !reading?.layout;
  find("same").hidden = !reading;
  find("command").textContent = reading?.command ?? "";
}

/**
 * @param {string} name
 * @returns {HTMLLIElement}
 */
function fileItem(name) {
  const use = make("select", { ariaLabel: `What ${name} is` }, ...Object.entries(USES).map(([flag, text]) => new Option(text, flag)));
  const release = () => (flags = flags.filter((flag) => !(flag.name in USES && flag.value === name)));
  use.value = useOf(name);
  use.addEventListener("change", () => {
    const place = [...files.keys()].indexOf(name);
    release();
    if (use.value !== "") setFlag({ name: use.value, value: name });
    changed();
    find("files").querySelectorAll("select")[place].focus();
  });
  const remove = button("Remove", () => {
    release();
    files.delete(name);
    changed();
    find("choose").focus();
  }, `Remove ${name}`);
  const save = button("Save", () => download(name, new Uint8Array(files.get(name) ?? [])), `Save ${name}`);
  save.hidden = fromDisk.has(files.get(name) ?? new Uint8Array());
  return make("li", { className: "row" }, make("strong", {}, name), use, save, remove);
}

/**
 * @param {Flag} flag
 * @returns {HTMLLIElement}
 */
function flagItem(flag) {
  const own = { "--limit": "Limit", "--goals": "Goals, in order", "--pin": "Pinned" }[flag.name];
  const label = own ?? menus.options.find(({ name }) => name === flag.name)?.label ?? flag.name;
  const remove = button("Remove", () => {
    flags = flags.filter((other) => other !== flag);
    changed();
    find("solve").focus();
  }, `Remove ${label}: ${flag.value}`);
  return make("li", { className: "row" }, make("span", {}, `${label}: `, make("code", {}, flag.value)), remove);
}

/**
 * @param {Flag[]} chosen
 * @returns {Promise<void>}
 */
async function answer(chosen) {
  chosen.forEach(setFlag);
  await changed();
  find("reading-title").focus();
}

/**
 * @param {number} part
 * @param {string} role
 * @returns {Promise<void>}
 */
async function correct(part, role) {
  const { correction } = await during("Reading", engine.ask({ kind: "correct", command: command(), part, role }, files));
  if (!correction) return;
  if (correction.flag) {
    setFlag(correction.flag);
  } else {
    const name = valueOf("--layout") || OWN_LAYOUT;
    files.set(name, new TextEncoder().encode(correction.layout));
    flags = flags.filter((flag) => flag.name !== "--column"); // the layout has them now
    setFlag({ name: "--layout", value: name });
  }
  await changed();
}

/**
 * A file with the name of an earlier one replaces it.
 * @param {File[]} added
 * @returns {Promise<void>}
 */
async function addFiles(added) {
  const refusals = [];
  document.body.ariaBusy = "true";
  for (const file of added) {
    const others = [...files].reduce((sum, [name, bytes]) => sum + (name === file.name ? 0 : bytes.length), 0);
    if (others + file.size > MOST_BYTES) {
      refusals.push(`${file.name} is too large: it has ${Math.ceil(file.size / 1e6)} MB, and this page takes ${MOST_BYTES / 1e6} MB in all. The command gapsweep takes more.`);
      continue;
    }
    try {
      const bytes = new Uint8Array(await file.arrayBuffer());
      files.set(file.name, bytes);
      if (!file.name.startsWith(PASTED)) fromDisk.add(bytes);
      if (/\.ya?ml$/i.test(file.name)) setFlag({ name: "--layout", value: file.name });
    } catch {
      refusals.push(`${file.name} could not be opened. If it is a folder, add the files in it.`);
    }
  }
  find("try", HTMLDetailsElement).open = files.size === 0;
  say("refused", refusals.join("\n"));
  await changed();
}

/**
 * @param {string} text
 * @returns {void}
 */
function addCells(text) {
  let number = 1;
  while (files.has(`${PASTED}${number}.tsv`)) number++;
  if (text.trim() !== "") addFiles([new File([text], `${PASTED}${number}.tsv`)]);
}

/**
 * @param {?Example} example none to start empty
 * @returns {Promise<void>}
 */
async function startOver(example) {
  files.clear();
  flags = [];
  say("refused", "");
  find("try", HTMLDetailsElement).open = true;
  const words = [...(example?.arguments ?? [])];
  while (example && words[0] in example.contents) files.set(words[0], fromBase64(example.contents[words.splice(0, 1)[0]]));
  while (words.length > 1) flags.push({ name: words[0], value: words.splice(0, 2)[1] });
  await changed();
  find(example ? "reading-title" : "choose").focus();
}

/**
 * @param {?Plan} before
 * @returns {Promise<void>}
 */
async function solve(before) {
  if (reading?.fault !== "") return find("reading-title").focus();
  if (document.body.ariaBusy === "true") return;
  const reply = await during("Planning", engine.ask({ kind: "solve", command: command() }, files));
  find("plan").hidden = !reply.plan;
  if (!reply.plan || !reading) return;
  plan = reply.plan;
  find("jobs").replaceChildren(...(reading.jobs ?? []).map((name) => new Option(name)));
  find("machines").replaceChildren(...(reading.machines ?? []).map((name) => new Option(name)));
  const told = [...(reading.unused ?? []), ...(reading.notes ?? [])];
  showPlan({ ...plan, summary: plan.summary.filter(([, text]) => !told.includes(text)) }, before, (job) => {
    find("job", HTMLInputElement).value = job;
    find("machine").focus();
  });
  find("plan-title").focus();
  find("plan").scrollIntoView();
}

/** @type {() => string} */
const chosenPair = () => `${find("job", HTMLInputElement).value}=${find("machine", HTMLInputElement).value}`;

/** @returns {Promise<void>} */
async function askWhy() {
  say("why", "");
  const { why } = await during("Looking for such a plan", engine.ask({ kind: "why", question: chosenPair() }));
  say("why", why ?? "");
}

/**
 * A pin that cannot be read, such as a mistyped name, leaves the plan as it is.
 * @returns {Promise<void>}
 */
async function pin() {
  if (!find("ask", HTMLFormElement).reportValidity()) return;
  const [before, earlier] = [plan, flags];
  setFlag({ name: "--pin", value: chosenPair() });
  const [pinned, tried] = [flags, command()];
  flags = earlier;
  const reply = await during("Reading", engine.ask({ kind: "read", command: tried }, files));
  if (reply.reading?.fault !== "") return say("why", reply.reading?.fault ?? "");
  flags = pinned;
  await changed();
  await solve(before);
}

/**
 * @param {string} format
 * @returns {Promise<void>}
 */
async function savePlan(format) {
  const { file } = await during("Writing the file", engine.ask({ kind: "save", format }));
  if (file) download(`plan.${format}`, fromBase64(file));
}

/** @returns {void} */
function listenForFiles() {
  const chooser = find("choose", HTMLInputElement), cells = find("cells", HTMLTextAreaElement);
  chooser.addEventListener("change", () => {
    addFiles([...(chooser.files ?? [])]);
    chooser.value = "";
  });
  // A browser would otherwise leave the page, to show a file that misses the box.
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    addFiles([...event.dataTransfer.files]);
  });
  document.addEventListener("paste", (event) => {
    if (event.target instanceof Element && event.target.matches("textarea, input:not([type=file])")) return;
    addCells(event.clipboardData?.getData("text/plain") ?? "");
  });
  onSubmit("paste", () => {
    addCells(cells.value);
    cells.value = "";
  });
  /** @type {Example[]} */
  const examples = JSON.parse(find("example-files").textContent);
  find("examples").append(...examples.map((example) =>
    make("li", {}, Object.assign(button(example.title, () => startOver(example)), { id: `example-${example.folder}` }))));
  find("clear").onclick = () => startOver(null);
}

/** @returns {void} */
function listenForRules() {
  const limit = find("limit", HTMLInputElement), option = find("option", HTMLSelectElement), value = find("option-value", HTMLInputElement);
  /** @type {(name: string, text: string) => void} */
  const change = (name, text) => {
    setFlag({ name, value: text.trim() });
    changed();
  };
  for (const name of ["problem", "time-limit"]) {
    find(name).addEventListener("change", () => change(`--${name}`, find(name, HTMLSelectElement).value));
  }
  onSubmit("add-limit", () => {
    change("--limit", limit.value);
    limit.value = "";
  });
  onSubmit("add-goal", () => {
    const goals = new Set([...valueOf("--goals").split(",").filter(Boolean), find("goal", HTMLSelectElement).value]);
    change("--goals", [...goals].join(","));
  });
  option.addEventListener("change", () => (value.placeholder = `such as ${menus.options[option.selectedIndex].example}`));
  onSubmit("add-option", () => {
    change(option.value, value.value);
    value.value = "";
  });
}

/** @returns {Promise<void>} */
async function begin() {
  listenForFiles();
  listenForRules();
  find("solve").onclick = () => solve(null);
  find("stop").onclick = () => engine.stop();
  document.addEventListener("keydown", (event) => event.key === "Escape" && engine.stop());
  find("pin").onclick = pin;
  onSubmit("ask", askWhy);
  find("save-xlsx").onclick = () => savePlan("xlsx");
  find("save-csv").onclick = () => savePlan("csv");
  find("save-layout").onclick = () => download(OWN_LAYOUT, reading?.layout ?? "");
  const reply = await engine.ask({ kind: "menus" });
  if (!reply.menus) return say("error", reply.error ?? "");
  menus = reply.menus;
  /** @type {Record<string, string>} */
  const meanings = {
    assigned: "place the most jobs", worst: "do best by the job that fares worst", objective: "the best total cost or value",
    moves: "move the fewest jobs", machines: "use the fewest machines", makespan: "keep the largest load least",
  };
  find("problem").append(...menus.problems.map((text) => new Option(text, text.split(" ")[0])));
  find("goal").append(...menus.goals.map((goal) => new Option(`${goal}: ${meanings[goal]}`, goal)));
  find("option").append(...menus.options.map(({ name, label }) => new Option(`${label} (${name})`, name)));
  find("option").dispatchEvent(new Event("change"));
  showState();
  document.body.dataset.ready = String(Math.round(performance.now()));
}

begin();
