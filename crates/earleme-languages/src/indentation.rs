//! Python's blocks.

use earleme::HookContext;

/// A tab goes on to the next multiple of this.
const TAB_STOP: u32 = 8;

/// The widths of the open blocks, the innermost last.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Blocks(Vec<u32>);

/// The width of the blanks that `line` begins with.
pub(crate) fn width_of(line: &str) -> u32 {
    let mut width: u32 = 0;
    for character in line.chars() {
        width = match character {
            ' ' => width.saturating_add(1),
            '\t' => (width / TAB_STOP + 1).saturating_mul(TAB_STOP),
            '\x0c' => 0,
            _ => break,
        };
    }
    width
}

/// Opens or closes blocks for a line of `width`, and has `emit` add a token for each.
pub(crate) fn indent_to<S: Clone + AsRef<Blocks> + AsMut<Blocks>>(
    cx: &mut HookContext<'_, S>,
    width: u32,
    emit: fn(&mut HookContext<'_, S>, &str),
) {
    let innermost = |cx: &HookContext<'_, S>| cx.state().as_ref().0.last().copied().unwrap_or(0);
    if width > innermost(cx) {
        cx.state_mut().as_mut().0.push(width);
        return emit(cx, "INDENT");
    }
    while width < innermost(cx) {
        cx.state_mut().as_mut().0.pop();
        emit(cx, "DEDENT");
    }
    if width != innermost(cx) {
        cx.fail("this line's indentation lines up with no open block");
    }
}

/// Ends the last line and closes all blocks.
pub(crate) fn close_all<S: Clone + AsRef<Blocks> + AsMut<Blocks>>(cx: &mut HookContext<'_, S>) {
    if !matches!(cx.previous(), None | Some("NEWLINE" | "DEDENT")) {
        cx.emit_before("NEWLINE", 0);
    }
    indent_to(cx, 0, |cx, symbol| cx.emit_before(symbol, 0));
}
