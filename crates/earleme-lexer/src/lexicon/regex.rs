//! Turns a regular expression into patterns.

use std::ops::Range;

use earleme_semantics::grammar::{Limit, LimitError, Limits};
use regex_syntax::{
    ast::{self, Ast, ClassSetItem},
    hir::{Class, Hir, HirKind, Repetition, translate::Translator},
};

use super::{
    CharClass, Lexicon, PatternId,
    back_references::{self, Reference, Rewritten},
    negations,
    patterns::Form,
};

/// What a group of an expression becomes in the place of what it holds, by its number.
type Substitutes<'a> = &'a [(u32, PatternId)];

/// A regular expression is malformed, or cannot be a lexeme.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct RegexError {
    message: String,
    span: Range<usize>,
    help: Option<&'static str>,
    limit: Option<LimitError>,
}

impl RegexError {
    /// The part of the expression that is at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What to write instead.
    pub fn help(&self) -> Option<&str> {
        self.help
    }

    /// The limit that was reached, if that is the cause.
    pub fn limit(&self) -> Option<&LimitError> {
        self.limit.as_ref()
    }

    fn new(message: impl ToString, span: Range<usize>) -> RegexError {
        RegexError { message: message.to_string(), span, help: None, limit: None }
    }

    fn of_limit(error: LimitError, regex: &str) -> RegexError {
        RegexError { limit: Some(error.clone()), ..RegexError::new(error, 0..regex.len()) }
    }
}

fn parse(regex: &str, limits: &Limits) -> Result<Hir, RegexError> {
    let bytes = |span: &ast::Span| span.start.offset..span.end.offset;
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(u32::MAX).build();
    let mut ast =
        parser.parse(regex).map_err(|error| RegexError::new(error.kind(), bytes(error.span())))?;
    // Each level takes at least one character.
    if limits.check(Limit::Nesting, regex.len()).is_err() {
        ast::visit(&ast, Nesting { depth: 0, limits })
            .map_err(|error| RegexError::of_limit(error, regex))?;
    }
    if negations::may_need_rewriting(regex) {
        negations::rewrite(&mut ast);
    }
    let hir = Translator::new().translate(regex, &ast);
    hir.map_err(|error| RegexError::new(error.kind(), bytes(error.span())))
}

/// Holds the depth of groups, classes and repetitions of repetitions to [`Limit::Nesting`].
struct Nesting<'l> {
    depth: usize,
    limits: &'l Limits,
}

impl Nesting<'_> {
    fn nests(ast: &Ast) -> bool {
        match ast {
            Ast::Repetition(repetition) => matches!(*repetition.ast, Ast::Repetition(_)),
            _ => matches!(ast, Ast::Group(_)),
        }
    }

    fn enter(&mut self, nests: bool) -> Result<(), LimitError> {
        self.depth += usize::from(nests);
        self.limits.check(Limit::Nesting, self.depth)
    }

    fn leave(&mut self, nests: bool) -> Result<(), LimitError> {
        self.depth -= usize::from(nests);
        Ok(())
    }
}

impl ast::Visitor for Nesting<'_> {
    type Output = ();
    type Err = LimitError;

    fn finish(self) -> Result<(), LimitError> {
        Ok(())
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), LimitError> {
        self.enter(Nesting::nests(ast))
    }

    fn visit_post(&mut self, ast: &Ast) -> Result<(), LimitError> {
        self.leave(Nesting::nests(ast))
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), LimitError> {
        self.enter(matches!(item, ClassSetItem::Bracketed(_)))
    }

    fn visit_class_set_item_post(&mut self, item: &ClassSetItem) -> Result<(), LimitError> {
        self.leave(matches!(item, ClassSetItem::Bracketed(_)))
    }
}

fn has_lazy_quantifier(hir: &Hir) -> bool {
    let mut pending = vec![hir];
    while let Some(hir) = pending.pop() {
        if let HirKind::Repetition(repetition) = hir.kind()
            && !repetition.greedy
            && repetition.max != Some(repetition.min)
        {
            return true;
        }
        pending.extend(hir.kind().subs());
    }
    false
}

/// What the group with `number` holds.
fn group_of(hir: &Hir, number: u32) -> Option<&Hir> {
    let mut pending = vec![hir];
    while let Some(hir) = pending.pop() {
        match hir.kind() {
            HirKind::Capture(group) if group.index == number => return Some(&group.sub),
            kind => pending.extend(kind.subs()),
        }
    }
    None
}

pub(super) fn class_of(class: &Class) -> CharClass {
    match class {
        Class::Unicode(class) => CharClass::from_unicode(class),
        // The parser has refused any class of bytes that goes beyond ASCII.
        Class::Bytes(class) => {
            CharClass::new(class.iter().map(|range| range.start().into()..=range.end().into()))
        }
    }
}

impl CharClass {
    /// The class that `regex` stands for, such as `\p{Greek}` or `[^\w-]`, in the syntax of the
    /// regex crate.
    ///
    /// # Errors
    ///
    /// If the expression is malformed, or is not one class or character.
    pub fn from_regex(regex: &str) -> Result<CharClass, RegexError> {
        let character = |bytes| str::from_utf8(bytes).ok()?.parse().ok();
        match parse(regex, &Limits::new())?.kind() {
            HirKind::Class(class) => Ok(class_of(class)),
            HirKind::Literal(literal) if let Some(only) = character(&literal.0) => {
                Ok(CharClass::of(only))
            }
            _ => Err(RegexError::new("this is not a class of characters", 0..regex.len())),
        }
    }
}

impl Lexicon {
    /// A pattern that matches `regex`, in the syntax of the regex crate. It is just a set of texts,
    /// so the lexer takes the longest match, whatever the order of the alternatives.
    ///
    /// # Errors
    ///
    /// If the expression is malformed, or has a lazy quantifier or an assertion such as `^` or `\b`.
    /// [`full_regex`](Self::full_regex) takes those.
    pub fn regex(&mut self, regex: &str) -> Result<PatternId, RegexError> {
        let limits = Limits::new();
        let hir = parse(regex, &limits)?;
        if has_lazy_quantifier(&hir) || !hir.properties().look_set().is_empty() {
            let message = "a lazy quantifier or an assertion cannot be used here";
            let help = Some("`Lexicon::full_regex` takes them");
            return Err(RegexError { help, ..RegexError::new(message, 0..regex.len()) });
        }
        self.add_hir(&hir, &[], &limits).map_err(|error| RegexError::of_limit(error, regex))
    }

    /// As [`regex`](Self::regex), with assertions and lazy quantifiers. An assertion sees the whole
    /// input. An expression with a lazy quantifier matches what the regex crate would match there.
    ///
    /// It may refer back, as `\1`, to a group that stands before a lazy repetition, from a place after
    /// that. Such a pattern can only be a whole lexeme or discard.
    ///
    /// ```
    /// use earleme_lexer::{Lexicon, grammar::Limits};
    ///
    /// let mut lexicon = Lexicon::new();
    /// let comment = lexicon.full_regex(r"(?s)/\*.*?\*/", &Limits::new())?;
    /// lexicon.add_discard("comment", comment, None);
    /// # Ok::<(), earleme_lexer::RegexError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the expression is malformed, or exceeds `limits`.
    pub fn full_regex(&mut self, regex: &str, limits: &Limits) -> Result<PatternId, RegexError> {
        let rewritten = back_references::rewrite(regex).map_err(|span| RegexError {
            help: Some(
                r#"it must name a group that stands before a lazy repetition, and come after that, as in `(#*)".*?"\1`"#,
            ),
            ..RegexError::new("this back-reference is not supported", span)
        })?;
        let pattern = match rewritten {
            None => self.add_hir(&parse(regex, limits)?, &[], limits),
            Some(Rewritten { regex: rewritten, references }) => {
                // The spans within the expression have moved.
                let is_moved = rewritten.len() != regex.len();
                let placed = |error: RegexError| RegexError {
                    span: if is_moved { 0..regex.len() } else { error.span() },
                    ..error
                };
                self.add_referring(&parse(&rewritten, limits).map_err(placed)?, &references, limits)
            }
        };
        pattern.map_err(|error| RegexError::of_limit(error, regex))
    }

    fn add_referring(
        &mut self,
        hir: &Hir,
        references: &[Reference],
        limits: &Limits,
    ) -> Result<PatternId, LimitError> {
        let mut alike = Vec::new();
        let mut equal = Vec::new();
        for &Reference { stand_in, group } in references {
            let Some(within) = group_of(hir, group) else { continue };
            let pattern = self.add_hir(within, &[], limits)?;
            alike.push((stand_in, pattern));
            let example = self.patterns.example(&self.patterns.shortest(), pattern);
            let example = self.literal(&example.unwrap_or_default(), false);
            equal.extend([(stand_in, example), (group, example)]);
        }
        let some = self.add_hir(hir, &equal, limits)?;
        let all = self.add_hir(hir, &alike, limits)?;
        let form = Form::Referring(self.patterns.programs.len() as u32);
        self.patterns.programs.push(back_references::compile(hir, references, limits)?);
        Ok(self.patterns.add(form, &[&[some], &[all]]))
    }

    fn add_hir(
        &mut self,
        hir: &Hir,
        substitutes: Substitutes<'_>,
        limits: &Limits,
    ) -> Result<PatternId, LimitError> {
        let is_ordered = has_lazy_quantifier(hir);
        let root = self.pattern();
        // Each expression is to become one more alternative of its pattern.
        let mut pending = vec![(hir, root)];
        let mut parts = Vec::new();
        while let Some((hir, pattern)) = pending.pop() {
            let mut later = |lexicon: &mut Lexicon, part| {
                let pattern = lexicon.pattern();
                pending.push((part, pattern));
                pattern
            };
            match hir.kind() {
                HirKind::Empty => {}
                HirKind::Literal(literal) => {
                    parts.push(self.literal(&String::from_utf8_lossy(&literal.0), false))
                }
                HirKind::Class(class) => parts.push(self.class(class_of(class))),
                HirKind::Look(look) => {
                    parts.push(self.patterns.add(Form::Assertion(*look), &[&[]]))
                }
                HirKind::Capture(group) => {
                    let substitute = substitutes.iter().find(|&&(number, _)| number == group.index);
                    parts.push(
                        substitute
                            .map_or_else(|| later(self, &*group.sub), |&(_, pattern)| pattern),
                    );
                }
                HirKind::Concat(all) => parts.extend(all.iter().map(|part| later(self, part))),
                HirKind::Alternation(alternatives) => {
                    for alternative in alternatives.iter().rev() {
                        pending.push((alternative, pattern));
                    }
                    continue;
                }
                HirKind::Repetition(repetition) => {
                    let item = later(self, &*repetition.sub);
                    if is_ordered {
                        parts.extend(self.ordered_repetition(item, repetition, limits)?);
                    } else {
                        parts.push(self.repetition(item, repetition.min, repetition.max));
                    }
                }
            }
            self.add_alternative(pattern, parts.drain(..));
        }
        Ok(if is_ordered { self.patterns.add(Form::Ordered, &[&[root]]) } else { root })
    }

    /// The parts of a repetition, with its choices where the regex crate has them. That matters for
    /// an item that can be empty.
    fn ordered_repetition(
        &mut self,
        item: PatternId,
        repetition: &Repetition,
        limits: &Limits,
    ) -> Result<Vec<PatternId>, LimitError> {
        let Repetition { min, max, greedy, .. } = *repetition;
        let Some(max) = max else { return Ok(self.ordered_loop(item, repetition)) };
        limits.check(Limit::GrammarSize, self.patterns.len() + 3 * (max - min) as usize)?;
        let mut optional_items = None;
        for _ in min..max {
            optional_items = Some(match optional_items {
                Some(later) => self.ordered_option(&[item, later], greedy),
                None => self.ordered_option(&[item], greedy),
            });
        }
        let mut parts = self.patterns.add_powers(item, min);
        parts.extend(optional_items);
        Ok(parts)
    }

    /// The same for a repetition that has no maximum.
    fn ordered_loop(&mut self, item: PatternId, repetition: &Repetition) -> Vec<PatternId> {
        let one_or_more = self.pattern();
        let more = self.ordered_option(&[one_or_more], repetition.greedy);
        self.add_alternative(one_or_more, [item, more]);
        if repetition.min > 0 {
            let mut parts = self.patterns.add_powers(item, repetition.min - 1);
            parts.push(one_or_more);
            return parts;
        }
        let is_solid = repetition.sub.properties().minimum_len().is_some_and(|length| length > 0);
        if is_solid {
            vec![more]
        } else {
            vec![self.ordered_option(&[one_or_more], repetition.greedy)]
        }
    }

    fn ordered_option(&mut self, parts: &[PatternId], is_greedy: bool) -> PatternId {
        let choices: [&[PatternId]; 2] = if is_greedy { [parts, &[]] } else { [&[], parts] };
        self.patterns.add(Form::Plain, &choices)
    }
}
