// Step 4: the plan.

/** Rows are shown so many at a time, as a browser is slow with thousands. */
const PAGE_ROWS = 50;

/** @type {Record<string, string>} */
const VERDICTS = {
  optimal: "This plan is proved to be the best.",
  feasible: "This plan keeps every rule, but a better one may exist.",
  infeasible: "No plan can keep all the rules.",
};

/**
 * @param {Plan} plan
 * @param {?Plan} before the plan before a job was pinned
 * @param {(job: string) => void} pick
 * @returns {void}
 */
function showPlan(plan, before, pick) {
  const tables = plan.tables ?? [];
  const was = before?.tables?.[0].rows;
  const changed = new Set(was && tables[0]?.rows.filter((row, k) => row[1] !== was[k]?.[1]));
  find("plan").hidden = false;
  find("has-plan").hidden = find("downloads").hidden = tables.length === 0;
  Object.assign(find("verdict"), { textContent: VERDICTS[plan.status] ?? "No plan was found.", className: tables.length > 0 ? "good" : "bad" });
  say("changes", was && tables.length > 0 ? `Since the last plan, ${counted(changed.size, "job")} moved. Those rows are marked.` : "");
  say("remarks", plan.remarks.join("\n"));
  say("why", "");
  find("summary").replaceChildren(...plan.summary.flatMap(([label, text]) => [make("dt", {}, label), make("dd", { className: `is-${label.split(" ")[0]}` }, text)]));
  find("tables").replaceChildren(...tables.map((table, k) => tableView(table, changed, k === 0 ? pick : null)));
}

/**
 * @param {PlanTable} table
 * @param {Set<string[]>} changed
 * @param {?(job: string) => void} pick
 * @returns {HTMLElement}
 */
function tableView(table, changed, pick) {
  const [headings, ...rows] = table.rows;
  const body = make("tbody", {});
  const search = make("input", { type: "search" });
  const count = make("span", { className: "quiet", role: "status" });
  const more = button("Show more", () => fill(body.rows.length + 4 * PAGE_ROWS));
  /** @type {(text: string, column: number) => HTMLElement} */
  const cell = (text, column) => {
    if (column === 0 && pick) return make("td", {}, Object.assign(button(text, () => pick(text)), { className: "link" }));
    if (text === "" || !table.shares?.includes(column)) return make("td", {}, text);
    return make("td", {}, make("meter", { max: 100, value: parseFloat(text), ariaHidden: "true" }), " ", text);
  };
  /** @type {(most: number) => void} */
  const fill = (most) => {
    const wanted = search.value.trim().toLowerCase();
    const found = wanted === "" ? rows : rows.filter((row) => row.some((text) => text.toLowerCase().includes(wanted)));
    body.replaceChildren(...found.slice(0, most).map((row) => make("tr", { className: changed.has(row) ? "changed" : "" }, ...row.map(cell))));
    more.hidden = found.length <= most;
    count.textContent = (more.hidden ? "" : `${most.toLocaleString("en")} of `) + counted(found.length, "row");
  };
  search.addEventListener("input", () => fill(PAGE_ROWS));
  fill(PAGE_ROWS);
  const head = make("thead", {}, make("tr", {}, ...headings.map((text) => make("th", { scope: "col" }, text))));
  return make("section", { id: `table-${table.name.replaceAll(" ", "-")}` },
    make("h3", {}, capitalized(table.name)),
    make("label", { hidden: rows.length <= 15 }, "Search ", search),
    make("div", { className: "scroll", tabIndex: 0, role: "region", ariaLabel: table.name }, make("table", {}, head, body)),
    make("p", { className: "row" }, count, more));
}
