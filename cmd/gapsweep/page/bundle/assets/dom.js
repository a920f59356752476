// Users' text enters the page only through make and textContent, never as markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} [type]
 * @returns {T}
 */
function find(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof (type ?? HTMLElement))) throw new Error(`the page has no #${id}`);
  return /** @type {T} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} text
 * @param {() => void} onclick
 * @param {string} [label] for those who do not see what the button stands beside
 * @returns {HTMLButtonElement}
 */
function button(text, onclick, label) {
  return make("button", { type: "button", onclick, ariaLabel: label ?? null }, text);
}

/**
 * Shows a text, or hides its place if it is empty.
 * @param {string} id
 * @param {string} text
 * @returns {void}
 */
function say(id, text) {
  Object.assign(find(id), { textContent: text, hidden: text === "" });
}

/**
 * @param {string} id
 * @param {() => void} action
 * @returns {void}
 */
function onSubmit(id, action) {
  find(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}

/** @type {(text: string) => string} */
const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/**
 * @param {string} name
 * @param {BlobPart} content
 * @returns {void}
 */
function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
