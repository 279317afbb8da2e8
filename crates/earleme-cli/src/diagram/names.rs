//! Which rules refer to which, and how a name is safely put into the page.

use std::collections::HashMap;

use earleme::{
    Printable,
    tooling::{Term, WrittenRule},
};

pub(super) struct Names<'r>(HashMap<&'r str, Entry<'r>>);

struct Entry<'r> {
    rule: &'r WrittenRule,
    users: Vec<&'r str>,
}

impl<'r> Names<'r> {
    pub(super) fn new(rules: &'r [WrittenRule]) -> Names<'r> {
        let entries = rules.iter().map(|rule| (&*rule.name, Entry { rule, users: Vec::new() }));
        let mut entries: HashMap<_, _> = entries.collect();
        for user in rules {
            for term in &user.terms {
                if let Term::Name(name) = term
                    && let Some(Entry { users, .. }) = entries.get_mut(&**name)
                    && users.last() != Some(&&*user.name)
                {
                    users.push(&user.name);
                }
            }
        }
        Names(entries)
    }

    pub(super) fn rule(&self, name: &str) -> Option<&'r WrittenRule> {
        Some(self.0.get(name)?.rule)
    }

    /// The rules that refer to `name`, in the order of the grammar.
    pub(super) fn users(&self, name: &str) -> &[&'r str] {
        self.0.get(name).map_or(&[], |entry| &entry.users)
    }
}

/// The id of a rule's section. It depends on the name alone, so links from elsewhere stay good.
pub(super) fn anchor(name: &str) -> String {
    let escaped = name.bytes().map(|byte| match byte {
        b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'-' | b'_' => char::from(byte).into(),
        _ => format!(".{byte:02x}"),
    });
    escaped.collect::<Vec<String>>().concat()
}

pub(super) fn part_anchor(name: &str, number: usize) -> String {
    format!("{}:{number}", anchor(name))
}

/// The author's text, as the content of an element.
pub(super) fn text(written: &str) -> String {
    railroad::svg::encode_minimal(&Printable::new(written).to_string()).into()
}
