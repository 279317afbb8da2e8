// @ts-check
// The foldable tree. Only the rows in view are elements, so it can be of any size and depth.

/** In pixels, as in the style sheet. */
const ROW_HEIGHT = 20;
const INDENT = 14;

/** The tree starts out unfolded, level by level, to about this many rows. */
const FIRST_ROWS = 60;

const outline = {
  /** @type {Row[]} */ rows: [],
  /** The rows that no folded row hides. @type {Row[]} */ unhidden: [],
  /** The nodes whose children are shown. @type {Set<number>} */ open: new Set(),
  /** @type {Row | undefined} */ selected: undefined,
};

function openFirstRows() {
  const queue = [outline.rows[0]];
  for (const row of queue) {
    if (row.depth > 0 && queue.length + row.children.length > FIRST_ROWS) continue;
    outline.open.add(row.node);
    for (const child of row.children) queue.push(child);
  }
}

/** Call this after a change to the rows, or to which are open. */
function refold() {
  outline.unhidden = [];
  const pending = [outline.rows[0]];
  for (let row; (row = pending.pop());) {
    outline.unhidden.push(row);
    if (outline.open.has(row.node)) for (const child of row.children.toReversed()) pending.push(child);
  }
  byId("rows").style.height = `${outline.unhidden.length * ROW_HEIGHT}px`;
  drawRows();
}

/** Selects a row, and brings it into view. @param {Row} row */
function showInOutline(row) {
  outline.selected = row;
  for (let above = row.parent; above; above = above.parent) outline.open.add(above.node);
  refold();
  const pane = byId("outline");
  const top = outline.unhidden.indexOf(row) * ROW_HEIGHT - pane.scrollTop;
  if (top < 0 || top + ROW_HEIGHT > pane.clientHeight) pane.scrollTop += top - pane.clientHeight / 3;
  drawRows();
}

function drawRows() {
  const pane = byId("outline");
  const first = Math.floor(pane.scrollTop / ROW_HEIGHT);
  const inView = outline.unhidden.slice(first, first + Math.ceil(pane.clientHeight / ROW_HEIGHT) + 1);
  // Indentation has two fifths of the width. Deep rows are shifted left, and then squeezed.
  const depths = inView.map((row) => row.depth);
  const [room, deepest] = [0.4 * pane.clientWidth, Math.max(...depths)];
  const shift = Math.max(0, Math.min(...depths, deepest - Math.floor(room / INDENT)));
  const step = Math.min(INDENT, room / (deepest - shift));
  byId("rows").style.paddingTop = `${first * ROW_HEIGHT}px`;
  byId("rows").replaceChildren(...inView.map((row, at) => rowElement(row, first + at, (row.depth - shift) * step)));
}

/**
 * @param {Row} row
 * @param {number} index Its place among the unhidden rows.
 * @param {number} indent
 */
function rowElement(row, index, indent) {
  const { chain, node } = row;
  const line = Object.assign(document.createElement("div"), { className: "row", role: "treeitem" });
  /** @type {(className: string, textContent: string, title?: string) => void} */
  const add = (className, textContent, title = "") =>
    line.append(Object.assign(document.createElement("span"), { className, textContent, title }));
  const isOpen = row.children.length > 0 ? outline.open.has(node) : undefined;

  line.dataset.index = String(index);
  line.style.paddingLeft = `${indent}px`;
  line.ariaLevel = String(row.depth + 1);
  line.ariaSelected = String(row === outline.selected);
  line.ariaExpanded = isOpen?.toString() ?? null;
  add("toggle", isOpen === undefined ? "" : isOpen ? "▾" : "▸");
  if (chain.length > 1) {
    const between = chain.length > 2 ? " … ›" : " ›";
    add("chain", nameOf(chain[0]) + between, chain.slice(0, 40).map(nameOf).join(" › "));
  }
  add(kindOf(node), nameOf(node));
  if (isAmbiguous(node)) add("reading", `reading ${readingOf(node) + 1} of ${choicesOf(node).length}`, "Show the next reading");
  if (!isOpen) add("excerpt", kindOf(node) === "null" ? "(empty)" : excerptOf(row, 80));
  return line;
}

/** The deepest row that holds an offset, or else the root. @param {number} offset */
function rowAt(offset) {
  return outline.rows.findLast((row) => row.start <= offset && offset < row.end) ?? outline.rows[0];
}
