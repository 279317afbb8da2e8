//! Help for the slips that people bring from other notations.

const NO_PARAMETERS: &str =
    "a rule has no parameters; for a list, write `item* % ','` where it is used";

const NO_DIFFERENCE: &str = "there is no `A - B`; take characters out of a class with \
    `/[a-z--aeiou]/`, and words out of a lexeme with `keywords => reserved`";

/// Advice on an undefined `name` that follows the text `before`.
pub(super) fn on_undefined_name(before: &str, name: &str) -> Option<&'static str> {
    match name {
        "EOF" | "EOI" => Some("the end of the input is `:end`"),
        "i" if before.ends_with(['\'', '"', ']', '/']) => {
            Some(r#"to ignore case, put a colon before the `i`, as in `"abc":i`"#)
        }
        _ => None,
    }
}

/// Advice on a syntax error that stands between the texts `before` and `after`.
pub(super) fn on_syntax_error(before: &str, after: &str) -> Option<&'static str> {
    let is_in_word = before.ends_with(char::is_alphanumeric);
    let before = before.trim_end();
    let line = before.rsplit('\n').next()?;
    let next = after.chars().next()?;
    let rest_of_line = after[next.len_utf8()..].lines().next().unwrap_or_default();
    let is_quantified = before.ends_with(['*', '+', '?', '}']);
    let begins_term = next.is_alphanumeric() || "'\"[/(<".contains(next);
    let escapes_quote = before.ends_with(r"'\'")
        || line.rsplit_once(r"\'").is_some_and(|(_, rest)| rest.chars().all(char::is_alphanumeric));
    Some(match next {
        '?' if is_quantified => {
            "only a regular expression can have a lazy quantifier, as in `/<.*?>/`"
        }
        '*' | '+' if is_quantified => "put a quantified term in parentheses to repeat it",
        _ if after.starts_with("''") => {
            "a string cannot be empty; write an empty alternative, or `?`"
        }
        '.' if after.starts_with("..") => "a range of characters is written `[a-z]`",
        '.' => "any character is `/./`, and a comment to the end of the line `/#.*/`",
        _ if escapes_quote => r#"single quotes have no escapes; write "'" for a quote"#,
        '\'' | '"' if !rest_of_line.contains(next) => {
            "a string must end on the line where it begins"
        }
        '/' if !rest_of_line.contains(next) => {
            "a regular expression must end on the line where it begins; alternatives are separated by `|`"
        }
        '/' if after.starts_with("//") => "a comment begins with `#`",
        '(' if line.split_whitespace().count() == 1 => NO_PARAMETERS,
        _ if begins_term && line.contains("separator") && line.contains("=>") => {
            "adverbs end an alternative; for a separated list within one, write `item* % ','`"
        }
        _ if begins_term && line.contains("=>") => {
            "adverbs come after all the terms of an alternative"
        }
        '<' => "a name in angle brackets has only letters, digits, underscores and spaces",
        '%' => "`%` gives a separator to a repetition, as in `item* % ','`",
        '{' | ',' if next == '{' || before.ends_with('{') => {
            "a count is written `{3}`, `{2,}` or `{2,5}`, and an action `action => name`"
        }
        ':' | '~' if before.ends_with([')', '>']) && (after.starts_with("::=") || next == '~') => {
            NO_PARAMETERS
        }
        _ if after.starts_with("=>") => {
            "the word before `=>` is not an adverb; to name an alternative, write `name => Word`"
        }
        _ if after.starts_with("::=") => return None,
        ':' if line.contains("::=") => "a label touches its term, as in `left:sum`",
        _ if after.starts_with(['=', ':'])
            || after.starts_with("->")
            || after.starts_with("<-") =>
        {
            "a rule is defined with `::=`, or with `~` if it only matches text"
        }
        '-' if is_in_word => "a name has no hyphens; write `two_words` or `<two words>`",
        '-' => NO_DIFFERENCE,
        '\\' => r"an escape stands in a class or a regular expression, as in `[\w]+` or `/\w+/`",
        '!' | '&' => "to look ahead, give a lexeme `not-before => term`",
        _ => return None,
    })
}
