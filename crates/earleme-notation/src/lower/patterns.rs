//! Turns lexical rules into patterns.

use earleme_scanless::{
    CharClass, Lexicon, PatternId, RegexError,
    grammar::internal::Guard,
    grammar::{Associativity, LimitError},
    internal::CallId,
    internal::LexiconExt,
};
use hashbrown::{HashMap, HashSet};

use super::draft::Draft;
use crate::{
    code_points,
    form::{
        Absence, Alternative, Form, Levels, Lexing, Literal, Repetition, Rule, Term, TermId,
        TermKind, Unrolling,
    },
    report::Report,
};

/// The most errors after which structural rules are still searched for a name that a pattern lacks.
const MOST_SEARCHES: usize = 100;

pub(super) struct Patterns<'f> {
    form: &'f Form<'f>,
    /// The left sides of the lexical rules.
    pub(super) named: HashMap<&'f str, PatternId>,
    /// The names that another lexical rule or a discard uses.
    pub(super) used: HashSet<&'f str>,
    /// Token rules prefer earlier alternatives, so their loops must be of a shape that keeps an order.
    is_ordered: bool,
    /// By literal.
    literals: Vec<Option<PatternId>>,
    /// Those of single code points, by whether case is ignored. Keywords have very many.
    points: HashMap<(u32, bool), PatternId>,
    /// By term, unless it is a literal.
    values: Vec<Option<Matcher>>,
}

/// A class becomes a pattern only when it is no part of a larger class.
#[derive(Clone)]
enum Matcher {
    Class(CharClass),
    Pattern(PatternId),
}

impl<'f> Patterns<'f> {
    pub(super) fn lower(draft: &mut Draft<'f>) -> Result<Patterns<'f>, LimitError> {
        let form = draft.form;
        let mut patterns = Patterns {
            form,
            named: HashMap::with_capacity(form.lexical_rules().count()),
            used: HashSet::new(),
            is_ordered: matches!(form.lexing, Lexing::TokenRules(_)),
            literals: vec![None; form.literals.literal_count()],
            points: HashMap::new(),
            values: Vec::new(),
        };
        let mut left_sides = Vec::new();
        for rule in form.lexical_rules() {
            let entry = patterns.named.entry(&rule.name);
            left_sides.push(*entry.or_insert_with(|| draft.lexicon.pattern()));
        }
        for (rule, lhs) in form.lexical_rules().zip(left_sides) {
            draft.patterns.push((lhs, rule.span.clone()));
            patterns.add_rule(draft, rule, lhs)?;
        }
        Ok(patterns)
    }

    /// The pattern of a term that is within no lexical rule.
    pub(super) fn of_term(
        &mut self,
        draft: &mut Draft<'f>,
        id: TermId,
    ) -> Result<PatternId, LimitError> {
        self.evaluate(draft, [id], None)?;
        let pattern = self.pattern(draft, id)?;
        draft.patterns.push((pattern, self.form.terms[id].span.clone()));
        Ok(pattern)
    }

    /// The pattern of `term`, if it is a literal.
    pub(super) fn of_literal(
        &mut self,
        draft: &mut Draft<'f>,
        term: &Term<'_>,
    ) -> Result<Option<PatternId>, LimitError> {
        let TermKind::Literal(id) = term.kind else { return Ok(None) };
        if self.literals[id.index()].is_none() {
            self.literals[id.index()] = Some(self.literal(draft, &self.form.literals[id], term)?);
        }
        Ok(self.literals[id.index()])
    }

    fn add_rule(
        &mut self,
        draft: &mut Draft<'f>,
        rule: &'f Rule<'f>,
        lhs: PatternId,
    ) -> Result<(), LimitError> {
        self.evaluate(draft, rule.terms(), Some(&rule.name))?;
        // An operator table loses no text, so its levels do not matter here.
        if rule.levels != Levels::Strict {
            return self.add_alternatives(draft, lhs, &rule.alternatives);
        }
        // One pattern for each level, tightest first. The loosest is the left side.
        let mut levels: Vec<PatternId> =
            (0..rule.loosest()).map(|_| draft.lexicon.pattern()).collect();
        levels.push(lhs);
        for pair in levels.windows(2) {
            draft.lexicon.add_alternative(pair[1], [pair[0]]);
        }
        for alternative in &rule.alternatives {
            let mut parts = self.run(draft, &alternative.terms)?;
            self.put_operands_at_levels(rule, alternative, &levels, &mut parts);
            draft.lexicon.add_alternative(levels[alternative.looseness as usize], parts);
        }
        Ok(())
    }

    /// Strict levels can narrow what a rule matches, so they are heeded although no tree shows them.
    fn put_operands_at_levels(
        &self,
        rule: &Rule<'_>,
        alternative: &Alternative,
        levels: &[PatternId],
        parts: &mut [PatternId],
    ) {
        let level = alternative.looseness as usize;
        // Nothing is tighter than the tightest level, so there an operand may be of any.
        let tighter = levels[level.checked_sub(1).unwrap_or(levels.len() - 1)];
        let is_operand = |&at: &usize| self.form.terms[alternative.terms[at]].is_name(&rule.name);
        let operands: Vec<usize> = (0..parts.len()).filter(is_operand).collect();
        let associating = match alternative.associativity {
            Associativity::Left => operands.first(),
            Associativity::Right => operands.last(),
            Associativity::Neither => None,
            _ => return,
        };
        for position in &operands {
            parts[*position] = if Some(position) == associating { levels[level] } else { tighter };
        }
    }

    fn add_alternatives(
        &mut self,
        draft: &mut Draft<'f>,
        lhs: PatternId,
        alternatives: &[Alternative],
    ) -> Result<(), LimitError> {
        for alternative in alternatives {
            let parts = self.run(draft, &alternative.terms)?;
            draft.lexicon.add_alternative(lhs, parts);
        }
        Ok(())
    }

    fn run(
        &mut self,
        draft: &mut Draft<'f>,
        terms: &[TermId],
    ) -> Result<Vec<PatternId>, LimitError> {
        let mut parts = Vec::with_capacity(terms.len());
        for &term in terms {
            parts.push(self.pattern(draft, term)?);
        }
        Ok(parts)
    }

    /// The pattern of a term that has been evaluated.
    fn pattern(&mut self, draft: &mut Draft<'f>, id: TermId) -> Result<PatternId, LimitError> {
        if let Some(pattern) = self.of_literal(draft, &self.form.terms[id])? {
            return Ok(pattern);
        }
        Ok(
            match self.values[id.index()].take().expect("a part is evaluated first, and used once")
            {
                Matcher::Class(class) => draft.lexicon.class(class),
                Matcher::Pattern(pattern) => pattern,
            },
        )
    }

    /// The class of a term that has been evaluated, if it is one.
    fn class(&self, id: TermId) -> Option<&CharClass> {
        if let TermKind::Literal(literal) = self.form.terms[id].kind {
            let Literal::Class(class) = &self.form.literals[literal] else { return None };
            return Some(class);
        }
        let Some(Matcher::Class(class)) = &self.values[id.index()] else { return None };
        Some(class)
    }

    /// Gives each of `roots` its value. They are within the rule of `owner`.
    fn evaluate(
        &mut self,
        draft: &mut Draft<'f>,
        roots: impl IntoIterator<Item = TermId>,
        owner: Option<&str>,
    ) -> Result<(), LimitError> {
        let terms = &self.form.terms;
        let has_token_rules = matches!(self.form.lexing, Lexing::TokenRules(_));
        for id in terms.postorder(roots) {
            let term = &terms[id];
            let value = match &term.kind {
                TermKind::Literal(_) => continue,
                TermKind::Name | TermKind::SplicedName => self.reference(draft, term, owner),
                TermKind::End => Matcher::Pattern(draft.lexicon.end_of_input()),
                TermKind::Guard(Guard::Predicate(call)) if has_token_rules => {
                    Matcher::Pattern(draft.lexicon.predicate(CallId::new(*call as usize)))
                }
                TermKind::Guard(Guard::Constant(false)) if has_token_rules => {
                    Matcher::Pattern(draft.lexicon.pattern())
                }
                TermKind::Guard(_) | TermKind::Layout(_) => {
                    let message = format!(
                        "`{}` is about the gap between tokens, so a lexeme cannot have it",
                        term.name
                    );
                    draft.report.error(term.span.clone(), message);
                    Matcher::Class(CharClass::default())
                }
                TermKind::Mistake => Matcher::Class(CharClass::default()),
                TermKind::Complement(operand) => self.complement(draft, *operand, term),
                TermKind::Choice(branches) => self.choice(draft, branches)?,
                TermKind::Optional(item, absence) => {
                    Matcher::Pattern(self.optional(draft, *item, *absence)?)
                }
                TermKind::Repetition(repetition) => {
                    Matcher::Pattern(self.repetition(draft, repetition)?)
                }
                TermKind::Characters(_)
                | TermKind::Token(_)
                | TermKind::AnyToken
                | TermKind::Prose
                | TermKind::Insertion(_) => unreachable!("only structural rules have these"),
            };
            if self.values.len() <= id.index() {
                self.values.resize(id.index() + 1, None);
            }
            self.values[id.index()] = Some(value);
        }
        Ok(())
    }

    fn reference(
        &mut self,
        draft: &mut Draft<'f>,
        term: &'f Term<'f>,
        owner: Option<&str>,
    ) -> Matcher {
        let name = &*term.name;
        let is_first_use = owner != Some(name) && self.used.insert(name);
        if let Some(&pattern) = self.named.get(name) {
            return Matcher::Pattern(pattern);
        }
        if is_first_use {
            self.report_undefined(draft, term);
        }
        Matcher::Class(CharClass::default())
    }

    fn report_undefined(&self, draft: &mut Draft<'f>, term: &Term<'_>) {
        let name = &term.name;
        let span = term.span.clone();
        if draft.report.errors.len() < MOST_SEARCHES
            && self.form.structural_rules().any(|rule| rule.name == *name)
        {
            let message =
                format!("`{name}` is defined with `::=`, so a lexical rule cannot use it");
            draft.report.error_with_help(
                span,
                message,
                "define it with `~`, or this rule with `::=`",
            );
        } else {
            draft.report.undefined(name, span, self.named.keys().copied());
        }
    }

    fn complement(&self, draft: &mut Draft<'f>, operand: TermId, term: &Term<'_>) -> Matcher {
        let Some(class) = self.class(operand) else {
            let message = "in a lexer rule, `~` takes only single characters, ranges and sets";
            draft.report.error(term.span.clone(), message);
            return Matcher::Class(CharClass::default());
        };
        Matcher::Class(class.negated())
    }

    fn choice(
        &mut self,
        draft: &mut Draft<'f>,
        branches: &[Alternative],
    ) -> Result<Matcher, LimitError> {
        if self.is_ordered
            && let Some(class) = self.union(branches)
        {
            return Ok(Matcher::Class(class));
        }
        let pattern = draft.lexicon.pattern();
        self.add_alternatives(draft, pattern, branches)?;
        Ok(Matcher::Pattern(pattern))
    }

    /// The characters of all of `branches`, if each is one class.
    fn union(&self, branches: &[Alternative]) -> Option<CharClass> {
        let mut ranges = Vec::new();
        for branch in branches {
            let [only] = branch.terms[..] else { return None };
            ranges.extend_from_slice(self.class(only)?.ranges());
        }
        Some(CharClass::new(ranges))
    }

    fn optional(
        &mut self,
        draft: &mut Draft<'f>,
        item: TermId,
        absence: Absence,
    ) -> Result<PatternId, LimitError> {
        let item = self.pattern(draft, item)?;
        if self.is_ordered {
            return Ok(draft.lexicon.option(item, absence != Absence::First));
        }
        let item = draft.lexicon.concatenation([item]);
        Ok(draft.lexicon.repetition(item, 0, Some(1)))
    }

    fn repetition(
        &mut self,
        draft: &mut Draft<'f>,
        repetition: &Repetition,
    ) -> Result<PatternId, LimitError> {
        let &Repetition { item, minimum, maximum, separator, unrolling } = repetition;
        let item = self.pattern(draft, item)?;
        if self.is_ordered {
            debug_assert!(minimum <= 1 && maximum.is_none() && separator.is_none());
            let [any, some] = draft.lexicon.loops(item, unrolling != Unrolling::Reluctant);
            return Ok(if minimum == 0 { any } else { some });
        }
        let first = draft.lexicon.concatenation([item]);
        let Some(separator) = separator else {
            return Ok(draft.lexicon.repetition(first, minimum, maximum));
        };
        let between = self.pattern(draft, separator.term)?;
        let lexicon = &mut draft.lexicon;
        if maximum == Some(0) {
            return Ok(lexicon.repetition(first, minimum, maximum));
        }
        let later = lexicon.concatenation([between, item]);
        let later =
            lexicon.repetition(later, minimum.saturating_sub(1), maximum.map(|most| most - 1));
        let between = lexicon.concatenation([between]);
        let trailing = lexicon.repetition(between, 0, Some(u32::from(!separator.is_proper)));
        let whole = lexicon.concatenation([first, later, trailing]);
        if minimum == 0 {
            lexicon.add_alternative(whole, []);
        }
        Ok(whole)
    }

    /// After an error, the pattern matches nothing.
    fn literal(
        &mut self,
        draft: &mut Draft<'f>,
        literal: &Literal<'_>,
        term: &Term<'_>,
    ) -> Result<PatternId, LimitError> {
        let lexicon = &mut draft.lexicon;
        Ok(match literal {
            Literal::Text { text, ignores_case } => lexicon.literal(text, *ignores_case),
            Literal::Class(class) => lexicon.class(class.clone()),
            Literal::CodePoints { points, ignores_case } => {
                let parts = points.iter().map(|&point| self.point(lexicon, point, *ignores_case));
                let parts = Vec::from_iter(parts);
                lexicon.concatenation(parts)
            }
            Literal::Regex(regex) => match lexicon.full_regex(regex, draft.report.limits()) {
                Ok(pattern) => pattern,
                Err(error) => {
                    if let Some(limit) = error.limit() {
                        return Err(limit.clone());
                    }
                    report_regex(&mut draft.report, term, regex, &error);
                    lexicon.pattern()
                }
            },
        })
    }

    fn point(&mut self, lexicon: &mut Lexicon, point: u32, ignores_case: bool) -> PatternId {
        let class = || lexicon.class(code_points::class(point..=point, ignores_case));
        *self.points.entry((point, ignores_case)).or_insert_with(class)
    }
}

fn report_regex(report: &mut Report<'_>, term: &Term<'_>, regex: &str, error: &RegexError) {
    let help = match regex.get(error.span()) {
        Some("(?!") => {
            "to say what must not follow a lexeme, write `:lexeme ~ name not-before => term`"
        }
        Some("(?=") => {
            "to say what must follow a lexeme, rule out the rest, as in `:lexeme ~ name not-before => [^(]`"
        }
        Some("(?<=" | "(?<!") => {
            r"what comes before a lexeme is for the `::=` rules to say, or for `\b` and `(?m)^`"
        }
        _ => match error.help() {
            Some(help) => help,
            None => return report.error(term.span.clone(), error),
        },
    };
    report.error_with_help(term.span.clone(), error, help);
}
