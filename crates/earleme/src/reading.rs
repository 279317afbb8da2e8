//! What the two readers have in common.

/// Defines the methods that ask a chart where it is, and take it back. The type must have the fields
/// `grammar` and `inner`, and its forests have spans in bytes if `has_text`.
macro_rules! chart_methods {
    (grammar: $g:lifetime, input: $i:lifetime, has_text: $has_text:literal) => {
        /// Replaces [the grammar's limits](crate::Grammar::limits) for this parse, and restarts its
        /// clock.
        pub fn set_limits(&mut self, limits: crate::Limits) {
            self.inner.set_limits(limits);
        }

        /// The current earleme. If each token is one earleme long, as those of a text are, it is their
        /// number.
        pub fn earleme(&self) -> usize {
            self.inner.earleme()
        }

        /// The names of the terminals with which some sentence continues.
        pub fn expected(&mut self) -> Vec<&$g str> {
            self.grammar.rules().distinct_names(self.inner.expected())
        }

        /// Whether the input up to the current earleme is a sentence.
        pub fn is_accepted(&mut self) -> bool {
            self.inner.recognizer().is_accepted()
        }

        /// Whether no more tokens are possible: nothing is expected, and none reaches further.
        pub fn is_exhausted(&mut self) -> bool {
            self.inner.recognizer().is_exhausted()
        }

        /// The rules that are predicted, under way or complete at `earleme`.
        pub fn progress(&mut self, earleme: usize) -> Vec<crate::Progress<$g>> {
            crate::Progress::report(self.grammar, self.inner.recognizer(), earleme)
        }

        /// Marks the current point, at a cost that does not depend on how much has been read.
        pub fn checkpoint(&mut self) -> crate::Checkpoint {
            self.inner.checkpoint()
        }

        /// Forgets all that was read since `checkpoint`, which can be used again.
        ///
        /// # Errors
        ///
        /// If the checkpoint is of another reader, or an earlier rollback went back past it.
        pub fn rollback(&mut self, checkpoint: &crate::Checkpoint) -> Result<(), Error> {
            self.inner.rollback(checkpoint).map_err(Error::of_read)
        }

        /// The parses of `earlemes` as `symbol`, which must have been expected where they start. The
        /// range counts [earlemes](Self::earleme), not bytes. Reading can go on afterwards.
        ///
        /// # Errors
        ///
        /// If there are none.
        pub fn forest_of(
            &mut self,
            symbol: &str,
            earlemes: std::ops::Range<usize>,
        ) -> Result<Forest<'_, $i>, Error> {
            Forest::of_part(self.grammar, &mut self.inner, symbol, earlemes, $has_text)
        }

        /// Lists the Earley sets so far, with the source choices of each item.
        pub fn show_sets(&mut self) -> impl std::fmt::Display {
            let recognizer = &*self.inner.recognizer();
            recognizer.show_sets()
        }
    };
}

pub(crate) use chart_methods;
