//! Turns lexer rules into patterns and token rules.

use earleme_scanless::{CharClass, PatternId, Product, TokenRule};
use hashbrown::HashMap;

use super::{
    Files,
    ast::{Alternative, Element, Form, Quantifier, Rule},
    characters,
    commands::Names,
    vocabulary::Vocabulary,
};
use crate::draft::{Draft, Span};

/// An element. A class becomes a pattern only when it is no part of a larger class.
#[derive(Clone)]
enum Piece {
    Class(CharClass),
    Pattern(PatternId),
}

struct Lowering<'a, 't> {
    draft: &'a mut Draft<'t>,
    patterns: HashMap<&'t str, PatternId>,
    /// The patterns of single code points, by whether case is ignored. Keywords have very many.
    points: HashMap<(u32, bool), PatternId>,
    ignores_case: bool,
}

pub(super) fn lower<'t>(
    draft: &mut Draft<'t>,
    files: &Files,
    rules: &[&Rule],
    vocabulary: &Vocabulary<'t>,
) {
    let text = draft.text;
    let names = Names::new(text, files, vocabulary);
    let patterns =
        rules.iter().map(|it| (&text[it.name.clone()], draft.lexicon.pattern())).collect();
    let ignores_case = files.groups.last().and_then(|it| it[0].ignores_case).unwrap_or(false);
    let mut lowering = Lowering { draft, patterns, points: HashMap::new(), ignores_case };
    let token_rule = |name: &Span, pattern, terminal| TokenRule {
        name: text[name.clone()].into(),
        pattern,
        mode: 0,
        product: Product::Token(terminal),
        is_hidden: None,
        changes: Vec::new(),
    };

    let mut token_rules = Vec::new();
    for (span, terminal) in &vocabulary.implicit {
        let element = Element { span: span.clone(), label: None, form: Form::Literal };
        let piece = lowering.element(&element, &[]);
        token_rules.push(token_rule(span, lowering.pattern(&piece), *terminal));
    }
    for rule in rules {
        lowering.ignores_case = rule.ignores_case.unwrap_or(ignores_case);
        let pattern = lowering.rule(rule);
        let Some(terminal) = vocabulary.get(&text[rule.name.clone()]).filter(|_| !rule.is_fragment)
        else {
            continue;
        };
        let mut made = token_rule(&rule.name, pattern, terminal);
        made.mode = rule.mode.clone().map_or(0, |it| names.mode(lowering.draft, it));
        rule.alternatives[0]
            .commands
            .iter()
            .for_each(|it| names.apply(lowering.draft, it, &mut made));
        token_rules.push(made);
    }
    let Lowering { draft, patterns, .. } = lowering;
    for rule in
        draft.lexicon.set_token_rules(names.modes(), token_rules).err().iter().flat_map(|endless| {
            rules
                .iter()
                .filter(|it| endless.binary_search(&patterns[&text[it.name.clone()]]).is_ok())
        })
    {
        draft.error(
            rule.name.clone(),
            format!("the lexer rule `{}` is left-recursive", &text[rule.name.clone()]),
        );
    }
}

impl Lowering<'_, '_> {
    fn rule(&mut self, rule: &Rule) -> PatternId {
        let others = rule.alternatives.iter().filter(|_| rule.alternatives.len() > 1);
        for command in others.chain(rule.inner_alternatives()).filter_map(|it| it.commands.first())
        {
            let help = Some("put the alternatives in parentheses, and the commands after them");
            self.draft.error_with_help(
                command.name.clone(),
                "commands must end a rule of one alternative",
                help,
            );
        }
        let mut pieces = Vec::with_capacity(rule.elements.len());
        for element in &rule.elements {
            pieces.push(self.element(element, &pieces));
        }
        let pattern = self.patterns[&self.draft.text[rule.name.clone()]];
        self.fill(pattern, &rule.alternatives, &pieces);
        pattern
    }

    fn fill(&mut self, pattern: PatternId, alternatives: &[Alternative], pieces: &[Piece]) {
        for alternative in alternatives {
            let parts: Vec<PatternId> =
                alternative.elements.iter().map(|&it| self.pattern(&pieces[it])).collect();
            self.draft.lexicon.add_alternative(pattern, parts);
        }
    }

    fn pattern(&mut self, piece: &Piece) -> PatternId {
        match piece {
            Piece::Class(class) => self.draft.lexicon.class(class.clone()),
            Piece::Pattern(pattern) => *pattern,
        }
    }

    fn element(&mut self, element: &Element, pieces: &[Piece]) -> Piece {
        self.try_element(element, pieces).unwrap_or_else(|message| {
            self.draft.error(element.span.clone(), message);
            Piece::Class(CharClass::default())
        })
    }

    fn try_element(
        &mut self,
        Element { span, form, .. }: &Element,
        pieces: &[Piece],
    ) -> Result<Piece, String> {
        let (text, ignores_case) = (self.draft.text, self.ignores_case);
        let written = &text[span.clone()];
        Ok(match form {
            Form::Reference => self.reference(written, span),
            Form::Literal => match characters::literal(written)?[..] {
                [point] => Piece::Class(characters::class(point..=point, ignores_case)),
                ref points => {
                    let parts: Vec<PatternId> = points.iter().map(|&it| self.point(it)).collect();
                    Piece::Pattern(self.draft.lexicon.concatenation(parts))
                }
            },
            Form::Range(first, last) => Piece::Class(characters::range(
                [&text[first.clone()], &text[last.clone()]],
                ignores_case,
            )?),
            Form::Set => Piece::Class(characters::set(written, ignores_case)?),
            Form::Wildcard => Piece::Class(CharClass::default().negated()),
            Form::Complement(operand) => match &pieces[*operand] {
                Piece::Class(class) => Piece::Class(class.negated()),
                Piece::Pattern(_) => {
                    return Err(
                        "in a lexer rule, `~` takes only single characters, ranges and sets".into(),
                    );
                }
            },
            Form::Block(alternatives) => {
                let ranges = alternatives.iter().map(|it| match it.elements[..] {
                    [only] if let Piece::Class(class) = &pieces[only] => Some(class.ranges()),
                    _ => None,
                });
                if let Some(ranges) = ranges.collect::<Option<Vec<_>>>() {
                    return Ok(Piece::Class(CharClass::new(ranges.concat())));
                }
                let pattern = self.draft.lexicon.pattern();
                self.fill(pattern, alternatives, pieces);
                Piece::Pattern(pattern)
            }
            &Form::Repetition { item, quantifier, is_greedy } => {
                let item = self.pattern(&pieces[item]);
                Piece::Pattern(match quantifier {
                    Quantifier::Optional => self.draft.lexicon.option(item, is_greedy),
                    Quantifier::Any => self.draft.lexicon.loops(item, is_greedy)[0],
                    Quantifier::Some => self.draft.lexicon.loops(item, is_greedy)[1],
                })
            }
        })
    }

    fn point(&mut self, point: u32) -> PatternId {
        let class =
            || self.draft.lexicon.class(characters::class(point..=point, self.ignores_case));
        *self.points.entry((point, self.ignores_case)).or_insert_with(class)
    }

    fn reference(&mut self, name: &str, span: &Span) -> Piece {
        match self.patterns.get(name) {
            Some(&pattern) => return Piece::Pattern(pattern),
            None if name == "EOF" => return Piece::Pattern(self.draft.lexicon.end_of_input()),
            None if name.starts_with(char::is_uppercase) => {
                self.draft.undefined(name, span.clone(), self.patterns.keys().copied())
            }
            None => self
                .draft
                .error(span.clone(), format!("a lexer rule cannot use the parser rule `{name}`")),
        }
        Piece::Class(CharClass::default())
    }
}
