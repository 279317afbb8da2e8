//! Some of the hooks, on small grammars that have the names of the published ones.

use earleme::{Grammar, Notation, Options};
use earleme_languages::{Dialect, find};

fn load(base_class: &str, rules: &str) -> Grammar {
    let text = format!("grammar G; options {{ superClass = {base_class}; }} {rules}");
    let options = Options::new().with_hook_finder(|text| find(text, &Dialect::new()));
    Grammar::new(&text, Notation::Antlr, &options.with_hooks_required(true)).unwrap()
}

#[test]
fn python_has_blocks_and_lines_that_go_on_in_brackets() {
    let grammar = load(
        "Python3LexerBase",
        r"tokens { INDENT, DEDENT }
          file : line* EOF ;
          line : (NAME | OPEN NAME* CLOSE) NEWLINE (INDENT line+ DEDENT)? ;
          NEWLINE : '\n' ' '* {this.onNewLine();} ; NAME : [a-z] ;
          OPEN : '(' {this.openBrace();} ; CLOSE : ')' {this.closeBrace();} ;",
    );
    let tree = grammar.parse("a\n  (b\nc)\n\n    d\ne\n").unwrap();
    assert_eq!(tree.root().descendants().filter(|node| node.symbol() == "INDENT").count(), 2);
    assert!(grammar.parse("a\n    b\n  c\n").is_err());
}

#[test]
fn go_gives_a_type_to_make_but_not_to_a_method_of_that_name() {
    let grammar = load(
        "GoParserBase",
        r"call : NAME ('.' NAME)? '(' ({this.isTypeArgument()}? type_ | {this.isExpressionArgument()}? value) ')' ;
          type_ : NAME ; value : NAME ; NAME : [a-z]+ ;",
    );
    let argument = |text| {
        let tree = grammar.parse(text).unwrap();
        let mut symbols = tree.root().descendants().map(|node| node.symbol());
        symbols.find(|symbol| ["type_", "value"].contains(symbol)).unwrap().to_owned()
    };
    assert_eq!(["make(a)", "f(a)", "x.make(a)"].map(argument), ["type_", "value", "value"]);
}

#[test]
fn an_unknown_base_class_has_no_hooks() {
    assert!(find("options { superClass = OwnLexerBase; }", &Dialect::new()).is_none());
}
