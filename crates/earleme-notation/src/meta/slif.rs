//! The grammar of SLIF, from which its table is made. The others are read with it, so it uses the builders.
//!
//! Keywords are not reserved. Where that makes a text ambiguous, the local order takes the shortest
//! last statement, so that `a ::= b inaccessible is ok by default` is two statements.

use earleme_scanless::{
    Lexeme, Lexicon, PatternId, RegexError,
    grammar::{GrammarBuilder, Rule, SymbolId, Visibility},
};

/// A left side and its alternatives. An underscore in a name stands for a space, and a name that
/// begins with one makes no node.
const RULES: &[(&str, &[&str])] = &[
    ("grammar", &["_statements"]),
    ("_statement", &["rule", "directive", "event", "';'", "block"]),
    ("block", &["'{' _statements '}'"]),
    ("rule", &["_symbol '::=' _levels", "_symbol '~' _levels"]),
    ("alternative", &["terms _adverbs"]),
    ("term", &["_unlabelled", "a_label _unlabelled"]),
    ("_unlabelled", &["_primary", "repetition"]),
    ("repetition", &["_primary '?'", "_primary _count", "_primary _count _between _primary"]),
    ("_count", &["'*'", "'+'", "a_count"]),
    ("_between", &["'%'", "'%%'"]),
    ("_looser", &["'||'", "'>'"]),
    ("_primary", &["_atom", "group", "':end'", "_layout", "_guard"]),
    ("_layout", &["':newline'", "':indent'", "':dedent'"]),
    ("_guard", &["':same-line'", "':next-line'", "a_predicate"]),
    ("group", &["'(' _branches ')'"]),
    ("_atom", &["_symbol", "a_string", "a_character_class", "a_regular_expression"]),
    ("_symbol", &["a_name"]),
    (
        "directive",
        &[
            "':start' '::=' _symbol",
            "'start' 'symbol' 'is' _symbol",
            "':default' '::=' _adverbs",
            "':discard' '~' term _adverbs",
            "':lexeme' '~' _atom _adverbs",
            "'lexeme' 'default' '=' _adverbs",
            "'discard' 'default' '=' _adverbs",
            "'inaccessible' 'is' _treatment 'by' 'default'",
            "'current' 'lexer' 'is' _label",
        ],
    ),
    ("_treatment", &["'ok'", "'warn'", "'fatal'"]),
    ("event", &["'event' event_name '=' _activity _symbol"]),
    ("_activity", &["'completed'", "'nulled'", "'predicted'"]),
    ("event_name", &["_event_label", "_event_label '=' 'on'", "_event_label '=' 'off'"]),
    ("_event_label", &["_label", "':symbol'"]),
    ("_label", &["a_name", "a_string"]),
    (
        "adverb",
        &[
            "'action' '=>' an_action_name",
            "'action' '=>' an_array_descriptor",
            "'bless' '=>' an_action_name",
            "'name' '=>' _label",
            "'assoc' '=>' _association",
            "'separator' '=>' _atom",
            "'proper' '=>' an_integer",
            "'keep' '=>' an_integer",
            "'rank' '=>' an_integer",
            "'null-ranking' '=>' _null_ranking",
            "'null' 'rank' '=>' _null_ranking",
            "'priority' '=>' an_integer",
            "'pause' '=>' _side",
            "'event' '=>' event_name",
            "'latm' '=>' an_integer",
            "'reserved' '=>' an_integer",
            "'forgiving' '=>' an_integer",
            "'discard' '=>' an_integer",
            "'layout' '=>' an_integer",
            "'fallback' '=>' an_integer",
            "'keywords' '=>' _keywords",
            "'not-before' '=>' term",
        ],
    ),
    ("_adverb_item", &["adverb", "','"]),
    ("_association", &["'left'", "'right'", "'group'", "'none'"]),
    ("_keywords", &["'reserved'", "'soft'"]),
    ("_null_ranking", &["'low'", "'high'"]),
    ("_side", &["'before'", "'after'"]),
];

/// A left side, its item and its separator. One with a separator has at least one item.
const SEQUENCES: &[(&str, &str, Option<&str>)] = &[
    ("_statements", "_statement", None),
    ("_levels", "_alternatives", Some("_looser")),
    ("_alternatives", "alternative", Some("'|'")),
    ("terms", "term", None),
    ("_branches", "terms", Some("'|'")),
    ("_adverbs", "_adverb_item", None),
];

const LEXEMES: &[(&str, &str)] = &[
    ("a_name", r"[\w]+|<[\s]*[\w][\w\s]*>"),
    ("a_string", r#"('[^'\n\v\f\r\x85\u2028\u2029]+'|"([^"\\\n]|\\.)*")(:ic?)*"#),
    ("a_character_class", r"\[([^\]\\\n]|\\.|\[:\^?[a-z]+:\])+\](:ic?)*"),
    ("a_predicate", r":when\([A-Za-z0-9_]+\)"),
    ("a_count", r"\{ *[0-9]+ *(, *[0-9]* *)?\}"),
    ("an_action_name", r"(::)?[\w]+(::[\w]+)*"),
    ("an_array_descriptor", r"\[[\w\s,]*\]"),
    ("an_integer", r"[+-]?[0-9]+"),
];

/// What tells that a colon after a name ends no label: a space, or the rest of `::=` or of a word such
/// as `:discard`, which may follow a name directly. `_` stands for layout.
const AFTER_NO_LABEL: &str = r"[:\s]|(start|default)_::=|(discard|lexeme)_~|symbol_=";

const DISCARDS: &[&str] = &[r"[\s]+", r"#[^\n\v\f\r\u2028\u2029]*"];

/// In classes nested deeper than this, a `/` has to be escaped.
const CLASS_DEPTH: usize = 4;

/// What the table of a notation is made from.
pub(super) struct Source {
    pub(super) builder: GrammarBuilder,
    pub(super) lexicon: Lexicon,
    pub(super) start: SymbolId,
}

pub(super) fn source() -> Source {
    Meta::default().build()
}

#[derive(Default)]
struct Meta {
    builder: GrammarBuilder,
    lexicon: Lexicon,
}

impl Meta {
    fn build(mut self) -> Source {
        for (name, regex) in LEXEMES {
            let pattern = self.lexicon.regex(regex).expect("a valid regex");
            self.add_lexeme(name, pattern);
        }
        let after = AFTER_NO_LABEL.replace('_', r"([\s]|#[^\n]*\n)*");
        let [label, after] =
            [r"[\w]+:", &after].map(|regex| self.lexicon.regex(regex).expect("a valid regex"));
        let terminal = self.builder.terminal("a label");
        self.lexicon.add_lexeme(Lexeme::new(terminal, label).with_not_before(after));
        let pattern = self.regular_expression().expect("valid regexes");
        self.add_lexeme("a_regular_expression", pattern);
        for regex in DISCARDS {
            let pattern = self.lexicon.regex(regex).expect("a valid regex");
            self.lexicon.add_discard("layout", pattern, None);
        }
        for (lhs, alternatives) in RULES {
            for rhs in *alternatives {
                let rule = Rule::new(
                    self.symbol(lhs),
                    rhs.split(' ').map(|name| self.symbol(name)).collect::<Vec<_>>(),
                );
                self.builder.rule(rule);
            }
        }
        for &(lhs, item, separator) in SEQUENCES {
            let (lhs, item) = (self.symbol(lhs), self.symbol(item));
            let rule = match separator.map(|separator| self.symbol(separator)) {
                Some(separator) => Rule::one_or_more(lhs, item)
                    .with_separator(separator)
                    .with_proper(true)
                    .with_separators_kept(true),
                None => Rule::zero_or_more(lhs, item),
            };
            self.builder.rule(rule);
        }
        let start = self.symbol("grammar");
        Source { builder: self.builder, lexicon: self.lexicon, start }
    }

    fn add_lexeme(&mut self, name: &str, pattern: PatternId) {
        let terminal = self.symbol(name);
        self.builder.mark_terminal(terminal);
        self.lexicon.add_lexeme(Lexeme::new(terminal, pattern));
    }

    /// A `/` within a class does not end a regular expression, and neither does a `]` that comes
    /// first end the class.
    fn regular_expression(&mut self) -> Result<PatternId, RegexError> {
        let lexicon = &mut self.lexicon;
        let close = lexicon.literal("]", false);
        let first = lexicon.regex(r"\[([^\^\[\\\n]|\\.|\^([^\[\\\n]|\\.))")?;
        let before_class = lexicon.regex(r"\[\^?")?;
        let (in_class, outside) =
            (lexicon.regex(r"[^\[\]\\\n]|\\.")?, lexicon.regex(r"[^/\[\\\n]|\\.")?);
        let mut class = lexicon.regex(r"\[([^\]\\\n]|\\.)*\]")?;
        // `(first | before class) (plain | class)*`, with `class` only once, so that the automaton
        // does not double at each depth.
        let run_of = |lexicon: &mut Lexicon, before, first: &[PatternId], plain, class| {
            let (run, open) =
                (lexicon.concatenation(first.to_vec()), lexicon.concatenation([before]));
            lexicon.add_alternative(open, [run]);
            lexicon.add_alternative(run, [run, plain]);
            lexicon.add_alternative(run, [open, class]);
            run
        };
        for _ in 1..CLASS_DEPTH {
            let members = run_of(lexicon, before_class, &[first], in_class, class);
            class = lexicon.concatenation([members, close]);
        }
        let (slash, end) = (lexicon.literal("/", false), lexicon.regex("/(:ic?)*")?);
        let body = run_of(lexicon, slash, &[slash, outside], outside, class);
        Ok(lexicon.concatenation([body, end]))
    }

    fn symbol(&mut self, name: &str) -> SymbolId {
        let spaced = name.replace('_', " ");
        if let Some(known) = self.builder.find(&spaced) {
            return known;
        }
        let symbol = self.builder.symbol(&spaced);
        if name.starts_with('_') {
            self.builder.set_visibility(symbol, Visibility::Spliced);
        } else if name.starts_with('\'') {
            self.builder.mark_terminal(symbol);
            let pattern = self.lexicon.literal(name.trim_matches('\''), false);
            self.lexicon.add_lexeme(Lexeme::new(symbol, pattern));
        }
        symbol
    }
}
