//! Keeps the regex crate from negating a class whose ranges meet across the surrogates.
//!
//! It would find a gap between U+D7FF and U+E000, and fill it with those two. Its difference of classes
//! has no such fault, so `[^…]` is rewritten as everything less `…`.

use regex_syntax::ast::{
    Ast, ClassBracketed, ClassSet, ClassSetBinaryOp, ClassSetBinaryOpKind, ClassSetItem,
};

enum Part<'a> {
    Expression(&'a mut Ast),
    Class(&'a mut ClassBracketed),
    Set(&'a mut ClassSet),
    Item(&'a mut ClassSetItem),
}

/// Whether `regex` has a negated class, and any way to name a character as high as the surrogates.
pub(super) fn may_need_rewriting(regex: &str) -> bool {
    let reaches_high = || {
        !regex.is_ascii()
            || [r"\x{", r"\u", r"\U", r"\p", r"\P"].iter().any(|escape| regex.contains(escape))
    };
    regex.contains("[^") && reaches_high()
}

pub(super) fn rewrite(ast: &mut Ast) {
    let mut pending = vec![Part::Expression(ast)];
    while let Some(part) = pending.pop() {
        match part {
            Part::Expression(Ast::Repetition(repetition)) => {
                pending.push(Part::Expression(&mut repetition.ast))
            }
            Part::Expression(Ast::Group(group)) => pending.push(Part::Expression(&mut group.ast)),
            Part::Expression(Ast::Alternation(all)) => {
                pending.extend(all.asts.iter_mut().map(Part::Expression))
            }
            Part::Expression(Ast::Concat(all)) => {
                pending.extend(all.asts.iter_mut().map(Part::Expression))
            }
            Part::Expression(Ast::ClassBracketed(class))
            | Part::Item(ClassSetItem::Bracketed(class)) => {
                pending.push(Part::Class(class));
            }
            Part::Class(class) if class.negated => pending.push(Part::Set(as_difference(class))),
            Part::Class(class) => pending.push(Part::Set(&mut class.kind)),
            Part::Set(ClassSet::Item(item)) => pending.push(Part::Item(item)),
            Part::Set(ClassSet::BinaryOp(operation)) => {
                pending.extend([Part::Set(&mut operation.lhs), Part::Set(&mut operation.rhs)]);
            }
            Part::Item(ClassSetItem::Union(union)) => {
                pending.extend(union.items.iter_mut().map(Part::Item))
            }
            Part::Expression(_) | Part::Item(_) => {}
        }
    }
}

/// Rewrites a negated class, and returns what it leaves out.
fn as_difference(class: &mut ClassBracketed) -> &mut ClassSet {
    let span = class.span;
    let nothing = || ClassSet::Item(ClassSetItem::Empty(span));
    // Unlike a range of all characters, this costs nothing to put in every case.
    let everything = ClassBracketed { span, negated: true, kind: nothing() };
    let lhs = Box::new(ClassSet::Item(ClassSetItem::Bracketed(Box::new(everything))));
    let rhs = Box::new(std::mem::replace(&mut class.kind, nothing()));
    class.negated = false;
    class.kind = ClassSet::BinaryOp(ClassSetBinaryOp {
        span,
        kind: ClassSetBinaryOpKind::Difference,
        lhs,
        rhs,
    });
    let ClassSet::BinaryOp(difference) = &mut class.kind else { unreachable!("it was just made") };
    &mut difference.rhs
}
