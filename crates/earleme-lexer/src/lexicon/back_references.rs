//! Regular expressions whose closer is chosen by their opener, such as `r(#*)".*?"\1`. No automaton can
//! match those, so they are compiled for a backtracking matcher.

use std::ops::Range;

use earleme_semantics::grammar::{Limit, LimitError, Limits};
use regex_syntax::{
    ast::{self, Ast, ErrorKind},
    hir::{Hir, HirKind, Look, Repetition},
};

use super::{CharClass, regex::class_of};

/// The most references in one expression.
const MOST_REFERENCES: usize = 32;

/// What a `\1` is replaced by. It shows in the HIR whether case is ignored there.
const STAND_IN: &str = "(a)";

/// The index of an instruction.
pub(crate) type Address = u32;

#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    Class(CharClass, Address),
    /// The first is preferred.
    Split(Address, Address),
    Jump(Address),
    Assert(Look, Address),
    /// Notes the offset in a slot. A group has two.
    Save(usize, Address),
    /// Matches the text between this slot and the next again.
    Reference {
        slot: usize,
        ignores_case: bool,
        next: Address,
    },
    Match,
}

/// It begins with its first instruction.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) slots: usize,
}

/// A group that stands in for a reference. Both are numbered as in the expression with the stand-ins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reference {
    pub(super) stand_in: u32,
    pub(super) group: u32,
}

/// An expression with a group in the place of each reference.
pub(super) struct Rewritten {
    pub(super) regex: String,
    pub(super) references: Vec<Reference>,
}

/// The spans of the capturing groups and of the lazy repetitions.
#[derive(Default)]
struct Landmarks {
    groups: Vec<Range<usize>>,
    lazy: Vec<Range<usize>>,
}

impl ast::Visitor for Landmarks {
    type Output = Landmarks;
    type Err = ();

    fn finish(self) -> Result<Landmarks, ()> {
        Ok(self)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        let span = ast.span().start.offset..ast.span().end.offset;
        match ast {
            Ast::Group(group) if group.is_capturing() => self.groups.push(span),
            Ast::Repetition(repetition) if !repetition.greedy => self.lazy.push(span),
            _ => {}
        }
        Ok(())
    }
}

/// `None` if `regex` has no reference, or has some other fault first.
///
/// # Errors
///
/// The span of a reference that is not of the form that is allowed.
pub(super) fn rewrite(regex: &str) -> Result<Option<Rewritten>, Range<usize>> {
    if !regex.as_bytes().windows(2).any(|pair| pair[0] == b'\\' && pair[1].is_ascii_digit()) {
        return Ok(None);
    }
    // An empty group is as long as a reference, so all spans stay as they are.
    let mut blanked = regex.to_owned();
    let mut spans = Vec::new();
    let ast = loop {
        match ast::parse::ParserBuilder::new().nest_limit(u32::MAX).build().parse(&blanked) {
            Ok(ast) => break ast,
            Err(error) if *error.kind() == ErrorKind::UnsupportedBackreference => {
                let span = error.span().start.offset..error.span().end.offset;
                let has_more_digits =
                    regex[span.end..].starts_with(|next: char| next.is_ascii_digit());
                if span.len() != 2 || has_more_digits || spans.len() == MOST_REFERENCES {
                    return Err(span);
                }
                blanked.replace_range(span.clone(), "()");
                spans.push(span);
            }
            Err(_) if spans.is_empty() => return Ok(None),
            Err(_) => return Ok(Some(Rewritten { regex: blanked, references: Vec::new() })),
        }
    };
    let Landmarks { groups, lazy } = ast::visit(&ast, Landmarks::default()).unwrap_or_default();
    let mut references = Vec::new();
    for span in &spans {
        let number = usize::from(regex.as_bytes()[span.start + 1] - b'0');
        let mut written = (1..).zip(&groups).filter(|(_, group)| !spans.contains(group));
        let (group, opener) =
            number.checked_sub(1).and_then(|nth| written.nth(nth)).ok_or(span.clone())?;
        let stand_in = groups.iter().position(|group| group == span).ok_or(span.clone())?;
        if !lazy.iter().any(|between| opener.end <= between.start && between.end <= span.start) {
            return Err(span.clone());
        }
        references.push(Reference { stand_in: stand_in as u32 + 1, group });
    }
    for span in spans.into_iter().rev() {
        blanked.replace_range(span, STAND_IN);
    }
    Ok((!references.is_empty()).then_some(Rewritten { regex: blanked, references }))
}

/// An expression that is still to be written at `at`, and go on to `next`.
struct Hole<'h> {
    hir: &'h Hir,
    at: Address,
    next: Address,
}

struct Compiler<'h> {
    references: &'h [Reference],
    instructions: Vec<Instruction>,
    pending: Vec<Hole<'h>>,
}

pub(super) fn compile(
    hir: &Hir,
    references: &[Reference],
    limits: &Limits,
) -> Result<Program, LimitError> {
    let mut compiler = Compiler { references, instructions: Vec::new(), pending: Vec::new() };
    let start = compiler.add(Instruction::Match);
    let end = compiler.add(Instruction::Match);
    compiler.pending.push(Hole { hir, at: start, next: end });
    while let Some(Hole { hir, at, next }) = compiler.pending.pop() {
        let first = compiler.first_instruction(hir, next, limits)?;
        compiler.instructions[at as usize] = first;
        limits.check(Limit::GrammarSize, compiler.instructions.len())?;
    }
    Ok(Program { instructions: compiler.instructions, slots: 2 * references.len() })
}

impl<'h> Compiler<'h> {
    fn add(&mut self, instruction: Instruction) -> Address {
        self.instructions.push(instruction);
        self.instructions.len() as Address - 1
    }

    /// The address at which `hir` will be.
    fn later(&mut self, hir: &'h Hir, next: Address) -> Address {
        let at = self.add(Instruction::Match);
        self.pending.push(Hole { hir, at, next });
        at
    }

    /// The first slot of `group`, if it is referred to.
    fn slot_of(&self, group: u32) -> Option<usize> {
        Some(2 * self.references.iter().position(|reference| reference.group == group)?)
    }

    fn first_instruction(
        &mut self,
        hir: &'h Hir,
        mut next: Address,
        limits: &Limits,
    ) -> Result<Instruction, LimitError> {
        match hir.kind() {
            HirKind::Empty => {}
            HirKind::Literal(literal) => {
                for character in String::from_utf8_lossy(&literal.0).chars().rev() {
                    next = self.add(Instruction::Class(CharClass::of(character), next));
                }
            }
            HirKind::Class(class) => return Ok(Instruction::Class(class_of(class), next)),
            HirKind::Look(look) => return Ok(Instruction::Assert(*look, next)),
            HirKind::Capture(group) => {
                let reference = self.references.iter().find(|it| it.stand_in == group.index);
                if let Some(slot) = reference.and_then(|reference| self.slot_of(reference.group)) {
                    let ignores_case = matches!(group.sub.kind(), HirKind::Class(_));
                    return Ok(Instruction::Reference { slot, ignores_case, next });
                }
                if let Some(slot) = self.slot_of(group.index) {
                    let close = self.add(Instruction::Save(slot + 1, next));
                    return Ok(Instruction::Save(slot, self.later(&group.sub, close)));
                }
                next = self.later(&group.sub, next);
            }
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    next = self.later(part, next);
                }
            }
            HirKind::Alternation(alternatives) => {
                let mut rest = None;
                for alternative in alternatives.iter().rev() {
                    let own = self.later(alternative, next);
                    rest = Some(rest.map_or(own, |rest| self.add(Instruction::Split(own, rest))));
                }
                next = rest.unwrap_or(next);
            }
            HirKind::Repetition(repetition) => next = self.repetition(repetition, next, limits)?,
        }
        Ok(Instruction::Jump(next))
    }

    fn repetition(
        &mut self,
        repetition: &'h Repetition,
        exit: Address,
        limits: &Limits,
    ) -> Result<Address, LimitError> {
        let Repetition { min, max, greedy, ref sub } = *repetition;
        limits
            .check(Limit::GrammarSize, self.instructions.len() + 2 * max.unwrap_or(min) as usize)?;
        let choice = |item| {
            if greedy { Instruction::Split(item, exit) } else { Instruction::Split(exit, item) }
        };
        let mut next = exit;
        if let Some(max) = max {
            for _ in min..max {
                let item = self.later(sub, next);
                next = self.add(choice(item));
            }
        } else {
            next = self.add(Instruction::Match);
            let item = self.later(sub, next);
            self.instructions[next as usize] = choice(item);
        }
        for _ in 0..min {
            next = self.later(sub, next);
        }
        Ok(next)
    }
}
