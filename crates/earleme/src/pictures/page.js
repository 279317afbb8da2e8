// @ts-check
"use strict";

/** @typedef {[kind: string, symbol: number, start: number, end: number, choices: number[][]]} ForestNode */

/** Boxes beyond these bounds are drawn on request, since browsers give up on deep or huge pages. */
const MOST_BOXES = 4000;
const MOST_LEVELS = 80;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {{source: string, utf8: boolean, symbols: string[], nodes: ForestNode[]}} */
const forest = JSON.parse(byId("forest").textContent ?? "");
const bytes = new TextEncoder().encode(forest.source);

/** The reading that is shown for each node, if it is not the first. @type {Map<number, number>} */
const readings = new Map();

/**
 * The text between two byte offsets.
 * @param {number} start
 * @param {number} [end]
 * @returns {string}
 */
function slice(start, end) {
  if (!forest.utf8) return forest.source.slice(start, end);
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(start, end));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {string} [text]
 * @returns {HTMLElement}
 */
function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/**
 * @param {string} text
 * @param {() => void} action
 * @returns {HTMLElement}
 */
function button(text, action) {
  return Object.assign(element("button", "", text), { onclick: action });
}

/**
 * The box of one node, without its children.
 * @param {number} index
 * @returns {HTMLElement}
 */
function box(index) {
  const [kind, symbol, start, end, choices] = forest.nodes[index];
  const node = element("div", `node ${kind}${choices.length > 1 ? " ambiguous" : ""}`);
  const name = element("div", "name", (kind === "part" ? "part of " : "") + forest.symbols[symbol]);
  node.dataset.index = String(index);
  node.append(name);
  if (kind === "token") node.append(element("div", "text", slice(start, end)));
  if (choices.length > 1) {
    const reading = readings.get(index) ?? 0;
    name.append(button(`reading ${reading + 1} of ${choices.length}`, () => {
      readings.set(index, (reading + 1) % choices.length);
      const redrawn = draw(index);
      node.replaceWith(redrawn);
      redrawn.querySelector("button")?.focus();
    }));
  }
  return node;
}

/**
 * The box of one node with its descendants, level by level.
 * @param {number} index
 * @returns {HTMLElement}
 */
function draw(index) {
  const top = box(index);
  /** @type {[HTMLElement, number, number][]} */
  const queue = [[top, index, 0]];
  for (const [node, at, level] of queue) {
    const children = forest.nodes[at][4][readings.get(at) ?? 0] ?? [];
    if (children.length === 0) continue;
    if (level > 0 && (level >= MOST_LEVELS || queue.length + children.length > MOST_BOXES)) {
      node.append(button("…", () => node.replaceWith(draw(at))));
      continue;
    }
    const row = node.appendChild(element("div", "children"));
    for (const child of children) queue.push([row.appendChild(box(child)), child, level + 1]);
  }
  return top;
}

/**
 * Highlights the text of the node that `event` points at.
 * @param {Event} event
 */
function highlight(event) {
  const node = /** @type {HTMLElement | null} */ (/** @type {Element} */ (event.target).closest(".node"));
  document.querySelector(".pointed")?.classList.remove("pointed");
  if (!node) return byId("source").replaceChildren(forest.source);
  const [, , start, end] = forest.nodes[Number(node.dataset.index)];
  const mark = element("mark", "", slice(start, end));
  node.classList.add("pointed");
  byId("source").replaceChildren(slice(0, start), mark, slice(end));
  mark.scrollIntoView({ block: "nearest" });
}

const ambiguous = forest.nodes.filter((node) => node[4].length > 1).length;
byId("summary").textContent = "Point at a box to see its text. " +
  (ambiguous === 0 ? "There is one parse." : `Nodes with several readings (${ambiguous} in all) have a button to switch them.`);
byId("source").textContent = forest.source;
byId("tree").replaceChildren(draw(forest.nodes.length - 1));
byId("tree").addEventListener("mouseover", highlight);
byId("tree").addEventListener("focusin", highlight);
