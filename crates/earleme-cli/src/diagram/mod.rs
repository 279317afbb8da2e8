//! `earleme diagram`: one web page with a railroad diagram for each rule.

mod names;
mod track;

use std::io::{self, Write};

use earleme::tooling::{self, WrittenRule};

use self::names::{Names, anchor, text};
use crate::{failure::Failure, session::Session};

pub(crate) fn run(session: &Session<'_>, out: &mut impl Write) -> Result<(), Failure> {
    let rules = tooling::written_rules(&session.grammar).map_err(|error| session.failure(error))?;
    // The page may be published, and its author's folders are nobody's business.
    let title = session.grammar_name.rsplit(std::path::is_separator).next().unwrap_or_default();
    Ok(write_page(out, title, &rules)?)
}

fn write_page(out: &mut impl Write, title: &str, rules: &[WrittenRule]) -> io::Result<()> {
    let (title, names) = (text(title), Names::new(rules));
    let chapters = [("Rules", false), ("Lexical rules", true)].map(|(heading, is_lexical)| {
        (heading, rules.iter().filter(|it| it.is_lexical == is_lexical).collect::<Vec<_>>())
    });
    let chapters = || chapters.iter().filter(|(_, rules)| !rules.is_empty());

    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>")?;
    writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1"/>"#)?;
    writeln!(out, "<title>{title}</title>\n<style>\n{}</style>", include_str!("page.css"))?;
    writeln!(out, "</head>\n<body>\n<nav>")?;
    for (heading, rules) in chapters() {
        let mut index: Vec<&str> = rules.iter().map(|rule| &*rule.name).collect();
        index.sort_by_cached_key(|name| name.to_lowercase());
        writeln!(out, "<h2>{heading}</h2>")?;
        index.into_iter().try_for_each(|name| writeln!(out, "{}", link(name)))?;
    }
    writeln!(out, "</nav>\n<main>\n<h1>{title}</h1>")?;
    for (heading, rules) in chapters() {
        writeln!(out, "<h2>{heading}</h2>")?;
        rules.iter().try_for_each(|rule| write_rule(out, rule, &names))?;
    }
    writeln!(out, "</main>\n</body>\n</html>")
}

fn write_rule(out: &mut impl Write, rule: &WrittenRule, names: &Names<'_>) -> io::Result<()> {
    let (id, drawing) = (anchor(&rule.name), track::draw(rule, names));
    writeln!(out, "<section id=\"{id}\">\n<h3>{}</h3>", link(&rule.name))?;
    writeln!(out, "<figure>{}</figure>", drawing.whole)?;
    for (number, part) in (1..).zip(&drawing.parts) {
        let id = names::part_anchor(&rule.name, number);
        writeln!(out, "<figure id=\"{id}\"><figcaption>part {number}</figcaption>{part}</figure>")?;
    }
    let users: Vec<String> = names.users(&rule.name).iter().map(|user| link(user)).collect();
    if !users.is_empty() {
        writeln!(out, "<p>Used by {}</p>", users.join(", "))?;
    }
    writeln!(out, "</section>")
}

fn link(name: &str) -> String {
    format!("<a href=\"#{}\">{}</a>", anchor(name), text(name))
}
