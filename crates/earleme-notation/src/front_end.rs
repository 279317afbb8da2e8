//! Takes a grammar's text to the front end of its notation. Nothing else chooses among them.

use std::sync::Arc;

use earleme_scanless::{grammar::Limit, internal::Binder};

use crate::{
    abnf, antlr, code, error::NotationError, form::Form, ixml, line_ends::normalized,
    notation::Notation, options::Options, report::Report, slif,
};

/// All that the form of a grammar borrows.
pub(crate) struct Texts<'o> {
    /// That of the main file, and then that of each file that it refers to.
    text: String,
    prepared: Prepared,
    options: &'o Options,
}

/// What a front end needs beside the text.
enum Prepared {
    Slif,
    Abnf { without_page_breaks: String },
    Antlr(antlr::Files),
    Ixml,
}

impl<'o> Texts<'o> {
    pub(crate) fn gather(
        text: &str,
        notation: Notation,
        options: &'o Options,
    ) -> Result<Texts<'o>, NotationError> {
        options.limits.check(Limit::GrammarSize, text.len() / 8)?;
        let mut text = normalized(text);
        let prepared = match notation {
            Notation::Slif => Prepared::Slif,
            Notation::Abnf => {
                Prepared::Abnf { without_page_breaks: abnf::without_page_breaks(&text) }
            }
            Notation::Antlr => {
                Prepared::Antlr(antlr::Files::gather(&mut text, &antlr::DIALECT, options)?)
            }
            Notation::Ixml => Prepared::Ixml,
        };
        Ok(Texts { text, prepared, options })
    }

    /// The form of the grammar, and what is wrong with it so far. Only syntax errors and limits keep
    /// it from having a form.
    pub(crate) fn read(&self) -> Result<(Form<'_>, Report<'_>), NotationError> {
        let (dialect, files): (_, &[(usize, Arc<str>)]) = match &self.prepared {
            Prepared::Slif => (&slif::DIALECT, &[]),
            Prepared::Abnf { .. } => (&abnf::DIALECT, &[]),
            Prepared::Antlr(files) => (&antlr::DIALECT, &files.names),
            Prepared::Ixml => (&ixml::DIALECT, &[]),
        };
        let mut report = Report::new(&self.text, dialect, self.options).with_files(files);
        report.binder = self.options.hooks_for(&self.text).as_ref().map(Binder::new);
        let form = match &self.prepared {
            Prepared::Slif => slif::read(&mut report)?,
            Prepared::Abnf { without_page_breaks } => abnf::read(without_page_breaks, &mut report)?,
            Prepared::Antlr(files) => antlr::read(files, &mut report)?,
            Prepared::Ixml => ixml::read(&mut report)?,
        };
        code::conclude(&mut report);
        Ok((form, report))
    }
}
