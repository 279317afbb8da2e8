//! A forest as one self-contained web page. The page holds the forest as data, and its script draws
//! one tree of it at a time.

use std::fmt::{self, Display, Write};

use crate::{NodeKind, SharedForest, is_invisible};

impl SharedForest<'_> {
    /// A web page that shows the input, and a tree as nested boxes. A reader can switch between the
    /// readings of an ambiguous node, and pointing at a node highlights its text.
    pub fn show_html(&self) -> impl Display {
        fmt::from_fn(|f| {
            write!(
                f,
                "{}<style>\n{}</style>\n",
                include_str!("page.html"),
                include_str!("page.css")
            )?;
            f.write_str("<script type=\"application/json\" id=\"forest\">")?;
            self.write_data(f)?;
            write!(f, "</script>\n<script>\n{}</script>\n", include_str!("page.js"))
        })
    }

    fn write_data(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (input, grammar) = (self.origin.input, self.nodes.grammar());
        let source = input.code_points(0..input.as_bytes().len());
        let is_utf8 = source.len() == input.as_bytes().len();
        write!(f, "{{\"source\":{},\"utf8\":{is_utf8},\"symbols\":", JsonString(&source))?;
        write_list(f, grammar.symbols().iter(), |f, symbol| JsonString(symbol.name()).fmt(f))?;
        f.write_str(",\"nodes\":")?;
        write_list(f, self.nodes(), |f, node| {
            let kind = match node.kind() {
                NodeKind::Token => "token",
                NodeKind::Null => "null",
                NodeKind::Part => "part",
                _ => "rule",
            };
            write!(
                f,
                "[\"{kind}\",{},{},{},",
                node.cursor.symbol().index(),
                node.span().start,
                node.span().end
            )?;
            write_list(f, node.choices(), |f, choice| {
                write_list(f, choice.children(), |f, child| child.index().fmt(f))
            })?;
            f.write_char(']')
        })?;
        f.write_char('}')
    }
}

fn write_list<T>(
    f: &mut fmt::Formatter<'_>,
    items: impl Iterator<Item = T>,
    write_item: impl Fn(&mut fmt::Formatter<'_>, T) -> fmt::Result,
) -> fmt::Result {
    f.write_char('[')?;
    for (index, item) in items.enumerate() {
        f.write_str(if index == 0 { "" } else { "," })?;
        write_item(f, item)?;
    }
    f.write_char(']')
}

/// A JSON string that cannot end the script element that holds it.
struct JsonString<'a>(&'a str);

impl Display for JsonString<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.0.chars().try_for_each(|character| match character {
            _ if "\"\\<>&".contains(character) || is_invisible(character) => character
                .encode_utf16(&mut [0; 2])
                .iter()
                .try_for_each(|unit| write!(f, "\\u{unit:04x}")),
            _ => f.write_char(character),
        })?;
        f.write_char('"')
    }
}
