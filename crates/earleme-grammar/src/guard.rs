//! Terms that cover no input, but say something about the gap that they stand in.

use crate::define_id;

/// A test of the gap before the next token. Its symbol is empty, and matches only where it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Guard {
    SameLine,
    NextLine,
    /// The lexer knows it by this number. It is not asked where no token follows, and holds there.
    Predicate(u32),
    Constant(bool),
}

/// A terminal whose tokens are empty, and are made of line breaks and indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LayoutToken {
    Newline,
    Indent,
    Dedent,
}

define_id! {
    /// The index of a [`Condition`] of a grammar.
    #[derive(Default)]
    pub struct ConditionId
}

impl ConditionId {
    pub const ALWAYS: ConditionId = ConditionId(0);
    pub(crate) const NEVER: ConditionId = ConditionId(1);
}

/// It holds if all the guards of some clause do. Both lists are sorted, and no clause has all of another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition(Vec<Vec<Guard>>);

impl Condition {
    pub(crate) fn of(guard: Guard) -> Condition {
        Condition(match guard {
            Guard::Constant(true) => vec![Vec::new()],
            Guard::Constant(false) => Vec::new(),
            _ => vec![vec![guard]],
        })
    }

    pub fn clauses(&self) -> &[Vec<Guard>] {
        &self.0
    }

    /// Whether it holds where no token follows.
    pub(crate) fn holds_at_end(&self) -> bool {
        self.0.iter().any(|clause| !clause.contains(&Guard::SameLine))
    }

    pub(crate) fn or(&self, other: &Condition) -> Condition {
        Condition::simplified([&self.0[..], &other.0].concat())
    }

    pub(crate) fn and(&self, other: &Condition) -> Condition {
        let mut clauses = Vec::new();
        for left in &self.0 {
            for right in &other.0 {
                let mut both = [&left[..], right].concat();
                both.sort_unstable();
                both.dedup();
                if !both.starts_with(&[Guard::SameLine, Guard::NextLine]) {
                    clauses.push(both);
                }
            }
        }
        Condition::simplified(clauses)
    }

    fn simplified(mut clauses: Vec<Vec<Guard>>) -> Condition {
        clauses.sort_unstable_by_key(Vec::len);
        let mut kept: Vec<Vec<Guard>> = Vec::new();
        for clause in clauses {
            let implies = |weaker: &Vec<Guard>| weaker.iter().all(|guard| clause.contains(guard));
            if !kept.iter().any(implies) {
                kept.push(clause);
            }
        }
        kept.sort_unstable();
        Condition(kept)
    }
}
