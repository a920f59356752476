// @ts-check
"use strict";

/** @typedef {string[]} Row */

const PAGE_SIZE = 25;
const MISSING = "-";

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

/** @type {Row[]} */
const rows = JSON.parse(element("rows", HTMLScriptElement).text) ?? [];
const listing = element("listing", HTMLTableElement);
const heads = [...listing.rows[0].cells];
const search = element("search", HTMLInputElement);
const previous = element("previous", HTMLButtonElement);
const next = element("next", HTMLButtonElement);
const menus = ["algorithm", "status"].map((name) => ({
  select: element(name, HTMLSelectElement),
  column: heads.findIndex((head) => head.textContent === name),
}));
const collator = new Intl.Collator("en", { numeric: true });

let matching = rows;
let first = 0;

/**
 * @param {string} href
 * @returns {HTMLAnchorElement}
 */
function linkToLog(href) {
  return Object.assign(document.createElement("a"), { href, textContent: href.split(".").pop() });
}

/** @returns {void} */
function show() {
  const body = listing.tBodies[0];
  const visible = matching.slice(first, first + PAGE_SIZE);
  body.replaceChildren();
  for (const row of visible) {
    const line = body.insertRow();
    row.forEach((text, column) => {
      const cell = Object.assign(line.insertCell(), { className: heads[column].className });
      cell.append(...(heads[column].textContent === "logs" ? text.split(" ").filter(Boolean).map(linkToLog) : [text]));
    });
  }
  const [from, to, total] = [first + 1, first + visible.length, matching.length].map((n) => n.toLocaleString("en"));
  element("position", HTMLElement).textContent = visible.length > 0 ? `${from}–${to} of ${total}` : "No result matches.";
  previous.disabled = first === 0;
  next.disabled = first + PAGE_SIZE >= matching.length;
}

/** @returns {void} */
function filter() {
  const terms = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const chosen = menus.map(({ select, column }) => ({ value: select.value, column })).filter(({ value }) => value !== "");
  matching = rows.filter((row) => {
    const text = terms.length > 0 ? row.join(" ").toLowerCase() : "";
    return chosen.every(({ value, column }) => row[column] === value) && terms.every((term) => text.includes(term));
  });
  first = 0;
  show();
}

/**
 * Sorts by a column, the other way round on a second click. Missing values come last.
 * @param {number} column
 * @returns {void}
 */
function sortBy(column) {
  const sign = heads[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
  /** @type {(a: string, b: string) => number} */
  const compare = heads[column].classList.contains("number") ? (a, b) => Number(a) - Number(b) : collator.compare;
  rows.sort((a, b) => {
    const [x, y] = [a[column], b[column]];
    return x === MISSING || y === MISSING ? Number(x === MISSING) - Number(y === MISSING) : sign * compare(x, y);
  });
  heads.forEach((head) => head.removeAttribute("aria-sort"));
  heads[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  filter();
}

/**
 * @param {number} pages
 * @returns {void}
 */
function turn(pages) {
  first += pages * PAGE_SIZE;
  show();
}

for (const { select, column } of menus) {
  const values = [...new Set(rows.map((row) => row[column]))].sort(collator.compare);
  select.append(...values.map((value) => new Option(value, value)));
  select.addEventListener("change", filter);
}
heads.forEach((head, column) => head.addEventListener("click", () => sortBy(column)));
search.addEventListener("input", filter);
previous.addEventListener("click", () => turn(-1));
next.addEventListener("click", () => turn(1));
filter();
