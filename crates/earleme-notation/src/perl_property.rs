//! The names that Perl gives to sets of characters, in `\p{...}` and `[:...:]`.

use earleme_scanless::CharClass;

use crate::blocks::{block, loose};

/// Perl's names for classes, each with its meaning in the syntax of the regex crate.
const NAMED: &[(&str, &str)] = &[
    ("alpha", r"\p{Alphabetic}"),
    ("alnum", r"[\p{Alphabetic}\d]"),
    ("ascii", r"[\x00-\x7f]"),
    ("blank", r"[\t\p{Zs}]"),
    ("cntrl", r"\p{Cc}"),
    ("digit", r"\d"),
    ("graph", r"[^\s\p{Cc}\p{Cn}]"),
    ("lower", r"\p{Lowercase}"),
    ("print", r"[^\p{Cc}\p{Cn}\p{Zl}\p{Zp}]"),
    ("punct", r"[\p{P}$+<=>^`|~]"),
    ("space", r"\s"),
    ("upper", r"\p{Uppercase}"),
    ("word", r"\w"),
    ("xdigit", r"\p{Hex_Digit}"),
    ("horizspace", r"[\t\p{Zs}]"),
    ("vertspace", r"[\n-\r\x85\u2028\u2029]"),
    ("spaceperl", r"\s"),
    ("perlspace", r"[\t-\r ]"),
    ("perlword", r"[0-9A-Z_a-z]"),
    ("title", r"\p{Lt}"),
    ("titlecase", r"\p{Lt}"),
    ("xperlspace", r"\s"),
    ("unicode", r"\p{Any}"),
    ("latin1", r"[\x80-\xff]"),
    ("cs", r"\P{Any}"),
    ("surrogate", r"\P{Any}"),
    ("all", r"\p{Any}"),
    ("l&", r"\p{LC}"),
];

/// The class of `[:name:]`.
pub(crate) fn named(name: &str) -> Option<CharClass> {
    CharClass::from_regex(NAMED.iter().find(|(known, _)| *known == name)?.1).ok()
}

/// The class of `\p{name}`.
pub(crate) fn property(name: &str) -> Result<CharClass, String> {
    let found = match name.split_once(['=', ':']) {
        _ if name.contains("::") => None,
        Some((key, value)) => with_value(&loose(key), value.trim()),
        None if name == "L_" => named("l&"),
        None => without_value(&loose(name)),
    };
    found.ok_or_else(|| {
        let is_custom = name.contains("::") || name.starts_with("Is") || name.starts_with("In");
        let reason = if is_custom && !name.contains('=') {
            "only a Perl host could define it, as a subroutine"
        } else {
            "the known ones are general categories, scripts, blocks, ages and binary properties"
        };
        format!("the property `{name}` is not known: {reason}; write out its ranges instead")
    })
}

fn unicode(name: &str) -> Option<CharClass> {
    CharClass::from_regex(&format!(r"\p{{{name}}}")).ok()
}

fn without_value(name: &str) -> Option<CharClass> {
    let bare = name.strip_prefix("is").unwrap_or(name);
    if let Some(name) = bare.strip_prefix("xposix") {
        return named(name);
    } else if let Some(name) = bare.strip_prefix("posix") {
        return Some(within(&named(name)?, &named("ascii")?));
    }
    // A bare script takes in the characters that it shares with others.
    unicode(&format!("scx={bare}"))
        .or_else(|| unicode(bare))
        .or_else(|| named(bare))
        .or_else(|| block(bare))
        .or_else(|| block(name.strip_prefix("in")?))
}

fn with_value(key: &str, value: &str) -> Option<CharClass> {
    let key = key.strip_prefix("is").unwrap_or(key);
    let of_value = match key {
        "blk" | "block" => block(&loose(value)),
        "in" | "presentin" => unicode(&format!("age={value}")),
        "age" => age(value),
        "gc" | "category" | "generalcategory" => {
            unicode(&format!("gc={value}")).or_else(|| named(&loose(value)))
        }
        _ => unicode(&format!("{key}={value}")),
    };
    of_value.or_else(|| match &*loose(value) {
        "y" | "yes" | "t" | "true" => without_value(key),
        "n" | "no" | "f" | "false" => Some(without_value(key)?.negated()),
        _ => None,
    })
}

/// The characters that `version` added; the regex crate counts all earlier ones too.
fn age(version: &str) -> Option<CharClass> {
    let so_far = unicode(&format!("age={version}"))?;
    let versions =
        (1..30).flat_map(|major| (0..4).map(move |minor| format!("age={major}.{minor}")));
    let earlier =
        versions.filter_map(|name| unicode(&name)).take_while(|class| *class != so_far).last();
    Some(within(&so_far, &earlier.unwrap_or_default().negated()))
}

fn within(class: &CharClass, bounds: &CharClass) -> CharClass {
    CharClass::new([class.negated().ranges(), bounds.negated().ranges()].concat()).negated()
}

/// Where case is ignored, Perl widens the classes of one case to all cases, and no others.
pub(crate) fn in_any_case(class: CharClass) -> CharClass {
    let widenings = [
        ("Lu", "LC"),
        ("Ll", "LC"),
        ("Lt", "Cased"),
        ("Uppercase", "Cased"),
        ("Lowercase", "Cased"),
    ];
    let wider = widenings.iter().find(|(narrow, _)| unicode(narrow).as_ref() == Some(&class));
    match class.ranges() {
        [only] if *only == ('a'..='z') || *only == ('A'..='Z') => {
            CharClass::new(['A'..='Z', 'a'..='z'])
        }
        _ => wider.and_then(|(_, wide)| unicode(wide)).unwrap_or(class),
    }
}
