//! Unicode's blocks, by any of their names.

use earleme_scanless::CharClass;
use unicode_blocks::find_unicode_block;

use crate::code_points::characters;

/// Blocks begin and end at multiples of this.
const ALIGNMENT: usize = 16;

/// The block called `name`, which is [`loose`].
pub(crate) fn block(name: &str) -> Option<CharClass> {
    let block = if let Some(&(_, first)) = ALIASES.iter().find(|(alias, _)| *alias == name) {
        // Some blocks are of surrogates, which are no characters.
        let Some(first) = char::from_u32(first) else { return Some(CharClass::default()) };
        find_unicode_block(first)?
    } else {
        let firsts = ('\0'..=char::MAX).step_by(ALIGNMENT);
        let mut blocks = firsts.filter_map(|first| {
            find_unicode_block(first).filter(|block| block.start() == first.into())
        });
        blocks.find(|block| loose(block.name()) == name)?
    };
    Some(CharClass::new(characters(block.start(), block.end())))
}

/// `name` without what Unicode ignores in the names of properties and their values.
pub(crate) fn loose(name: &str) -> String {
    name.to_lowercase().replace([' ', '_', '-'], "")
}

/// The short names and the former names of Unicode 15, each with the first code point of its block.
#[rustfmt::skip]
const ALIASES: &[(&str, u32)] = &[
    ("alchemical", 0x1f700), ("alphabeticpf", 0xfb00), ("ancientgreekmusic", 0x1d200),
    ("arabicexta", 0x8a0), ("arabicextb", 0x870), ("arabicextc", 0x10ec0),
    ("arabicmath", 0x1ee00), ("arabicpfa", 0xfb50), ("arabicpfb", 0xfe70), ("arabicsup", 0x750),
    ("ascii", 0x0), ("bamumsup", 0x16800), ("bopomofoext", 0x31a0), ("braille", 0x2800),
    ("byzantinemusic", 0x1d000), ("canadiansyllabics", 0x1400), ("cherokeesup", 0xab70),
    ("cjk", 0x4e00), ("cjkcompat", 0x3300), ("cjkcompatforms", 0xfe30),
    ("cjkcompatideographs", 0xf900), ("cjkcompatideographssup", 0x2f800), ("cjkexta", 0x3400),
    ("cjkextb", 0x20000), ("cjkextc", 0x2a700), ("cjkextd", 0x2b740), ("cjkexte", 0x2b820),
    ("cjkextf", 0x2ceb0), ("cjkextg", 0x30000), ("cjkexth", 0x31350), ("cjkradicalssup", 0x2e80),
    ("cjksymbols", 0x3000), ("combiningmarksforsymbols", 0x20d0), ("compatjamo", 0x3130),
    ("countingrod", 0x1d360), ("cuneiformnumbers", 0x12400), ("cyrillicexta", 0x2de0),
    ("cyrillicextb", 0xa640), ("cyrillicextc", 0x1c80), ("cyrillicextd", 0x1e030),
    ("cyrillicsup", 0x500), ("cyrillicsupplementary", 0x500), ("devanagariext", 0xa8e0),
    ("devanagariexta", 0x11b00), ("diacriticals", 0x300), ("diacriticalsext", 0x1ab0),
    ("diacriticalsforsymbols", 0x20d0), ("diacriticalssup", 0x1dc0), ("domino", 0x1f030),
    ("enclosedalphanum", 0x2460), ("enclosedalphanumsup", 0x1f100), ("enclosedcjk", 0x3200),
    ("enclosedideographicsup", 0x1f200), ("ethiopicext", 0x2d80), ("ethiopicexta", 0xab00),
    ("ethiopicextb", 0x1e7e0), ("ethiopicsup", 0x1380), ("geometricshapesext", 0x1f780),
    ("georgianext", 0x1c90), ("georgiansup", 0x2d00), ("glagoliticsup", 0x1e000),
    ("greek", 0x370), ("greekext", 0x1f00), ("halfandfullforms", 0xff00), ("halfmarks", 0xfe20),
    ("hangul", 0xac00), ("highpusurrogates", 0xdb80), ("idc", 0x2ff0),
    ("ideographicsymbols", 0x16fe0), ("indicnumberforms", 0xa830), ("ipaext", 0x250),
    ("jamo", 0x1100), ("jamoexta", 0xa960), ("jamoextb", 0xd7b0), ("kanaexta", 0x1b100),
    ("kanaextb", 0x1aff0), ("kanasup", 0x1b000), ("kangxi", 0x2f00), ("katakanaext", 0x31f0),
    ("latin1", 0x80), ("latin1sup", 0x80), ("latinexta", 0x100), ("latinextadditional", 0x1e00),
    ("latinextb", 0x180), ("latinextc", 0x2c60), ("latinextd", 0xa720), ("latinexte", 0xab30),
    ("latinextf", 0x10780), ("latinextg", 0x1df00), ("lisusup", 0x11fb0), ("mahjong", 0x1f000),
    ("mathalphanum", 0x1d400), ("mathoperators", 0x2200), ("meeteimayekext", 0xaae0),
    ("miscarrows", 0x2b00), ("miscmathsymbolsa", 0x27c0), ("miscmathsymbolsb", 0x2980),
    ("miscpictographs", 0x1f300), ("miscsymbols", 0x2600), ("misctechnical", 0x2300),
    ("modifierletters", 0x2b0), ("mongoliansup", 0x11660), ("music", 0x1d100),
    ("myanmarexta", 0xaa60), ("myanmarextb", 0xa9e0), ("ocr", 0x2440), ("phaistos", 0x101d0),
    ("phoneticext", 0x1d00), ("phoneticextsup", 0x1d80), ("privateuse", 0xe000), ("pua", 0xe000),
    ("punctuation", 0x2000), ("rumi", 0x10e60), ("smallforms", 0xfe50), ("smallkanaext", 0x1b130),
    ("sundanesesup", 0x1cc0), ("suparrowsa", 0x27f0), ("suparrowsb", 0x2900),
    ("suparrowsc", 0x1f800), ("superandsub", 0x2070), ("supmathoperators", 0x2a00),
    ("suppuaa", 0xf0000), ("suppuab", 0x100000), ("suppunctuation", 0x2e00),
    ("supsymbolsandpictographs", 0x1f900), ("symbolsandpictographsexta", 0x1fa70),
    ("syriacsup", 0x860), ("taixuanjing", 0x1d300), ("tamilsup", 0x11fc0), ("tangutsup", 0x18d00),
    ("transportandmap", 0x1f680), ("ucas", 0x1400), ("ucasext", 0x18b0), ("ucasexta", 0x11ab0),
    ("vedicext", 0x1cd0), ("vs", 0xfe00), ("vssup", 0xe0100), ("yijing", 0x4dc0),
    ("znamennymusic", 0x1cf00),
    ("highprivateusesurrogates", 0xdb80), ("highsurrogates", 0xd800), ("lowsurrogates", 0xdc00),
];
