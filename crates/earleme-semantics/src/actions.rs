//! Finds what the action names in a grammar stand for.

use earleme_bocage::grammar::{Grammar, Rule, Visibility};
use hashbrown::HashMap;

/// How a node gets its value. `A` is the caller's handle for an action.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meaning<A> {
    /// From one of the caller's actions.
    Action(A),
    /// It is that of the first child: `::first`.
    First,
    /// From the caller's `::array` action, given what an array descriptor lists.
    Array(A, Box<[Descriptor]>),
    /// It has none: `::undef`, or no action at all.
    Nothing,
}

/// One item of an array descriptor, such as `[name, start, values]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Descriptor {
    /// The values of the children, or that of the token.
    Values,
    /// Where the node's span starts.
    Start,
    /// The length of the node's span.
    Length,
    /// The number of tokens before the node.
    FirstToken,
    /// The number of tokens in the node.
    TokenCount,
    /// The name of the alternative, or else that of the symbol.
    Name,
    /// The name of the symbol.
    Symbol,
    /// The id of the symbol.
    SymbolId,
    /// The id of the rule.
    RuleId,
}

impl Descriptor {
    /// Reads an array descriptor with its brackets.
    ///
    /// # Errors
    ///
    /// The first item that is not known.
    pub fn parse_list(list: &str) -> Result<Box<[Descriptor]>, &str> {
        let items = list.trim_matches(['[', ']']).split(',').map(str::trim);
        let descriptors = items.filter(|item| !item.is_empty()).map(|item| match item {
            "value" | "values" => Ok(Descriptor::Values),
            "start" => Ok(Descriptor::Start),
            "length" => Ok(Descriptor::Length),
            "g1start" => Ok(Descriptor::FirstToken),
            "g1len" | "g1length" => Ok(Descriptor::TokenCount),
            "name" => Ok(Descriptor::Name),
            "symbol" => Ok(Descriptor::Symbol),
            "lhs" => Ok(Descriptor::SymbolId),
            "rule" => Ok(Descriptor::RuleId),
            unknown => Err(unknown),
        });
        descriptors.collect()
    }
}

/// The names that actions go by.
///
/// A name is looked up among the explicit bindings first. Failing that, `Space::name` is looked up
/// in its namespace, and a bare name in the default namespace.
#[derive(Clone, Debug)]
pub struct ActionNames<A> {
    explicit: HashMap<Box<str>, A>,
    qualified: HashMap<String, A>,
    default_namespace: Option<Box<str>>,
    default_action: Option<A>,
}

/// The [`Meaning`] of each rule and token of a grammar.
#[derive(Clone, Debug)]
pub struct Meanings<A> {
    rules: Vec<Meaning<A>>,
    tokens: Vec<Meaning<A>>,
}

impl<A> Meanings<A> {
    /// By rule id.
    pub fn rules(&self) -> &[Meaning<A>] {
        &self.rules
    }

    /// By symbol id, what to do with the value of a token, which is taken as its only child.
    pub fn tokens(&self) -> &[Meaning<A>] {
        &self.tokens
    }
}

impl<A> Default for ActionNames<A> {
    fn default() -> ActionNames<A> {
        let (explicit, qualified) = (HashMap::new(), HashMap::new());
        ActionNames { explicit, qualified, default_namespace: None, default_action: None }
    }
}

impl<A: Clone> ActionNames<A> {
    /// No names.
    pub fn new() -> ActionNames<A> {
        ActionNames::default()
    }

    /// Binds `name` explicitly. The name `::array` serves array descriptors too.
    pub fn bind(&mut self, name: &str, action: A) {
        self.explicit.insert(name.into(), action);
    }

    /// Binds `name` within `namespace`.
    pub fn bind_in(&mut self, namespace: &str, name: &str, action: A) {
        self.qualified.insert(format!("{namespace}::{name}"), action);
    }

    /// Sets the namespace in which bare names are looked up.
    pub fn set_default_namespace(&mut self, namespace: &str) {
        self.default_namespace = Some(namespace.into());
    }

    /// Sets the action of rules for which the grammar has no default.
    pub fn set_default_action(&mut self, action: A) {
        self.default_action = Some(action);
    }

    /// Finds each rule's meaning: its own action, or else the one named after its left side, or else
    /// the default action, or else nothing. A group that has no action passes on its only child, or
    /// makes an `::array` of its children.
    ///
    /// # Errors
    ///
    /// Every name that is needed and not bound, once each. Only a left side may miss quietly.
    pub fn resolve(&self, grammar: &Grammar) -> Result<Meanings<A>, Vec<String>> {
        let mut missing: Vec<String> = Vec::new();
        let mut settle = |meaning: Result<Meaning<A>, &str>| {
            meaning.unwrap_or_else(|name| {
                missing.push(name.to_owned());
                Meaning::Nothing
            })
        };
        let rules =
            grammar.rules().iter().map(|rule| settle(self.of_rule(grammar, rule))).collect();
        let tokens =
            grammar.symbols().iter().map(|symbol| symbol.token_action().unwrap_or("::first"));
        let tokens = tokens.map(|action| settle(self.of_name(action))).collect();
        missing.sort_unstable();
        missing.dedup();
        if missing.is_empty() { Ok(Meanings { rules, tokens }) } else { Err(missing) }
    }

    fn of_rule<'g>(&self, grammar: &Grammar, rule: &'g Rule) -> Result<Meaning<A>, &'g str> {
        let lhs = &grammar.symbols()[rule.lhs().index()];
        if let Some(name) = rule.action() {
            self.of_name(name)
        } else if lhs.visibility() == Visibility::Spliced {
            Ok(Meaning::Nothing)
        } else if let Some(action) = self.find(lhs.name()) {
            Ok(Meaning::Action(action))
        } else if lhs.visibility() == Visibility::Group {
            self.of_name(if matches!(rule.arity(), Some(0 | 1)) { "::first" } else { "::array" })
        } else if let Some(name) = rule.default_action() {
            self.of_name(name)
        } else {
            Ok(self.default_action.clone().map_or(Meaning::Nothing, Meaning::Action))
        }
    }

    fn of_name<'g>(&self, name: &'g str) -> Result<Meaning<A>, &'g str> {
        let array =
            |descriptors| Ok(Meaning::Array(self.find("::array").ok_or("::array")?, descriptors));
        match name {
            "::array" => array([Descriptor::Values].into()),
            _ if name.starts_with('[') => array(Descriptor::parse_list(name).map_err(|_| name)?),
            _ if let Some(action) = self.find(name) => Ok(Meaning::Action(action)),
            "::first" => Ok(Meaning::First),
            "::undef" | "::whatever" => Ok(Meaning::Nothing),
            _ => Err(name),
        }
    }

    fn find(&self, name: &str) -> Option<A> {
        let in_namespace = || match name.contains("::") {
            true => self.qualified.get(name),
            false => self.qualified.get(&format!("{}::{name}", self.default_namespace.as_ref()?)),
        };
        self.explicit.get(name).or_else(in_namespace).cloned()
    }
}
