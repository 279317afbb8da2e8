//! Feeds tokens to the GLR parser, for a caller who wants the first tree or none.
//!
//! The lexer looks among all the terminals that *may* be expected, which is known before any
//! reduction. If its longest match turns out to be acceptable, that is the longest acceptable match.
//! If not, it looks again among the others, and in the end among exactly those that are expected.
//! It also does that if a joined token was wanted and another was found, since no discard is tried
//! where a joined token matches.

use earleme_semantics::{
    GlrParser, Halt, Tree,
    bocage::Order,
    grammar::{
        Grammar, LimitError, Limits,
        internal::{Context, SymbolSet},
    },
    recognizer::internal::RecognizerExt,
};
use hashbrown::HashMap;

use super::{Discarded, Reader, Scratch};
use crate::{
    lexing::{CompiledLexicon, Lexer, Lookahead, ModeStack, Place, RootSet},
    text::Input,
};

/// A guess that sizes the tree before it is written.
const BYTES_A_TOKEN: usize = 4;

/// How many looks are taken before the expected terminals are worked out.
const MOST_GUESSES: usize = 3;

/// A GLR parser, with what has been learnt about lexing for it.
#[derive(Debug)]
pub(crate) struct Glr {
    pub(crate) parser: GlrParser,
    /// By the parser's context, the wanted terminals and what the lexer looks for.
    contexts: Vec<Option<(SymbolSet, RootSet)>>,
    /// Where each character is a token, its terminals. The empty set stands for what is not known.
    ascii: [SymbolSet; 256],
    others: HashMap<char, SymbolSet>,
}

/// Where reading has come to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    pub(crate) position: usize,
    /// Discarded text up to here is no gap.
    pub(crate) joined_at: usize,
    pub(crate) modes: ModeStack,
    /// The modes after the last token that is settled.
    pub(crate) settled_modes: ModeStack,
}

/// Why reading stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standstill {
    /// All the input that can be read without more of it has been.
    Drained,
    Rejected,
}

/// All that reading works with.
pub(crate) struct Pass<'a, 'i> {
    pub(crate) learnt: &'a mut Glr,
    pub(crate) lexer: &'a mut Lexer,
    pub(crate) compiled: &'a CompiledLexicon,
    pub(crate) cx: Context<'a>,
    discarded: &'a mut Option<Vec<Discarded>>,
    input: Input<'i>,
    /// Whether the input may go on.
    is_partial: bool,
    pub(crate) cursor: Cursor,
}

impl Glr {
    fn new(grammar: &Grammar) -> Box<Glr> {
        let (parser, ascii) = (GlrParser::new(grammar), [SymbolSet::EMPTY; 256]);
        Box::new(Glr { parser, contexts: Vec::new(), ascii, others: HashMap::new() })
    }

    pub(super) fn is_overgrown(&self, limits: &Limits) -> bool {
        self.parser.is_overgrown(limits)
    }
}

impl Scratch {
    pub(crate) fn glr(&mut self) -> &mut Glr {
        self.glr.get_or_insert_with(|| Glr::new(self.scanless.grammar()))
    }

    pub(crate) fn pass<'i>(
        &mut self,
        input: Input<'i>,
        is_partial: bool,
        cursor: Cursor,
    ) -> Pass<'_, 'i> {
        let Scratch { scanless, recognizer, lexer, discarded, glr, .. } = self;
        let learnt = glr.get_or_insert_with(|| Glr::new(scanless.grammar()));
        Pass {
            learnt,
            lexer,
            compiled: &scanless.compiled,
            cx: recognizer.context(),
            discarded,
            input,
            is_partial,
            cursor,
        }
    }
}

#[doc(hidden)]
impl Reader<'_> {
    /// The first tree and what was discarded, if nothing has been read yet, the input is a sentence,
    /// and one pass can tell. The reader stays as it was.
    pub fn parse_by_glr(&mut self) -> Result<Option<(Tree, Vec<Discarded>)>, LimitError> {
        let order = self.scanless().order();
        let is_sentence = self.try_glr(Some(order))?;
        let Scratch { glr, discarded, .. } = &mut *self.scratch;
        let tree = glr.as_mut().filter(|_| is_sentence).map(|it| it.parser.tree());
        Ok(tree.map(|tree| (tree, discarded.as_mut().map(std::mem::take).unwrap_or_default())))
    }

    /// As [`Self::parse_by_glr`], but with no tree.
    pub fn recognize_by_glr(&mut self) -> Result<bool, LimitError> {
        self.try_glr(None)
    }

    fn try_glr(&mut self, order: Option<Order>) -> Result<bool, LimitError> {
        let _span = tracing::debug_span!("read in one pass", bytes = self.input.len()).entered();
        self.check_length()?;
        if self.offset() > 0 || self.earleme() > 0 {
            return Ok(false);
        }
        let mut pass = self.scratch.pass(self.input, false, Cursor::default());
        pass.learnt.parser.restart(order, self.input.len() / BYTES_A_TOKEN);
        let outcome = if order.is_some() { pass.read::<true>() } else { pass.read::<false>() };
        match outcome.and_then(|it| Ok(it == Standstill::Drained && pass.finish()?)) {
            Ok(true) => return Ok(true),
            outcome => outcome.err().and_then(Halt::into_final).map_or(Ok(()), Err)?,
        }
        let Scratch { glr, tree_builder, .. } = &mut *self.scratch;
        glr.iter_mut().for_each(|it| it.parser.abandon(tree_builder));
        self.scratch.discarded.iter_mut().for_each(Vec::clear);
        self.scratch.recognizer.meter().refill();
        self.scratch.recognizer.meter().earlemes_read = 0;
        Ok(false)
    }
}

impl Pass<'_, '_> {
    /// Reads as far as it can. `WRITES` must say whether the parser has an order.
    pub(crate) fn read<const WRITES: bool>(&mut self) -> Result<Standstill, Halt> {
        self.lexer.take_end_met();
        while self.cursor.position < self.input.len() {
            match (self.compiled.modal(), self.compiled.is_of_characters) {
                (Some(_), _) => self.read_in_modes::<WRITES>()?,
                (_, true) => self.read_characters::<WRITES>()?,
                _ => self.read_lexemes::<WRITES>()?,
            }
            if self.cursor.position < self.input.len()
                && let Some(standstill) = self.read_carefully::<WRITES>()?
            {
                return Ok(standstill);
            }
        }
        Ok(Standstill::Drained)
    }

    /// Reads the end of the input, if the tokens so far are a sentence that is not empty.
    pub(crate) fn finish(&mut self) -> Result<bool, Halt> {
        self.learnt.parser.finish(&mut self.cx)
    }

    /// The fast loops leave anything new or unusual to [`Self::read_carefully`].
    #[inline(never)]
    fn read_lexemes<const WRITES: bool>(&mut self) -> Result<(), Halt> {
        let Pass { learnt, lexer, compiled, cx, discarded, input, cursor, .. } = self;
        let (Glr { parser, contexts, .. }, lexer, input) = (&mut **learnt, &**lexer, *input);
        let (mut position, mut joined_at) = (cursor.position, cursor.joined_at);
        'tokens: loop {
            let usual = match contexts.get(parser.top_state()) {
                Some(&Some(usual)) => usual,
                _ if parser.top_state() > 0 => break,
                _ => {
                    let wanted = parser.wanted(cx);
                    (wanted, lexer.usual_candidates(wanted))
                }
            };
            let (tokens, end) = loop {
                let Some(Lookahead { found, resolution, .. }) =
                    lexer.look_quickly(compiled, usual, &input, position)
                else {
                    break 'tokens;
                };
                if resolution.tokens != SymbolSet::EMPTY {
                    break (resolution.tokens, found.end());
                }
                let Some(discard) = resolution.discard else { break 'tokens };
                discarded.iter_mut().for_each(|it| {
                    it.push(Discarded::of(compiled, discard, position..found.end()))
                });
                position = found.end();
            };
            if !parser.read::<WRITES>(cx, tokens, (position as u32, end as u32))? {
                break;
            }
            (position, joined_at) = (end, end);
        }
        (cursor.position, cursor.joined_at) = (position, joined_at);
        Ok(())
    }

    #[inline(never)]
    fn read_in_modes<const WRITES: bool>(&mut self) -> Result<(), Halt> {
        let Pass { learnt, lexer, compiled, cx, discarded, input, cursor, .. } = self;
        let (parser, input, mut here, Some(source)) =
            (&mut learnt.parser, *input, *cursor, compiled.modal())
        else {
            return Ok(());
        };
        while let Some(lookahead) = lexer.look_quickly_in(source, here.modes, &input, here.position)
            && here.take::<WRITES>((parser, cx), (compiled, discarded), lookahead)?
        {}
        *cursor = here;
        Ok(())
    }

    #[inline(never)]
    fn read_characters<const WRITES: bool>(&mut self) -> Result<(), Halt> {
        let (bytes, mut position) = (self.input.as_bytes(), self.cursor.position);
        loop {
            if self.learnt.parser.top_state() > 0 {
                position =
                    self.learnt.parser.read_bytes::<WRITES>(&self.learnt.ascii, bytes, position);
            }
            let (tokens, length) =
                match bytes.get(position).map(|&it| self.learnt.ascii[usize::from(it)]) {
                    Some(SymbolSet::EMPTY) => self.tokens_of_character(position)?,
                    Some(tokens) => (tokens, 1),
                    None => break,
                };
            let span = (position as u32, (position + length) as u32);
            if tokens == SymbolSet::EMPTY
                || !self.learnt.parser.read::<WRITES>(&mut self.cx, tokens, span)?
            {
                break;
            }
            position += length;
        }
        (self.cursor.position, self.cursor.joined_at) = (position, position);
        Ok(())
    }

    /// The terminals of the character at `position`, and its length. There are none if it may begin
    /// a longer token.
    #[inline(never)]
    fn tokens_of_character(&mut self, position: usize) -> Result<(SymbolSet, usize), LimitError> {
        let Some((character, length)) = self.input.char_at(position) else {
            return Ok((SymbolSet::EMPTY, 0));
        };
        if let Some(&known) = self.learnt.others.get(&character) {
            return Ok((known, length));
        }
        let tokens = self.lexer.tokens_of_character(self.compiled, &mut self.cx, character)?;
        self.learnt.others.insert(character, tokens);
        self.learnt.ascii[..128]
            .get_mut(character as usize)
            .into_iter()
            .for_each(|it| *it = tokens);
        Ok((tokens, length))
    }

    /// Reads one token or discard, or says why not.
    #[inline(never)]
    fn read_carefully<const WRITES: bool>(&mut self) -> Result<Option<Standstill>, Halt> {
        let Cursor { position: offset, joined_at, modes, .. } = self.cursor;
        let mut place = Place {
            input: self.input,
            offset,
            is_after_gap: offset > joined_at,
            may_end: true,
            bound: None,
            modes,
        };
        if let Some(source) = self.compiled.modal() {
            let lookahead = self.lexer.look_in_mode(source, &mut self.cx, None, place)?;
            return self.take_unless_cut::<WRITES>(lookahead);
        }
        let (context, wanted) =
            (self.learnt.parser.top_state(), self.learnt.parser.wanted(&mut self.cx));
        let (mut candidates, mut wasted) = (wanted, 0);
        for _ in 0..MOST_GUESSES {
            let lookahead = self.lexer.look(self.compiled, &mut self.cx, candidates, place)?;
            if context > 0 {
                let contexts = &mut self.learnt.contexts;
                contexts.resize(contexts.len().max(context + 1), None);
                contexts[context] = Some((wanted, self.lexer.usual_candidates(wanted)));
            }
            let (tokens, is_joined) =
                (lookahead.resolution.tokens, self.lexer.has_joined(&mut self.cx, wanted));
            if is_joined
                && !place.is_after_gap
                && self.lexer.possible(&mut self.cx, tokens, true) != SymbolSet::EMPTY
            {
                break;
            }
            match self.take_unless_cut::<WRITES>(lookahead)? {
                Some(Standstill::Rejected) => wasted += lookahead.found.end() - offset,
                outcome => return Ok(outcome),
            }
            self.learnt.parser.note_waste(wasted);
            self.cx.meter.spend(2 * wasted)?;
            if is_joined || tokens == SymbolSet::EMPTY {
                break;
            }
            candidates = self.cx.sets.difference(candidates, tokens);
        }
        let expected;
        (expected, place.may_end) = self.learnt.parser.expected(&mut self.cx)?;

        let lookahead = self.lexer.look(self.compiled, &mut self.cx, expected, place)?;
        self.take_unless_cut::<WRITES>(lookahead)
    }

    fn take_unless_cut<const WRITES: bool>(
        &mut self,
        lookahead: Lookahead,
    ) -> Result<Option<Standstill>, Halt> {
        if self.lexer.take_end_met() && self.is_partial {
            return Ok(Some(Standstill::Drained));
        }
        let is_taken = self.cursor.take::<WRITES>(
            (&mut self.learnt.parser, &mut self.cx),
            (self.compiled, self.discarded),
            lookahead,
        )?;
        Ok((!is_taken).then_some(Standstill::Rejected))
    }
}

impl Cursor {
    /// Reads or discards what the lexer has found, if that can be done.
    #[inline(always)]
    fn take<const WRITES: bool>(
        &mut self,
        (parser, cx): (&mut GlrParser, &mut Context<'_>),
        (compiled, discarded): (&CompiledLexicon, &mut Option<Vec<Discarded>>),
        lookahead: Lookahead,
    ) -> Result<bool, Halt> {
        let (start, end) = (self.position, lookahead.found.end());
        if lookahead.has_tokens() {
            if !parser.read::<WRITES>(
                cx,
                lookahead.resolution.tokens,
                (start as u32, end as u32),
            )? {
                return Ok(false);
            } else if parser.top_state() > 0 {
                self.settled_modes = lookahead.modes;
            }
            self.joined_at = end;
        } else if let Some(discard) = lookahead.resolution.discard {
            discarded
                .iter_mut()
                .for_each(|it| it.push(Discarded::of(compiled, discard, start..end)));
        } else {
            return Ok(false);
        }
        (self.position, self.modes) = (end, lookahead.modes);
        Ok(true)
    }
}
