//! The static errors of the specification.

use std::fmt::Display;

use earleme_scanless::{Diagnostic, Severity, internal::DiagnosticExt};

use crate::{report::Report, span::Span};

#[derive(Clone, Copy, Debug)]
pub(super) enum Mistake {
    Unseparated,
    Undefined,
    Redefined,
    NotHexadecimal,
    BeyondUnicode,
    NotACharacter,
    BackwardRange,
    UnknownCategory,
    ControlInString,
    Syntax,
}

impl Mistake {
    pub(super) const fn code(self) -> &'static str {
        match self {
            Mistake::Unseparated => "S01",
            Mistake::Undefined => "S02",
            Mistake::Redefined => "S03",
            Mistake::NotHexadecimal => "S06",
            Mistake::BeyondUnicode => "S07",
            Mistake::NotACharacter => "S08",
            Mistake::BackwardRange => "S09",
            Mistake::UnknownCategory => "S10",
            Mistake::ControlInString => "S11",
            Mistake::Syntax => "S12",
        }
    }

    pub(super) fn at(
        self,
        report: &mut Report<'_>,
        span: Span,
        message: impl Display,
    ) -> Diagnostic {
        report.diagnostic(Severity::Error, span, message).with_code(self.code())
    }

    pub(super) fn report(self, report: &mut Report<'_>, span: Span, message: impl Display) {
        let error = self.at(report, span, message);
        report.errors.push(error);
    }

    pub(super) fn report_with_help(
        self,
        report: &mut Report<'_>,
        span: Span,
        message: impl Display,
        help: impl Display,
    ) {
        let error = self.at(report, span, message);
        report.errors.push(error.with_help(help));
    }
}
