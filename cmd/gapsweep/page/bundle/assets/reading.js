// Step 2: how the files were understood.

/**
 * @param {Reading} reading
 * @param {string[]} roles
 * @param {{answer: (flags: Flag[]) => void, correct: (part: number, role: string) => void}} on
 * @returns {void}
 */
function showReading(reading, roles, on) {
  const answers = reading.answers ?? [];
  find("reading").hidden = false;
  find("doubt").hidden = reading.fault === "";
  find("doubt-title").textContent = answers.length > 0 ? "One question before planning" : "This cannot be planned yet";
  find("fault").textContent = reading.fault;
  find("flag-hint").hidden = !/\s--[a-z]/.test(reading.fault);
  find("answers").replaceChildren(...answers.map((answer) => answerForm(answer, on.answer)));
  say("heading", reading.heading && `${reading.heading}\nproblem: ${reading.problem}`);
  find("notes").replaceChildren(
    ...(reading.unused ?? []).map((text) => make("li", {}, make("strong", {}, "Not used: "), text)),
    ...(reading.notes ?? []).map((text) => make("li", {}, make("strong", {}, "Note: "), text)));
  showParts(reading.parts ?? [], roles, on.correct);
}

/**
 * @param {Answer} answer
 * @param {(flags: Flag[]) => void} choose
 * @returns {HTMLFormElement}
 */
function answerForm(answer, choose) {
  const form = make("form", { className: "row" });
  const inputs = answer.flags.map((flag) => {
    if (!answer.open || !/(^|[= ])N$/.test(flag.value)) return null;
    const input = make("input", { required: true, size: 8, inputMode: "decimal" });
    form.append(make("label", {}, flag.value.slice(0, -1) || "N =", " ", input));
    return input;
  });
  form.prepend(make("button", {}, capitalized(answer.reading)));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    choose(answer.flags.map(({ name, value }, k) => ({ name, value: inputs[k] ? value.slice(0, -1) + inputs[k].value.trim() : value })));
  });
  return form;
}

/**
 * @param {Part[]} parts
 * @param {string[]} roles
 * @param {(part: number, role: string) => void} correct
 * @returns {void}
 */
function showParts(parts, roles, correct) {
  const focused = document.activeElement?.id ?? "";
  /** @type {Map<string, HTMLUListElement>} */
  const lists = new Map();
  parts.forEach((part, index) => {
    const list = lists.get(part.table) ?? make("ul", { className: "parts" });
    lists.set(part.table, list);
    const menu = make("select", { id: `part-${index}` }, ...roles.map((role) => new Option(role, role)));
    if (!roles.includes(part.role)) menu.prepend(Object.assign(new Option(part.role || "not used", part.role), { disabled: true }));
    menu.value = part.role;
    menu.addEventListener("change", () => correct(index, menu.value));
    const header = part.header === "*" ? "each other column" : part.header || "(no header)";
    list.append(make("li", {}, make("label", { htmlFor: menu.id }, header), menu, make("span", { className: "quiet" }, part.why)));
  });
  find("parts").replaceChildren(...[...lists].map(([table, list]) => make("div", {}, make("h3", {}, table), list)));
  find("roles").hidden = parts.length === 0;
  if (focused.startsWith("part-")) document.getElementById(focused)?.focus();
}
