//! Draws the [form](crate::form) of a grammar: one web page, with a railroad diagram for each name.

mod html;
mod sections;
mod track;

use std::fmt::{self, Write};

use self::{
    html::{anchor, link, part_anchor},
    sections::{Section, Sections},
};
use crate::form::Form;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>"#;

struct Chapter<'s, 'f> {
    heading: &'static str,
    sections: Vec<&'s Section<'f>>,
}

pub(crate) fn page<'f>(form: &'f Form<'f>, title: &str) -> String {
    let mut page = String::new();
    write_page(&mut page, form, &html::text(title)).expect("a string takes whatever is written");
    page
}

fn write_page<'f>(out: &mut String, form: &'f Form<'f>, title: &str) -> fmt::Result {
    let sections = Sections::new(form);
    let (lexical, structural) = sections.all.iter().partition(|section| section.is_lexical);
    let mut chapters = vec![
        Chapter { heading: "Rules", sections: structural },
        Chapter { heading: "Lexical rules", sections: lexical },
    ];
    chapters.retain(|chapter| !chapter.sections.is_empty());

    writeln!(out, "{HEAD}\n<title>{title}</title>\n<style>\n{}</style>", include_str!("page.css"))?;
    writeln!(out, "</head>\n<body>\n<nav>")?;
    for chapter in &chapters {
        let mut index = Vec::from_iter(chapter.sections.iter().map(|section| section.name));
        index.sort_by_cached_key(|name| name.to_lowercase());
        writeln!(out, "<h2>{}</h2>", chapter.heading)?;
        for name in index {
            writeln!(out, "{}", link(name))?;
        }
    }
    writeln!(out, "</nav>\n<main>\n<h1>{title}</h1>")?;
    for chapter in &chapters {
        writeln!(out, "<h2>{}</h2>", chapter.heading)?;
        for section in &chapter.sections {
            write_section(out, form, section, &sections)?;
        }
    }
    writeln!(out, "</main>\n</body>\n</html>")
}

fn write_section<'f>(
    out: &mut String,
    form: &'f Form<'f>,
    section: &Section<'f>,
    sections: &Sections<'f>,
) -> fmt::Result {
    let name = section.name;
    let drawing = track::draw(&form.terms, section, sections);
    writeln!(out, "<section id=\"{}\">\n<h3>{}</h3>", anchor(name), link(name))?;
    writeln!(out, "<figure>{}</figure>", drawing.whole)?;
    for (number, part) in (1..).zip(&drawing.parts) {
        let id = part_anchor(name, number);
        writeln!(out, "<figure id=\"{id}\"><figcaption>part {number}</figcaption>{part}</figure>")?;
    }
    let users = Vec::from_iter(sections.users(name).map(link));
    if !users.is_empty() {
        writeln!(out, "<p>Used by {}</p>", users.join(", "))?;
    }
    writeln!(out, "</section>")
}
