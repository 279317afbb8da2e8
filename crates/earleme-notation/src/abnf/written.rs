//! The rules of an ABNF text, as they were written.

use std::convert::Infallible;

use earleme_scanless::semantics::{Node, Tree};
use hashbrown::{HashMap, HashSet};

use crate::{
    syntax::kind_of,
    written::{Term, TermId, WrittenRule, WrittenRules},
};

/// The grammar's own rules, and then the core rules that they lead to.
pub(super) fn rules(own: (&Tree, &str), core: (&Tree, &str)) -> WrittenRules {
    let mut copier = Copier::default();
    for (name, _) in definitions(own).chain(definitions(core)) {
        copier.spellings.entry(name.to_lowercase()).or_insert(name);
    }
    let (mut rules, mut defined) = (WrittenRules::default(), HashSet::new());
    for (name, definition) in definitions(own) {
        copier.copy(definition, own.1, rules.entry(copier.spelling(name), false));
        let is_extension = definition.children().count() == 3;
        defined.extend((!is_extension).then(|| copier.spelling(name)));
    }
    while let Some((name, definition)) = definitions(core).find(|(name, _)| {
        let name = copier.spelling(name);
        (copier.used.contains(name) || rules.has(name)) && defined.insert(name)
    }) {
        copier.copy(definition, core.1, rules.entry(copier.spelling(name), false));
    }
    rules
}

fn definitions<'t>((tree, text): (&'t Tree, &'t str)) -> impl Iterator<Item = (&'t str, Node<'t>)> {
    tree.root().children().filter_map(|rule| Some((&text[rule.children().next()?.span()], rule)))
}

#[derive(Default)]
struct Copier<'t> {
    /// By lower-case name, how its first definition spells it.
    spellings: HashMap<String, &'t str>,
    used: HashSet<&'t str>,
}

impl<'t> Copier<'t> {
    fn spelling(&self, name: &'t str) -> &'t str {
        self.spellings.get(&name.to_lowercase()).unwrap_or(&name)
    }

    fn copy(&mut self, definition: Node<'_>, text: &'t str, rule: &mut WrittenRule) {
        for alternative in definition.children().last().iter().flat_map(Node::children) {
            let Ok(copy) = alternative.evaluate(|node, parts| {
                let term = self.term(node, text, parts.collect(), rule);
                Ok::<_, Infallible>(rule.add(term))
            });
            rule.alternatives.push(copy);
        }
    }

    fn term(
        &mut self,
        node: Node<'_>,
        text: &'t str,
        parts: Vec<TermId>,
        rule: &mut WrittenRule,
    ) -> Term {
        let written = &text[node.span()];
        match kind_of(&node) {
            "a name" => {
                self.used.insert(self.spelling(written));
                Term::Name(self.spelling(written).into())
            }
            "alternation" => Term::Choice(parts),
            "option" => Term::optional(parts[0]),
            "repetition" => {
                let count = node.children().next().map_or("", |it| &text[it.span()]);
                let (least, most) = count.split_once(['*', '#']).unwrap_or((count, count));
                let separator =
                    count.contains('#').then(|| rule.add(Term::Literal("\",\"".into())));
                let (minimum, maximum) = (least.parse().unwrap_or(0), most.parse().ok());
                Term::Repetition { item: parts[1], minimum, maximum, separator }
            }
            _ if parts.is_empty() => Term::Literal(written.into()),
            _ => Term::Sequence(parts),
        }
    }
}
