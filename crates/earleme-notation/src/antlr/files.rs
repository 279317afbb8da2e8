//! Finds the files of a grammar, and makes one grammar of them.

use std::sync::Arc;

use earleme_scanless::{Diagnostic, Locator, Severity, grammar::Limit};
use hashbrown::HashSet;

use super::ast::{File, Kind, Source};
use crate::{
    Notation, NotationError, Options,
    definition::normalized,
    draft::{Draft, Span},
    syntax::Parser,
};

/// The files of a grammar, read.
#[derive(Debug, Default)]
pub(crate) struct Files {
    /// Where each but the first begins in the text, and its name.
    pub(crate) names: Vec<(usize, Arc<str>)>,
    /// The main file with what it imports, and then its vocabulary with what that imports.
    pub(super) groups: Vec<Vec<File>>,
    pub(super) warning: Option<Diagnostic>,
}

struct Gatherer<'a> {
    text: &'a mut String,
    options: &'a Options,
    parser: Parser,
    warning: Option<Diagnostic>,
    names: Vec<(usize, Arc<str>)>,
}

/// Reads the file in `text`, and appends to it those that it refers to.
pub(crate) fn gather(text: &mut String, options: &Options) -> Result<Files, NotationError> {
    let mut parser = Parser::default();
    let main = parse(&mut parser, Source { text, base: 0 }, options)?;
    let has_lexer = main.kind != Kind::Parser && main.rules.iter().any(|it| it.is_lexical);
    let vocabulary = main.vocabulary.clone().filter(|_| !has_lexer);
    let mut gatherer = Gatherer { text, options, parser, warning: None, names: Vec::new() };
    let mut groups = vec![gatherer.with_imports(main)?];
    if let Some(name) = vocabulary {
        let lexer = gatherer.load(name)?;
        groups.push(gatherer.with_imports(lexer)?);
    }
    Ok(Files { names: gatherer.names, groups, warning: gatherer.warning })
}

pub(super) fn parse(
    parser: &mut Parser,
    source: Source<'_>,
    options: &Options,
) -> Result<File, NotationError> {
    let draft = &mut Draft::new(source.text, Notation::Antlr, options);
    let tree = parser.parse(source.text, draft, |_| None)?;
    Ok(File::new(&tree, source, &options.limits)?)
}

impl Gatherer<'_> {
    /// `root` and all that it imports, depth first. That is the order in which their rules count.
    fn with_imports(&mut self, root: File) -> Result<Vec<File>, NotationError> {
        let (mut files, mut seen) = (vec![root], HashSet::new());
        // Each is the name of a file, its index, and how many of its imports have been followed.
        let mut path = vec![(self.text[files[0].name.clone()].to_owned(), 0, 0)];
        seen.insert(path[0].0.clone());
        while let Some((_, index, followed)) = path.last_mut() {
            let Some(span) = files[*index].imports.get(*followed).cloned() else {
                path.pop();
                continue;
            };
            *followed += 1;
            let name = self.text[span.clone()].to_owned();
            if seen.insert(name.clone()) {
                self.options.limits.check(Limit::Nesting, path.len())?;
                path.push((name, files.len(), 0));
                files.push(self.load(span)?);
            } else if let Some(at) = path.iter().position(|it| it.0 == name) {
                let ring: String =
                    path[at..].iter().map(|it| format!("`{}` imports ", it.0)).collect();
                let error = self.error(span, format!("the imports form a ring: {ring}`{name}`"));
                // Published grammars have parts that import each other, which does no harm.
                if at == 0 {
                    return Err(error.into());
                } else if self.warning.is_none() {
                    self.warning = Some(
                        error.with_severity(Severity::Warning).with_note("each file is read once"),
                    );
                }
            }
        }
        Ok(files)
    }

    /// Reads the file of the grammar that is named at `span`.
    fn load(&mut self, span: Span) -> Result<File, NotationError> {
        // Only the last part of a path counts, so a grammar cannot ask for a file in another folder.
        let written = self.text[span.clone()].trim_matches('\'');
        let stem = written
            .rsplit(|it: char| it.is_ascii_punctuation() && !"_-".contains(it))
            .next()
            .unwrap_or_default();
        let name: Arc<str> = format!("{stem}.g4").into();
        let text = self
            .options
            .file(&name)
            .map_err(|reason| self.error(span, format!("cannot read `{name}`: {reason}")))?;
        self.options.limits.check(Limit::GrammarSize, (self.text.len() + text.len()) / 8)?;
        self.text.push('\n');
        let base = self.text.len();
        *self.text += &normalized(&text);
        self.names.push((base, Arc::clone(&name)));
        parse(&mut self.parser, Source { text: &self.text[base..], base }, self.options)
            .map_err(|error| error.in_file(&name))
    }

    fn error(&self, span: Span, message: String) -> Diagnostic {
        let mut locator = Locator::new(self.text.as_str()).with_files(&self.names);
        Diagnostic::new(Severity::Error, message).with_label(&mut locator, span, "")
    }
}
