//! Predicates and lexer actions that are bound to Rust.

use std::collections::BTreeSet;

use earleme::{Engine, Error, ErrorKind, Grammar, Hooks, Notation, Options, Stop};
use fastrand::Rng;

use crate::{
    check_language,
    engines::{check_engines, check_recovery, damaged},
    seeded,
    streams::{described, outermost, streamed},
};

fn load(text: &str, notation: Notation, hooks: Hooks) -> Result<Grammar, Error> {
    Grammar::new(text, notation, &Options::new().with_hooks(hooks))
}

/// A name is a type from its declaration on.
fn typedefs() -> Grammar {
    let hooks = Hooks::builder(BTreeSet::<String>::new())
        .predicate("is_type", |cx| cx.state().contains(&*cx.text()))
        .predicate("is_value", |cx| !cx.state().contains(&*cx.text()))
        .after_token(|cx| {
            if cx.symbol() == "name" && cx.previous() == Some("'type'") {
                let name = cx.text().into_owned();
                cx.state_mut().insert(name);
            }
        })
        .build();
    let text = r"
        all ::= item*
        item ::= 'type' name ';' | pointer ';' | product ';' | '{' item* '}'
        pointer ::= :when(is_type) name '*' name
        product ::= :when(is_value) name '*' name
        name ~ [a-d]+  :discard ~ /\s+/";
    load(text, Notation::Slif, hooks).unwrap()
}

/// `>>` is two closers while two brackets are open, and `!` closes all of them.
fn brackets() -> Grammar {
    let hooks = Hooks::builder(0_usize)
        .action("open", |cx| *cx.state_mut() += 1)
        .action("close", |cx| *cx.state_mut() = cx.state().saturating_sub(1))
        .predicate("isShallow", |cx| *cx.state() < 2)
        .after_token(|cx| {
            if cx.symbol() == "BANG" {
                for _ in 0..std::mem::take(cx.state_mut()) {
                    cx.emit_before("CLOSE", 0);
                }
            }
        })
        .build();
    let text = r"grammar G;
        all : item* EOF ;
        item : part (SHIFT part)? (';' | BANG) ;
        part : NAME (OPEN part CLOSE)? ;
        OPEN : '<' {this.open();} ; CLOSE : '>' {this.close();} ; SHIFT : '>>' {this.isShallow()}? ;
        BANG : '!' ; NAME : [a-d]+ ; GAP : [ \n]+ -> skip ;";
    load(text, Notation::Antlr, hooks).unwrap()
}

fn for_all_inputs(mut check: impl FnMut(&Grammar, &str, &mut Rng)) {
    let (rng, cases) = &mut seeded(12);
    let declarations = ["type a;", "type bc ;", "a * b;", "bc*a;\n", "{ d*d; type d; d*d; }"];
    let nests = ["a;", "a<b<c>>;", "a >> b;", "a<b<c!", "a<b> >> c<d!\n"];
    for (grammar, items) in [(typedefs(), &declarations[..]), (brackets(), &nests[..])] {
        for _ in 0..*cases {
            let count = [4, 600][rng.usize(..2)];
            let text: String = (0..count).map(|_| items[rng.usize(..items.len())]).collect();
            check(&grammar, &text, rng);
        }
    }
}

#[test]
fn a_predicate_sees_what_earlier_tokens_have_declared() {
    let tree = typedefs().parse("a * b; type a; a * b;").unwrap();
    let kinds = tree.root().descendants().map(|node| node.symbol());
    let kinds: Vec<_> = kinds.filter(|kind| kind.starts_with('p')).collect();
    assert_eq!(kinds, ["product", "pointer"]);
}

#[test]
fn the_lexer_asks_predicates_and_runs_actions() {
    check_language(&brackets(), &["a<b<c>>;", "a>>b;", "a<b<c!"], &["a<b>>;", "a<b;"]);
}

#[test]
fn a_predicate_within_a_rule_is_asked_wherever_a_match_passes_it() {
    let hooks = Hooks::builder(()).predicate("isFirst", |cx| cx.previous().is_none()).build();
    let text = r"grammar G; s : (WORD | QUOTED)+ ;
        WORD : 'a' ({isFirst()}? 'b')? | ({isFirst()}? 'c' | 'd') 'd' ;
        QUOTED : '<' ('a' | ESCAPE)* '>' ; fragment ESCAPE : '!' {isFirst()}? '>' ;";
    let grammar = load(text, Notation::Antlr, hooks).unwrap();
    let sentences = ["aba", "cddda", "<a!>><a>a", "a<a>a"];
    check_language(&grammar, &sentences, &["ababa", "cdcda", "<!>><!>>a"]);
}

#[test]
fn state_is_the_same_in_both_engines_and_after_repairs() {
    for_all_inputs(|grammar, text, rng| {
        grammar.parse(text).unwrap();
        check_engines(grammar, text);
        let text = damaged(text, rng);
        check_engines(grammar, &text);
        check_recovery(grammar, &text);
    });
}

#[test]
fn so_it_is_in_a_stream_that_is_cut_anywhere() {
    for_all_inputs(|grammar, text, rng| {
        let expected = outermost(grammar.parse(text).unwrap().root(), "item");
        let faulty = damaged(text, rng);
        let place = |error: Error| error.syntax().map(|error| error.position());
        for engine in [Engine::Auto, Engine::Chart] {
            let grammar = grammar.with_engine(engine);
            let mut stream = grammar.stream().each("item").unwrap();
            let (trees, error) = streamed(&mut stream, text.as_bytes(), || rng.usize(1..9));
            assert_eq!((&trees, error.map(place)), (&expected, None), "on {text:?}");
            let (_, error) = streamed(&mut grammar.stream(), faulty.as_bytes(), || rng.usize(1..9));
            assert_eq!(error.map(place), grammar.recognize(&faulty).err().map(place), "{faulty:?}");
        }
    });
}

#[test]
fn a_rollback_forgets_what_hooks_have_learnt_since() {
    for_all_inputs(|grammar, text, _| {
        let mut reader = grammar.reader(text);
        let checkpoint = reader.checkpoint();
        assert_eq!(reader.resume().unwrap(), Stop::End);
        reader.rollback(&checkpoint).unwrap();
        let [again, once] = [reader.parse(), grammar.parse(text)].map(Result::unwrap);
        assert_eq!(described(again.root()), described(once.root()), "on {text:?}");
    });
}

#[test]
fn threads_share_no_state() {
    let grammar = typedefs();
    std::thread::scope(|scope| {
        for (text, pointers) in [("type a; a*b;", 1), ("a*b;", 0)].repeat(4) {
            let grammar = &grammar;
            scope.spawn(move || {
                let tree = grammar.parse(text).unwrap();
                let nodes = tree.root().descendants();
                assert_eq!(nodes.filter(|node| node.symbol() == "pointer").count(), pointers);
            });
        }
    });
}

const CODE: &str = "grammar G; s : {this.isReady()}? A+ ; A : 'a' {this.count();} ;";

#[test]
fn unbound_code_is_listed_and_may_be_an_error() {
    let hooks = Hooks::builder(()).constant("isReady", true).build();
    let grammar = load(CODE, Notation::Antlr, hooks.clone()).unwrap();
    let mut code: Vec<_> = grammar.code().iter().map(|it| (it.name(), it.is_bound())).collect();
    code.sort_unstable();
    assert_eq!(code, [("count", false), ("isReady", true)]);

    let options = Options::new().with_hooks(hooks).with_hooks_required(true);
    let error = Grammar::new(CODE, Notation::Antlr, &options).unwrap_err();
    assert!(error.to_string().contains("`count` is bound to no hook"), "{error}");
}

#[test]
fn a_binding_for_nothing_suggests_the_nearest_name() {
    let hooks = Hooks::builder(()).constant("isRead", true).build();
    let rendered = load(CODE, Notation::Antlr, hooks).unwrap_err().render("G.g4", false);
    assert!(rendered.contains("`isRead`") && rendered.contains("`isReady`"), "{rendered}");
}

#[test]
fn a_hook_that_fails_gives_an_error_with_its_place() {
    let hooks = Hooks::builder(0)
        .action("count", |cx| {
            *cx.state_mut() += 1;
            if *cx.state() > 2 {
                cx.fail("two are enough");
            }
        })
        .build();
    let error = load(CODE, Notation::Antlr, hooks).unwrap().parse("aaaa").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Syntax, Some(2..3)));
    assert!(error.to_string().contains("two are enough"), "{error}");
}

#[test]
fn a_hook_that_makes_tokens_for_ever_meets_a_limit() {
    let hooks = Hooks::builder(()).action("count", |cx| cx.set_length(0)).build();
    let grammar = load(CODE, Notation::Antlr, hooks).unwrap();
    assert_eq!(grammar.recognize("a").unwrap_err().kind(), ErrorKind::Limit);
}
