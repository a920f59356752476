// @ts-check
"use strict";

// Go reads files through the functions of Node's fs. These serve it the user's files from
// memory, as one folder that cannot be written, so that it reads them as it does on a disk.

/** @typedef {(error: Error | null, value?: object | number) => void} Done */

/** @type {Map<string, Uint8Array>} */
let held = new Map();

/**
 * @param {{constants: Record<string, number>}} fs Go's own, in which every call fails
 * @returns {void}
 */
function serveFiles(fs) {
  const FOLDER = 0o040555, FILE = 0o100444, FIRST_DESCRIPTOR = 3;
  /** @type {Map<number, {bytes: Uint8Array, at: number}>} */
  const opened = new Map();
  let descriptors = FIRST_DESCRIPTOR;
  /** @type {(path: string) => string} */
  const nameOf = (path) => path.replace(/^\.?\//, "");
  const missing = () => Object.assign(new Error("no such file"), { code: "ENOENT" });
  /** @type {(mode: number, size: number) => object} */
  const status = (mode, size) => ({
    dev: 0, ino: 0, mode, nlink: 1, uid: 0, gid: 0, rdev: 0, size, blksize: 0, blocks: 0, atimeMs: 0, mtimeMs: 0, ctimeMs: 0,
    isDirectory: () => mode === FOLDER,
  });
  /** @type {(path: string, done: Done) => void} */
  const stat = (path, done) => {
    const bytes = held.get(nameOf(path));
    if (bytes) done(null, status(FILE, bytes.length));
    else if (["", "."].includes(nameOf(path))) done(null, status(FOLDER, 0));
    else done(missing());
  };
  Object.assign(fs, {
    stat,
    lstat: stat,
    /** @type {(path: string, flags: number, mode: number, done: Done) => void} */
    open(path, flags, mode, done) {
      const bytes = held.get(nameOf(path));
      if (!bytes || flags !== 0) return done(missing());
      opened.set(descriptors, { bytes, at: 0 });
      done(null, descriptors++);
    },
    /** @type {(descriptor: number, done: Done) => void} */
    fstat: (descriptor, done) => done(null, status(FILE, opened.get(descriptor)?.bytes.length ?? 0)),
    /** @type {(descriptor: number, into: Uint8Array, offset: number, length: number, position: number | null, done: Done) => void} */
    read(descriptor, into, offset, length, position, done) {
      const file = opened.get(descriptor);
      if (!file) return done(missing());
      const start = position ?? file.at;
      const part = file.bytes.subarray(start, start + length);
      into.set(part, offset);
      if (position === null) file.at += part.length;
      done(null, part.length);
    },
    /** @type {(descriptor: number, done: Done) => void} */
    close(descriptor, done) {
      opened.delete(descriptor);
      done(null);
    },
  });
}
