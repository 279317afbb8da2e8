//! `Swift5Parser.g4`, in `swift/swift5`.
//!
//! The lexer makes a token of each character of an operator. Whether that is binary, prefix or postfix
//! depends on the spaces around the whole.

use earleme::{HookContext, Hooks};

use crate::Dialect;

/// For each open interpolation, the parentheses that are open in it, its own among them.
type Context<'a> = HookContext<'a, Vec<u32>>;

/// The operator that begins with the current token.
struct Operator {
    text: String,
    has_space_before: bool,
    has_space_after: bool,
    has_dot_after: bool,
}

/// Operators, interpolated strings, and where a statement may begin.
pub fn hooks(_: &Dialect) -> Hooks {
    let close = "parenthesis.push(parenthesis.pop()-1); if(parenthesis.peek() == 0) { parenthesis.pop(); popMode(); }";
    let is_adjacent = "_input.get(_input.index()-1).getType()!=WS";
    Hooks::builder(Vec::new())
        .action("parenthesis.push(1)", |cx| cx.state_mut().push(1))
        .action(
            "if(!parenthesis.isEmpty()) parenthesis.push(parenthesis.pop()+1)",
            open_parenthesis,
        )
        .action(&format!("if(!parenthesis.isEmpty()) {{ {close} }}"), close_parenthesis)
        .predicate("isBinaryOp", is_binary)
        .predicate("isPrefixOp", |cx| {
            operator(cx).is_some_and(|it| it.has_space_before && !it.has_space_after)
        })
        .predicate("isPostfixOp", |cx| {
            operator(cx)
                .is_some_and(|it| !it.has_space_before && (it.has_space_after || it.has_dot_after))
        })
        .predicate("isOperator", |cx| {
            operator(cx).is_some_and(|it| Some(&*it.text) == cx.argument().split('"').nth(1))
        })
        .predicate(is_adjacent, |cx| cx.gap().is_empty())
        .predicate(&format!("!this.isBinaryOp(_input) && {is_adjacent}"), |cx| {
            cx.gap().is_empty() && !is_binary(cx)
        })
        .predicate("isSeparatedStatement", |cx| {
            cx.gap().contains('\n')
                || matches!(cx.previous(), None | Some("LCURLY" | "COLON" | "SEMI" | "IN"))
        })
        .ignore("$indexBefore = _input.index()")
        .allow_unused()
        .build()
}

fn open_parenthesis(cx: &mut Context<'_>) {
    if !cx.state().is_empty()
        && let Some(count) = cx.state_mut().last_mut()
    {
        *count += 1;
    }
}

fn close_parenthesis(cx: &mut Context<'_>) {
    if cx.state().is_empty() {
        return;
    }
    match cx.state_mut().pop() {
        Some(count @ 2..) => cx.state_mut().push(count - 1),
        _ => cx.pop_mode(),
    }
}

fn is_operator_token(symbol: &str) -> bool {
    matches!(
        symbol,
        "DIV"
            | "EQUAL"
            | "SUB"
            | "ADD"
            | "BANG"
            | "MUL"
            | "MOD"
            | "AND"
            | "OR"
            | "LT"
            | "GT"
            | "CARET"
            | "TILDE"
            | "QUESTION"
            | "Operator_head_other"
            | "Operator_following_character"
    )
}

fn operator(cx: &Context<'_>) -> Option<Operator> {
    // Only an operator that begins with dots can have any.
    let has_dots = cx.symbol() == "DOT" && cx.chars_after().next() == Some('.');
    if !has_dots && !is_operator_token(cx.symbol()) {
        return None;
    }
    let opens = matches!(
        cx.previous(),
        None | Some("LPAREN" | "LBRACK" | "LCURLY" | "COMMA" | "COLON" | "SEMI")
    );
    let mut operator = Operator {
        text: cx.text().into(),
        has_space_before: opens || !cx.gap().is_empty(),
        has_space_after: true,
        has_dot_after: false,
    };
    for next in cx.tokens_after().take_while(|next| !next.is_after_gap()) {
        let goes_on = is_operator_token(next.symbol()) || has_dots && next.symbol() == "DOT";
        if !goes_on {
            operator.has_space_after = matches!(
                next.symbol(),
                "RPAREN" | "RBRACK" | "RCURLY" | "COMMA" | "COLON" | "SEMI"
            );
            operator.has_dot_after = next.symbol() == "DOT";
            break;
        }
        operator.text += next.text();
    }
    Some(operator)
}

fn is_binary(cx: &Context<'_>) -> bool {
    operator(cx).is_some_and(|operator| {
        if operator.has_space_before {
            return operator.has_space_after;
        }
        !matches!(&*operator.text, "!" | "?")
            && !operator.has_space_after
            && !operator.has_dot_after
    })
}
