// @ts-check
// The forest, and the one tree of it that is shown. Nothing here recurses.
"use strict";

/**
 * @typedef {[kind: string, symbol: number, start: number, end: number, choices: number[][]]} ForestNode
 * @typedef {[start: number, end: number, message: string, remarks: string[]]} ParseError
 *
 * @typedef {object} Forest Its offsets count bytes.
 * @property {string} source
 * @property {boolean} utf8 If not, each character is one byte.
 * @property {string[]} symbols
 * @property {ForestNode[]} nodes The root is the last.
 * @property {[node: number, choice: number][]} readings The choices to open with, where not the first.
 * @property {ParseError[]} errors
 *
 * @typedef {{start: number, end: number}} Span Its offsets are indices into the source string.
 *
 * @typedef {object} Row One line of the tree.
 * @property {number[]} chain Nodes that each have the next as their only child.
 * @property {number} node The last of them.
 * @property {number} start
 * @property {number} end
 * @property {number} depth
 * @property {Row | undefined} parent
 * @property {Row[]} children
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Forest} */
const forest = JSON.parse(byId("forest").textContent ?? "");
const readings = new Map(forest.readings);

/** By byte offset, the index into the source string. */
const indices = [0];
for (const character of forest.source) {
  const code = forest.utf8 ? character.codePointAt(0) ?? 0 : 0;
  const next = indices[indices.length - 1] + character.length;
  for (const least of [0, 0x80, 0x800, 0x10000]) if (code >= least) indices.push(next);
}

/** @type {(start: number, end: number) => Span} */
const spanOfBytes = (start, end) => ({ start: indices[start] ?? 0, end: indices[end] ?? 0 });
/** @param {number} node */
const spanOf = (node) => spanOfBytes(forest.nodes[node][2], forest.nodes[node][3]);
/** @param {number} node */
const kindOf = (node) => forest.nodes[node][0];
/** @param {number} node */
const choicesOf = (node) => forest.nodes[node][4];
/** @param {number} node */
const readingOf = (node) => readings.get(node) ?? 0;
/** @param {number} node */
const isAmbiguous = (node) => choicesOf(node).length > 1;

/** @param {number} node */
function nameOf(node) {
  const [kind, symbol] = forest.nodes[node];
  const prefix = { part: "part of ", invented: "invented ", skipped: "skipped" }[kind];
  return (prefix ?? "") + (forest.symbols[symbol] ?? "");
}

/**
 * The start of a span's text, on one line.
 * @param {Span} span
 * @param {number} most
 */
function excerptOf({ start, end }, most) {
  const text = forest.source.slice(start, Math.min(end, start + 4 * most));
  const line = text.trim() === "" && text !== "" ? JSON.stringify(text) : text.replace(/\s+/g, " ");
  return line.length > most || text.length < end - start ? `${line.slice(0, most)}…` : line;
}

/**
 * The children in one reading. A part that is not in doubt gives way to its own children.
 * @param {number} node
 * @param {number} reading
 */
function childrenOf(node, reading = readingOf(node)) {
  const children = [];
  const pending = [...choicesOf(node)[reading] ?? []];
  for (let child; (child = pending.pop()) !== undefined;) {
    if (kindOf(child) !== "part" || isAmbiguous(child)) children.push(child);
    else for (const inner of choicesOf(child)[0]) pending.push(inner);
  }
  return children.reverse();
}

/**
 * The rows of the tree that the readings choose, each before its children.
 * @param {(node: number) => boolean} folds Whether a node shares its row with an only child.
 */
function rowsOfTree(folds) {
  /** @type {Row[]} */
  const rows = [];
  /** @type {[number, Row | undefined][]} */
  const pending = [[forest.nodes.length - 1, undefined]];
  for (let next; (next = pending.pop());) {
    let [node, parent] = next;
    let children = childrenOf(node);
    const chain = [node];
    while (children.length === 1 && !isAmbiguous(node) && folds(node)) {
      chain.push((node = children[0]));
      children = childrenOf(node);
    }
    const row = { chain, node, ...spanOf(chain[0]), depth: (parent?.depth ?? -1) + 1, parent, children: [] };
    rows.push(row);
    parent?.children.push(row);
    for (const child of children.reverse()) pending.push([child, row]);
  }
  return rows;
}

/**
 * The children of each reading of a node, less those at either end that all readings share.
 * @param {number} node
 */
function differencesOf(node) {
  const all = choicesOf(node).map((_, reading) => childrenOf(node, reading));
  const fewest = all.reduce((least, children) => Math.min(least, children.length), Infinity);
  /** @param {number} at */
  const isShared = (at) => all.every((children) => children.at(at) === all[0].at(at));
  let [before, after] = [0, 0];
  while (before + 1 < fewest && isShared(before)) before++;
  while (before + after + 1 < fewest && isShared(-after - 1)) after++;
  return all.map((children) => children.slice(before, children.length - after));
}
