//! Invisible XML.
//!
//! As in ABNF, each character is a token, and groups, options and repetitions are spliced. Marks
//! are what trees have anyway: `-` splices a nonterminal and hides a terminal, an insertion is a
//! null node, and a use that changes its rule's mark or name has a label. [`Markup`] holds the rest
//! of what a serializer needs to know.

mod advice;
mod categories;
mod category_table;
mod characters;
mod empties;
mod layout;
mod lower;
mod markup;
mod names;
mod terminals;
mod written;

use std::fmt::Display;

use earleme_scanless::{Diagnostic, Severity, grammar::SymbolId, semantics::Node};

pub use self::markup::{Empty, Mark, Markup, Naming, Role};
use self::{lower::Lowering, names::Names};
use crate::{
    NotationError,
    draft::{Draft, Span},
    syntax::Parser,
    written::WrittenRules,
};

/// Reads the draft's text into it, and returns its first rule's symbol.
pub(crate) fn read(draft: &mut Draft<'_>) -> Result<Option<SymbolId>, NotationError> {
    let text = draft.text;
    let tree = Parser::default()
        .parse(text, draft, |_| None)
        .map_err(|error| advice::explained(error, text))?;
    let (prolog, rules) = last_two(tree.root());
    let is_of_other_version = layout::check(draft, prolog, rules);

    let mut markup = Markup::new(is_of_other_version);
    let names = Names::declare(draft, &mut markup, rules);
    let start = names.start();
    Lowering::new(draft, &mut markup, names).run(rules)?;
    draft.source.markup = Some(markup);
    Ok(start)
}

pub(crate) fn written_rules(draft: &mut Draft<'_>) -> Result<WrittenRules, NotationError> {
    let tree = Parser::default().parse(draft.text, draft, |_| None)?;
    Ok(written::rules(last_two(tree.root()).1, draft.text))
}

/// The static errors of the specification.
#[derive(Clone, Copy, Debug)]
enum Mistake {
    Unseparated,
    Undefined,
    Redefined,
    NotHexadecimal,
    BeyondUnicode,
    NotACharacter,
    BackwardRange,
    UnknownCategory,
    ControlInString,
    Syntax,
}

impl Mistake {
    fn code(self) -> &'static str {
        match self {
            Mistake::Unseparated => "S01",
            Mistake::Undefined => "S02",
            Mistake::Redefined => "S03",
            Mistake::NotHexadecimal => "S06",
            Mistake::BeyondUnicode => "S07",
            Mistake::NotACharacter => "S08",
            Mistake::BackwardRange => "S09",
            Mistake::UnknownCategory => "S10",
            Mistake::ControlInString => "S11",
            Mistake::Syntax => "S12",
        }
    }

    fn at(self, draft: &mut Draft<'_>, span: Span, message: impl Display) -> Diagnostic {
        draft.diagnostic(Severity::Error, span, message).with_code(self.code())
    }

    fn report(self, draft: &mut Draft<'_>, span: Span, message: impl Display) {
        let error = self.at(draft, span, message);
        draft.errors.push(error);
    }

    fn report_with_help(
        self,
        draft: &mut Draft<'_>,
        span: Span,
        message: impl Display,
        help: impl Display,
    ) {
        let error = self.at(draft, span, message);
        draft.errors.push(error.with_help(help));
    }
}

/// The last child of `node`, and the one before it if there is one.
fn last_two(node: Node<'_>) -> (Option<Node<'_>>, Node<'_>) {
    let mut children = node.children();
    let first = children.next().expect("the notation gives the node a child");
    children.fold((None, first), |(_, last), child| (Some(last), child))
}

fn first_child(node: Node<'_>) -> Node<'_> {
    node.children().next().expect("the notation gives the node a child")
}

/// `node` and the nodes below it, in the order of the text.
fn descendants(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.walk().filter_map(|visit| visit.entered())
}
