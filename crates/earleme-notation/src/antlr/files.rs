//! Finds the files of a grammar, and puts their texts in a row.

use std::sync::Arc;

use earleme_scanless::{Diagnostic, Locator, Severity, grammar::Limit, internal::LocatorExt};
use hashbrown::HashSet;

use super::{
    file::{File, Kind},
    source::Source,
};
use crate::{
    dialect::Dialect, error::NotationError, line_ends::normalized, options::Options,
    report::Report, span::Span, syntax::Parser,
};

/// The files of a grammar, parsed. Their rules count in the order in which they are given here.
pub(crate) struct Files {
    /// The main file, and all that it imports.
    pub(super) own: Vec<File>,
    /// The file that `tokenVocab` names and all that it imports, if the main file needs them.
    pub(super) vocabulary: Vec<File>,
    /// Where each but the first begins in the text, and its name.
    pub(crate) names: Vec<(usize, Arc<str>)>,
    pub(super) ring_warning: Option<Diagnostic>,
}

struct Gatherer<'a> {
    text: &'a mut String,
    dialect: &'static Dialect,
    options: &'a Options,
    parser: Parser,
    names: Vec<(usize, Arc<str>)>,
    ring_warning: Option<Diagnostic>,
}

/// A file whose imports are being followed.
struct Importer {
    name: String,
    /// Its index among the files.
    file: usize,
    followed: usize,
}

impl Files {
    /// Parses the file in `text`, and appends to it those that it refers to.
    pub(crate) fn gather(
        text: &mut String,
        dialect: &'static Dialect,
        options: &Options,
    ) -> Result<Files, NotationError> {
        let parser = Parser::default();
        let mut gatherer =
            Gatherer { text, dialect, options, parser, names: Vec::new(), ring_warning: None };
        let main = gatherer.parse(0)?;
        let needs_lexer = || main.header.kind == Kind::Parser || !main.has_lexer_rules();
        let lexer_name = main.header.vocabulary.clone().filter(|_| needs_lexer());
        let own = gatherer.with_imports(main)?;
        let mut vocabulary = Vec::new();
        if let Some(name) = lexer_name {
            let lexer = gatherer.load(name)?;
            vocabulary = gatherer.with_imports(lexer)?;
        }
        Ok(Files { own, vocabulary, names: gatherer.names, ring_warning: gatherer.ring_warning })
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &File> {
        self.own.iter().chain(&self.vocabulary)
    }

    /// Whether lexer rules ignore case, unless they say otherwise.
    pub(super) fn ignores_case(&self) -> bool {
        let lexer = self.vocabulary.first().unwrap_or(&self.own[0]);
        lexer.header.ignores_case.unwrap_or(false)
    }

    /// Whether the main file is only a parser, whose tokens another file defines.
    pub(super) fn is_split(&self) -> bool {
        self.own[0].header.kind == Kind::Parser && !self.vocabulary.is_empty()
    }
}

impl Gatherer<'_> {
    /// `root` and all that it imports, depth first.
    fn with_imports(&mut self, root: File) -> Result<Vec<File>, NotationError> {
        let name = self.text[root.header.name.clone()].to_owned();
        let mut files = vec![root];
        let mut seen = HashSet::new();
        seen.insert(name.clone());
        let mut path = vec![Importer { name, file: 0, followed: 0 }];
        while let Some(importer) = path.last_mut() {
            let imports = &files[importer.file].header.imports;
            let Some(span) = imports.get(importer.followed).cloned() else {
                path.pop();
                continue;
            };
            importer.followed += 1;
            let name = self.text[span.clone()].to_owned();
            if seen.insert(name.clone()) {
                self.options.limits.check(Limit::Nesting, path.len())?;
                path.push(Importer { name, file: files.len(), followed: 0 });
                files.push(self.load(span)?);
            } else if let Some(start) = path.iter().position(|importer| importer.name == name) {
                // Published grammars have parts that import each other, which does no harm.
                if start == 0 {
                    return Err(self.ring(&path, span).into());
                } else if self.ring_warning.is_none() {
                    let warning = self.ring(&path[start..], span).with_severity(Severity::Warning);
                    self.ring_warning = Some(warning.with_note("each file is read once"));
                }
            }
        }
        Ok(files)
    }

    /// The error for the import at `span`, which leads back to the first of `ring`.
    fn ring(&self, ring: &[Importer], span: Span) -> Diagnostic {
        let steps: String = ring.iter().map(|step| format!("`{}` imports ", step.name)).collect();
        self.error(span, format!("the imports form a ring: {steps}`{}`", ring[0].name))
    }

    /// Reads the file of the grammar that is named at `span`.
    fn load(&mut self, span: Span) -> Result<File, NotationError> {
        // Only the last part of a path counts, so a grammar cannot ask for a file in another folder.
        let path = self.text[span.clone()].trim_matches('\'');
        let separates = |mark: char| mark.is_ascii_punctuation() && !"_-".contains(mark);
        let stem = path.rsplit(separates).next().unwrap_or_default();
        let name: Arc<str> = format!("{stem}.g4").into();
        let text = match self.options.file(&name) {
            Ok(text) => text,
            Err(reason) => {
                return Err(self.error(span, format!("cannot read `{name}`: {reason}")).into());
            }
        };
        self.options.limits.check(Limit::GrammarSize, (self.text.len() + text.len()) / 8)?;
        self.text.push('\n');
        let base = self.text.len();
        *self.text += &normalized(&text);
        self.names.push((base, Arc::clone(&name)));
        self.parse(base).map_err(|error| error.in_file(&name))
    }

    /// Parses the last file, which begins at `base`.
    fn parse(&mut self, base: usize) -> Result<File, NotationError> {
        let text = &self.text[base..];
        let report = &mut Report::new(text, self.dialect, self.options);
        let tree = self.parser.parse(text, report, |_| None)?;
        Ok(File::new(tree, Source { text, base }))
    }

    fn error(&self, span: Span, message: String) -> Diagnostic {
        let mut locator = Locator::new(self.text.as_str()).with_files(&self.names);
        Diagnostic::new(Severity::Error, message).with_label(&mut locator, span, "")
    }
}
