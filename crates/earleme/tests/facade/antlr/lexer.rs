//! Lexer rules.

use super::*;

#[test]
fn the_longest_match_wins_and_then_the_first_rule() {
    check_tokens(
        r"IF: 'if'; ID: LETTER+; LATE: 'in'; GAP: ' ' -> skip; fragment LETTER: [\p{Ll}];",
        &[("if ifé in", "IF:if (GAP: ) ID:ifé (GAP: ) ID:in"), ("if?", "IF:if rejected at 2")],
    );
}

#[test]
fn implicit_literals_come_first_and_the_lexer_does_not_ask_the_parser() {
    check_trees(
        &combined("s: 'let' ID; ID: [a-z]+; GAP: ' ' -> skip;"),
        &[("let x", "s(let x)"), ("let let", "rejected at 4"), ("letx", "rejected at 0")],
    );
}

#[test]
fn a_non_greedy_loop_in_the_lexer_stops_at_the_first_match() {
    check_tokens("C: '<' .*? '>'; X: .;", &[("<a>b>", "C:<a> X:b X:>"), ("<a", "X:< X:a")]);
    check_tokens("C: '(' (C | .)*? ')'; X: .;", &[("(a(b)c))", "C:(a(b)c) X:)")]);
    check_tokens("A: 'a'+? 'b'??; B: 'b';", &[("aab", "A:a A:a B:b")]);
}

#[test]
fn the_end_of_the_input_counts_as_a_character_of_a_token() {
    check_tokens("A: 'a'; LAST: 'a' EOF;", &[("aa", "A:a LAST:a")]);
    check_tokens("A: 'a'; LAST: 'a' EOF?;", &[("aa", "A:a LAST:a")]);
    check_tokens("A: 'a'; LAST: 'a' EOF??;", &[("aa", "A:a A:a")]);
    check_tokens("A: 'a' EOF?; LAST: 'a' EOF;", &[("aa", "A:a A:a")]);
    check_tokens("A: 'ac'; B: [ac]+ ('c' | EOF);", &[("ac", "B:ac")]);
}

#[test]
fn case_is_ignored_by_the_grammar_or_by_the_rule() {
    check_tokens(
        "options { caseInsensitive = true; }
        EXACT options { caseInsensitive = false; }: 'no'; WORD: 'no'; X: [x-z]; OTHER: ~'q';",
        &[("noNOYa", "EXACT:no WORD:NO X:Y OTHER:a"), ("Q", "rejected at 0")],
    );
}

#[test]
fn the_other_case_of_a_letter_is_one_character() {
    check_tokens(
        "options { caseInsensitive = true; } A: 'İ' | 'ß' | 'ᾀ' | 'ᾳ'; B: .;",
        &[("iISᾈᾼ", "A:i B:I B:S A:ᾈ A:ᾼ")],
    );
}

#[test]
fn a_literal_stands_for_a_lexer_rule_only_if_that_is_plain() {
    for (body, rule) in [
        ("'a'", "named"),
        ("'a' {}", "named"),
        ("'a' -> channel(0)", "named"),
        ("{} 'a'", "literal"),
        ("'a' {} -> channel(0)", "literal"),
        ("'a' -> channel(0), mode(DEFAULT_MODE)", "literal"),
    ] {
        let grammar = combined(&format!("s: named | literal; named: A; literal: 'a'; A: {body};"));
        check_trees(&grammar, &[("a", &format!("s({rule}(a))"))]);
    }
}

/// ANTLR's generated parsers take `EOF` in a choice of tokens, though its interpreter does not.
#[test]
fn eof_can_be_one_of_several_tokens() {
    let grammar = combined("s: line+ EOF; line: 'a' (';' | EOF);");
    crate::check_language(&grammar, &["a;a", "a;a;"], &["aa", ""]);
}

#[test]
fn commands_change_the_type_the_channel_and_the_mode() {
    check_tokens(
        "tokens { T } channels { NOTES }
        A: 'a' -> type(T); N: '#' -> channel(NOTES); B: 'b' -> mode(M);
        mode M; C: 'a' -> mode(DEFAULT_MODE);",
        &[("a#baa", "T:a (N:#) B:b C:a T:a"), ("b#", "B:b rejected at 1")],
    );
}

#[test]
fn a_channel_lasts_through_more_until_another_is_set() {
    check_tokens(
        "H: 'h' -> channel(HIDDEN), more; A: 'a'; B: 'b' -> channel(DEFAULT_TOKEN_CHANNEL);",
        &[("haa", "(H:ha) A:a"), ("hb", "B:hb")],
    );
}

/// ANTLR drops such text in silence.
#[test]
fn an_input_may_not_end_after_more() {
    check_tokens("A: 'a'; M: 'm' -> more;", &[("ama", "A:a A:ma"), ("am", "A:a rejected at 1")]);
}

/// ANTLR's generated lexers heed these. Its interpreter takes them for code, and passes over them.
#[test]
fn a_command_may_begin_with_a_capital() {
    check_tokens(
        "A: 'a'; GAP: ' ' -> Skip; NOTE: '#' -> Channel(HIDDEN); B: 'b' -> Type(A);",
        &[("a #b", "A:a (GAP: ) (NOTE:#) A:b")],
    );
    assert!(Grammar::from_antlr("lexer grammar L; A: 'a' -> SKIP;").is_err());
}

#[test]
fn a_block_has_short_names() {
    for name in ["Blk=Latin_1_Sup", "InLatin_1_Sup", "Block=Latin_1", "InLatin_1_Supplement"] {
        check_tokens(&format!(r"A: [\p{{{name}}}];"), &[("ée", "A:é rejected at 2")]);
    }
    check_tokens(r"A: [\p{InCJK_Ext_A}\p{InHigh_Surrogates}];", &[("㐀中", "A:㐀 rejected at 3")]);
}
