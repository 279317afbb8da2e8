// @ts-check
// The source. It stays one text node, and is marked with highlights, so its size hardly matters.

const sourceText = byId("text").appendChild(new Text(`${forest.source}\n`));
const lineStarts = [0, ...Array.from(forest.source.matchAll(/\n/g), (match) => match.index + 1)];
byId("gutter").textContent = lineStarts.map((_, index) => index + 1).join("\n");

/** @param {number} offset */
function lineOf(offset) {
  let [low, high] = [0, lineStarts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (lineStarts[middle] <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @param {Span} span */
function rangeOf({ start, end }) {
  const range = new Range();
  range.setStart(sourceText, start);
  range.setEnd(sourceText, end);
  return range;
}

/** Where the character at an offset is on the screen. @param {number} start */
const boxOf = (start) => rangeOf({ start, end: start + 1 }).getClientRects()[0] ?? new DOMRect();

/**
 * @param {string} name
 * @param {Span[]} spans
 */
function highlight(name, spans) {
  const ranges = new Highlight();
  for (const { start, end } of spans) {
    ranges.add(new StaticRange({ startContainer: sourceText, startOffset: start, endContainer: sourceText, endOffset: end }));
  }
  CSS.highlights.set(name, ranges);
}

/** Marks a span, with a caret since it may be empty, and brings its start into view. @param {Span} span */
function showInSource(span) {
  const pane = byId("source");
  const [frame, box] = [pane.getBoundingClientRect(), boxOf(span.start)];
  const [left, top] = [box.left - frame.left, box.top - frame.top];
  highlight("selected", [span]);
  Object.assign(byId("caret").style, { left: `${left + pane.scrollLeft - 1}px`, top: `${top + pane.scrollTop}px` });
  if (top < 0 || top + box.height > pane.clientHeight) pane.scrollTop += top - pane.clientHeight / 3;
  if (left < byId("gutter").offsetWidth || left + box.width > pane.clientWidth) pane.scrollLeft += left - pane.clientWidth / 2;
}

/** The offset of the character that was clicked, unless text was selected by dragging. @param {MouseEvent} click */
function offsetOf(click) {
  const selection = getSelection();
  if (!selection?.isCollapsed || selection.anchorNode !== sourceText) return undefined;
  // The caret goes to the nearer side of the character.
  const caret = Math.min(selection.anchorOffset, forest.source.length);
  return caret > 0 && click.clientX < boxOf(caret).left ? caret - 1 : caret;
}
