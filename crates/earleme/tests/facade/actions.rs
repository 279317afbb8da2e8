use earleme::{Actions, ArrayItem, ErrorKind, Grammar};

use crate::slif;

type Words<S = ()> = Actions<'static, String, String, S>;

/// Actions that give each token its text.
fn words() -> Words {
    Actions::new().default_token(|text| Ok(text.into()))
}

fn says(word: &'static str) -> impl Fn(Vec<String>) -> Result<String, String> {
    move |_| Ok(word.into())
}

fn with_arrays(actions: Words) -> Words {
    actions.array(|node, items| {
        let items = items.into_iter().map(|item| match item {
            ArrayItem::Value(value) => value,
            ArrayItem::Number(number) => number.to_string(),
            other => format!("{other:?}"),
        });
        Ok(format!("{}[{}]", node.class().unwrap_or_default(), items.collect::<Vec<_>>().join(",")))
    })
}

#[track_caller]
fn value(actions: Words, grammar: &Grammar, input: &str) -> String {
    actions.bind(grammar).unwrap().parse(input).unwrap()
}

#[test]
fn the_search_goes_from_the_rule_to_its_left_side_to_the_default() {
    let library = || words().sequence("own", says("own")).sequence("fallback", says("default"));
    let all = || words().namespace("Library", library()).default_namespace("Library");
    let with_lhs = || all().sequence("s", says("left side"));
    let (named, unnamed) = (
        slif(":default ::= action => fallback  s ::= 'a' action => own"),
        slif(":default ::= action => fallback  s ::= 'a'"),
    );
    assert_eq!(value(with_lhs(), &named, "a"), "own");
    assert_eq!(value(with_lhs(), &unnamed, "a"), "left side");
    assert_eq!(value(all(), &unnamed, "a"), "default");
    assert_eq!(value(all(), &slif("s ::= 'a'"), "a"), "");
}

#[test]
fn binding_lists_every_mistake() {
    let grammar = slif(
        ":default ::= action => c  s ::= 'a' action => b | t action => a | t t action => a  t ::= 'x'",
    );
    let error = words().bind(&grammar).unwrap_err();
    assert_eq!(
        (error.kind(), error.missing_actions()),
        (ErrorKind::Actions, &["a", "b", "c"].map(String::from)[..])
    );

    let misfits = words()
        .rule("s", |[a, _]| Ok(a))
        .token("nope", |_| Ok(String::new()))
        .null("s", String::new);
    assert_eq!(
        misfits.bind(&slif("s ::= 'a'")).unwrap_err().to_string(),
        "the grammar has no terminal `nope`\nthe grammar has no nullable symbol `s`\n\
         the action of `s ::= 'a'` takes 2 children, but the rule has 1"
    );
}

#[test]
fn explicit_bindings_come_before_namespaces() {
    let grammar = slif("s ::= 'a' action => bare | 'b' action => Other::name");
    let spaces = || {
        let (main, other) = (
            Words::new().sequence("bare", says("main")),
            Words::new().sequence("name", says("other")),
        );
        words().namespace("Main", main).namespace("Other", other)
    };
    assert_eq!(spaces().bind(&grammar).unwrap_err().missing_actions(), ["bare"]);
    assert_eq!(value(spaces().default_namespace("Main"), &grammar, "a"), "main");
    assert_eq!(value(spaces().default_namespace("Main"), &grammar, "b"), "other");
    let explicit = || {
        spaces()
            .default_namespace("Main")
            .sequence("bare", says("x"))
            .sequence("Other::name", says("y"))
    };
    assert_eq!([value(explicit(), &grammar, "a"), value(explicit(), &grammar, "b")], ["x", "y"]);
}

#[test]
fn null_values_come_from_the_symbol_the_default_or_the_empty_rule() {
    let grammar = slif("s ::= a 'x'  a ::= 'a' | action => none");
    let actions =
        || words().sequence("s", |parts| Ok(parts.concat())).sequence("none", says("rule "));
    assert_eq!(value(actions(), &grammar, "x"), "rule x");
    assert_eq!(value(actions().default_null(|it| format!("{it}? ")), &grammar, "x"), "a? x");
    assert_eq!(
        value(actions().null("a", || "own ".into()).default_null(str::to_owned), &grammar, "x"),
        "own x"
    );
}

#[test]
fn each_tree_gets_a_new_per_parse_variable() {
    let grammar = slif("e ::= e e | 'x'");
    let actions = Actions::<u32, String, u32>::with_state(|| 0).node("e", |seen, _, _| {
        *seen += 1;
        Ok(*seen)
    });
    let (evaluator, mut forest) =
        (actions.bind(&grammar).unwrap(), grammar.parse_all("xxx").unwrap());
    let values: Vec<u32> =
        forest.trees().map(|tree| evaluator.evaluate(&tree.unwrap()).unwrap()).collect();
    assert_eq!(values, [5, 5]);
}

#[test]
fn an_error_comes_back_with_its_span() {
    #[derive(Debug, PartialEq)]
    struct DivisionByZero;
    let grammar = slif(
        "e ::= [0-9] action => ::first || e ('/') e action => divide || e ('+') e action => ::first",
    );
    let actions = Actions::new().token("[0-9]", |it| Ok(it.as_bytes()[0] - b'0'));
    let evaluator = actions
        .rule("divide", |[a, b]| a.checked_div(b).ok_or(DivisionByZero))
        .bind(&grammar)
        .unwrap();
    let error = evaluator.parse("1+4/0").unwrap_err();
    assert_eq!((error.span(), error.action_error()), (Some(2..5), Some(&DivisionByZero)));
    assert_eq!(evaluator.parse("1+").unwrap_err().parse_error().unwrap().kind(), ErrorKind::Syntax);
}

#[test]
fn values_are_moved_from_the_callers_lexer() {
    #[derive(Debug, Default, PartialEq)]
    struct NotClone(Vec<u8>);
    let grammar = slif("s ::= 'n'+");
    let evaluator = Actions::<NotClone, String>::new()
        .sequence("s", |it| Ok(NotClone(it.into_iter().flat_map(|it| it.0).collect())));
    let (mut values, mut reader) = ([NotClone(vec![1]), NotClone(vec![2])], grammar.token_reader());
    values.iter().for_each(|_| reader.read("'n'").unwrap());
    let tree = reader.finish().unwrap().only_tree().unwrap();
    let value = evaluator
        .bind(&grammar)
        .unwrap()
        .evaluate_with(&tree, |it| Ok(std::mem::take(&mut values[it.span().start])));
    assert_eq!(value.unwrap(), NotClone(vec![1, 2]));
}

#[test]
fn built_in_actions_and_blessings() {
    let grammar = slif(
        ":default ::= action => [values] bless => ::lhs
         lexeme default = action => [start, length, value] bless => ::name
         <the top> ::= ('(') pair undefined ',' first
         pair ::= word word action => [name, symbol, g1start, g1length] name => 'two words' bless => Pair
         undefined ::= '-' action => ::undef
         first ::= word word action => ::first
         word ~ [a-z] [.]",
    );
    let expected = r#"the_top[Pair[Name("two words"),Name("pair"),1,2],,,,word[7,2,c.]]"#;
    assert_eq!(value(with_arrays(words()), &grammar, "(a.b.-,c.d."), expected);
    assert_eq!(words().bind(&grammar).unwrap_err().missing_actions(), ["::array"]);
}

#[test]
fn each_group_is_one_value() {
    let grammar = slif("s ::= ('+' | '-')? [0-9] (',' [0-9])*");
    let actions = || {
        with_arrays(words()).rule("s", |[sign, first, rest]| Ok(format!("{sign}|{first}|{rest}")))
    };
    assert_eq!(value(actions(), &grammar, "-1,2,3"), "-|1|[[,,2],[,,3]]");
    assert_eq!(value(actions(), &grammar, "1"), "|1|[]");
    assert_eq!(
        value(actions().rule("(',' [0-9])", |[_, digit]| Ok(digit)), &grammar, "1,2"),
        "|1|[2]"
    );
}

#[test]
fn a_tree_of_another_grammar_is_refused() {
    let (grammar, other) = (slif("s ::= t t  t ::= 'a'"), slif("s ::= 'a'"));
    let evaluator = words().rule("t", |[text]| Ok(text)).bind(&grammar).unwrap();
    let error = evaluator.evaluate(&other.parse("a").unwrap()).unwrap_err();
    assert_eq!(error.parse_error().unwrap().kind(), ErrorKind::Usage);
    assert_eq!(
        evaluator.evaluate(&grammar.with_start("t").unwrap().parse("a").unwrap()).unwrap(),
        "a"
    );
}

#[test]
fn skipped_input_does_not_shift_the_children() {
    let grammar = slif("s ::= 'a' 'b' 'c' 'd' 'e'");
    let evaluator =
        words().rule("s", |parts: [String; 5]| Ok(parts.concat())).bind(&grammar).unwrap();
    assert_eq!(evaluator.evaluate(grammar.recover("a?bcde").unwrap().tree()).unwrap(), "abcde");
}

#[test]
fn a_closure_that_the_grammar_never_names_is_refused() {
    let grammar = slif("list ::= 'a'*");
    let misspelt = || words().sequence("List", |words| Ok(words.concat()));
    let error = misspelt().bind(&grammar).unwrap_err();
    assert_eq!(error.to_string(), "the grammar has no action or left side `List`");
    assert!(words().namespace("Library", misspelt()).bind(&grammar).is_ok());
}

#[test]
fn repairs_leave_actions_their_usual_children() {
    let grammar = slif("s ::= n ('+') n  n ~ [0-9]");
    let sums = Actions::new()
        .token("n", str::parse::<usize>)
        .node("s", |_, node, values| {
            Ok(values.iter().sum::<usize>() + 100 * node.children().count())
        })
        .bind(&grammar)
        .unwrap();
    let value = |input| sums.evaluate(grammar.recover(input).unwrap().tree()).unwrap();
    assert_eq!(["@1+2", "1+"].map(value), [203, 201]);
}

#[test]
fn strict_binding_reports_every_value_that_would_be_nothing() {
    let grammar = slif(
        "sum ::= sign number (gap) ('+') rest note
         sign ::= '-' |
         rest ::= number*
         note ::= ('!')  action => ::undef
         gap ::= ' '*
         number ~ [0-9]",
    );
    let actions = || Actions::<u32, std::num::ParseIntError>::new();
    let error = actions().sequence("sign", |_| Ok(1)).bind_strict(&grammar).unwrap_err();
    assert_eq!(error.missing_actions(), ["sum", "number", "rest", "'-'"]);

    let total = |values: Vec<u32>| Ok(values.iter().sum());
    let nearly = || {
        let actions = actions().sequence("sum", total).sequence("rest", total);
        actions.rule("sign", |[_]| Ok(100)).default_token(|it| it.parse().or(Ok(0)))
    };
    let error = nearly().bind_strict(&grammar).unwrap_err();
    assert_eq!(error.to_string(), "`sign` can be empty, and has no null value");
    assert_eq!(
        nearly().null("sign", || 0).bind_strict(&grammar).unwrap().parse("-1+23!").unwrap(),
        106
    );
}
