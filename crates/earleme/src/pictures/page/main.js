// @ts-check
// Ties the source, the tree and the list of findings together.

/** @typedef {Span & {row: Row, title: string, remarks?: string[]}} Finding An error has remarks, and an ambiguity has none. */

const list = /** @type {HTMLSelectElement} */ (byId("list"));
const details = /** @type {HTMLSelectElement} */ (byId("details"));
const folds = /** @type {HTMLInputElement} */ (byId("folds"));

/** The nodes of the unit chains that have been spread out. @type {Set<number>} */
const spread = new Set();
/** @type {Finding[]} */
let findings = [];

/**
 * @param {HTMLSelectElement} select
 * @param {string[]} texts
 */
function fill(select, texts) {
  select.replaceChildren();
  for (const text of texts) select.append(Object.assign(new Option(text), { title: text }));
}

/** @returns {Finding[]} */
function errors() {
  const repairs = outline.rows.filter((row) => ["invented", "skipped"].includes(kindOf(row.node)));
  let next = 0;
  return forest.errors.map(([start, end, title, remarks]) => {
    const span = spanOfBytes(start, end);
    // Both are in the order of the text, and an error's repair is at it or a little before it.
    while (next + 1 < repairs.length && repairs[next + 1].start <= span.start) next++;
    return { ...span, row: repairs[next] ?? outline.rows[0], title, remarks: [title, ...remarks] };
  });
}

/** Those of the tree that is shown. Another reading may bring others. @returns {Finding[]} */
function ambiguities() {
  return outline.rows.filter((row) => isAmbiguous(row.node)).map((row) => {
    const spans = differencesOf(row.node)[0].map(spanOf);
    const span = { start: spans[0]?.start ?? row.start, end: spans.at(-1)?.end ?? row.end };
    return { ...span, row, title: `${nameOf(row.node)}: ${excerptOf(span, 60)}` };
  }).sort((left, right) => left.start - right.start);
}

/** Makes the tree anew, and selects the row of a node. @param {number} node */
function rebuild(node) {
  const hasErrors = forest.errors.length > 0;
  outline.rows = rowsOfTree((node) => folds.checked && !spread.has(node));
  findings = hasErrors ? errors() : ambiguities();
  fill(list, findings.map(({ start, title }) => `line ${lineOf(start)}: ${title}`));
  highlight(hasErrors ? "error" : "ambiguity", findings);
  byId("findings").hidden = findings.length === 0;
  byId("summary").textContent = "Click in the source or in the tree. " +
    (hasErrors ? "This is the tree as repaired." : findings.length > 0 ? "There are several parses." : "There is one parse.");
  select(outline.rows.find((row) => row.chain.includes(node)) ?? outline.rows[0]);
}

/**
 * @param {Row} row
 * @param {Finding | undefined} finding
 */
function select(row, finding = findings.find((it) => it.row === row)) {
  const noun = forest.errors.length > 0 ? "Errors" : "Ambiguities in this tree";
  list.selectedIndex = finding ? findings.indexOf(finding) : -1;
  byId("count").textContent = `${noun}: ${finding ? `${list.selectedIndex + 1} of ` : ""}${findings.length}`;
  fill(details, finding ? finding.remarks ?? differencesOf(row.node).map(describe) : []);
  if (isAmbiguous(row.node)) details.selectedIndex = readingOf(row.node);
  if (finding) outline.open.add(row.node);
  showInOutline(row);
  showInSource(finding ?? (row.parent ? row : { start: row.start, end: row.start }));
}

/**
 * @param {number[]} children
 * @param {number} reading
 */
function describe(children, reading) {
  const words = children.slice(0, 16).map((child) => {
    const text = excerptOf(spanOf(child), 24);
    return kindOf(child) === "token" && children.length > 1 ? text : `${nameOf(child)}(${text})`;
  });
  return `reading ${reading + 1}: ${words.join(" ")}${children.length > words.length ? " …" : ""}`;
}

/**
 * @param {number} node
 * @param {number} reading
 */
function read(node, reading) {
  readings.set(node, reading % choicesOf(node).length);
  rebuild(node);
}

/** @param {number} index It wraps around. */
function visit(index) {
  const finding = findings.at(index % findings.length);
  if (finding) select(finding.row, finding);
}

/**
 * @param {Row} row
 * @param {boolean} isOpen
 */
function fold(row, isOpen) {
  outline.open[isOpen ? "add" : "delete"](row.node);
  refold();
}

/** Has the next rebuild give each node of a chain its own row. @param {Row} row */
function spreadOut(row) {
  for (const node of row.chain) spread.add(node);
  for (const node of row.chain.slice(0, -1)) outline.open.add(node);
}

byId("text").onclick = (click) => {
  const offset = offsetOf(click);
  if (offset !== undefined) select(rowAt(offset));
};

byId("outline").onclick = (click) => {
  const target = /** @type {HTMLElement} */ (click.target);
  const row = outline.unhidden[Number(/** @type {HTMLElement | null} */ (target.closest(".row"))?.dataset.index)];
  if (!row) return;
  if (target.className === "toggle") fold(row, !outline.open.has(row.node));
  else if (target.className === "reading") read(row.node, readingOf(row.node) + 1);
  else if (target.className !== "chain") select(row);
  else {
    spreadOut(row);
    rebuild(row.chain[0]);
  }
};

byId("outline").onkeydown = (press) => {
  const row = outline.selected ?? outline.rows[0];
  /** @param {number} step */
  const move = (step) => select(outline.unhidden[outline.unhidden.indexOf(row) + step] ?? row);
  const isOpen = row.children.length > 0 && outline.open.has(row.node);
  if (press.key === "ArrowDown") move(1);
  else if (press.key === "ArrowUp") move(-1);
  else if (press.key === "ArrowRight") isOpen ? move(1) : fold(row, true);
  else if (press.key === "ArrowLeft") isOpen ? fold(row, false) : select(row.parent ?? row);
  else return;
  press.preventDefault();
};

byId("outline").onscroll = window.onresize = drawRows;
byId("previous").onclick = () => visit(Math.max(list.selectedIndex, 0) - 1);
byId("next").onclick = () => visit(list.selectedIndex + 1);
list.onchange = () => visit(list.selectedIndex);
details.onchange = () => {
  const node = outline.selected?.node;
  if (node !== undefined && isAmbiguous(node)) read(node, details.selectedIndex);
};
folds.onchange = () => {
  // What was in view stays so when its chain is spread out.
  for (const row of outline.unhidden) for (const node of row.chain.slice(0, -1)) outline.open.add(node);
  spread.clear();
  rebuild(outline.selected?.node ?? 0);
};

rebuild(forest.nodes.length - 1);
openFirstRows();
refold();
