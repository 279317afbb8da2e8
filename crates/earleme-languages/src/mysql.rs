//! `MySQLParser.g4`, in `sql/mysql/Oracle`.

use earleme::{HookContext, Hooks, HooksBuilder};

use crate::{Dialect, text::next_char};

/// The actions for the words that are keywords only before a parenthesis, and the keyword of each.
const FUNCTIONS: [(&str, &str); 34] = [
    ("doAdddate", "ADDDATE"),
    ("doBitAnd", "BIT_AND"),
    ("doBitOr", "BIT_OR"),
    ("doBitXor", "BIT_XOR"),
    ("doCast", "CAST"),
    ("doCount", "COUNT"),
    ("doCurdate", "CURDATE"),
    ("doCurrentDate", "CURDATE"),
    ("doCurrentTime", "CURTIME"),
    ("doCurtime", "CURTIME"),
    ("doDateAdd", "DATE_ADD"),
    ("doDateSub", "DATE_SUB"),
    ("doExtract", "EXTRACT"),
    ("doGroupConcat", "GROUP_CONCAT"),
    ("doMax", "MAX"),
    ("doMid", "SUBSTRING"),
    ("doMin", "MIN"),
    ("doNow", "NOW"),
    ("doPosition", "POSITION"),
    ("doSessionUser", "USER"),
    ("doStd", "STD"),
    ("doStddev", "STD"),
    ("doStddevPop", "STD"),
    ("doStddevSamp", "STDDEV_SAMP"),
    ("doSubdate", "SUBDATE"),
    ("doSubstr", "SUBSTRING"),
    ("doSubstring", "SUBSTRING"),
    ("doSum", "SUM"),
    ("doSysdate", "SYSDATE"),
    ("doSystemUser", "USER"),
    ("doTrim", "TRIM"),
    ("doVarPop", "VARIANCE"),
    ("doVarSamp", "VAR_SAMP"),
    ("doVariance", "VARIANCE"),
];

const CHARACTER_SETS: &str = "armscii8 ascii big5 binary cp1250 cp1251 cp1256 cp1257 cp850 cp852 cp866 cp932 \
    dec8 eucjpms euckr gb18030 gb2312 gbk geostd8 greek hebrew hp8 keybcs2 koi8r koi8u latin1 latin2 latin5 \
    latin7 macce macroman sjis swe7 tis620 ucs2 ujis utf16 utf16le utf32 utf8 utf8mb3 utf8mb4";

/// The state says whether a comment is open whose content counts, as that of `/*!80000 … */` does.
type Context<'a> = HookContext<'a, bool>;

/// The server's version and SQL modes, the names of functions, and the kinds of numbers.
pub fn hooks(dialect: &Dialect) -> Hooks {
    let Dialect { version, has_pipes_as_concat, has_high_not_precedence, .. } = *dialect;
    let mut hooks = with_versions(Hooks::builder(false), version);
    for (action, keyword) in FUNCTIONS {
        let symbol = format!("{keyword}_SYMBOL");
        hooks = hooks.action(action, move |cx| {
            cx.set_symbol(if next_char(cx) == Some('(') { &symbol } else { "IDENTIFIER" });
        });
    }
    hooks
        .constant("isPureIdentifier", dialect.has_ansi_quotes)
        .constant("isTextStringLiteral", !dialect.has_ansi_quotes)
        .constant("isDoubleQuotedText", dialect.has_backslash_escapes)
        .constant("isSingleQuotedText", dialect.has_backslash_escapes)
        .action("doLogicalOr", move |cx| {
            cx.set_symbol(if has_pipes_as_concat {
                "CONCAT_PIPES_SYMBOL"
            } else {
                "LOGICAL_OR_OPERATOR"
            });
        })
        .action("doNot", move |cx| {
            cx.set_symbol(if has_high_not_precedence { "NOT2_SYMBOL" } else { "NOT_SYMBOL" })
        })
        .action("doIntNumber", |cx| cx.set_symbol(kind_of_integer(&cx.text())))
        .action("doUnderscoreCharset", |cx| {
            let name = cx.text().trim_start_matches('_').to_lowercase();
            if !CHARACTER_SETS.split(' ').any(|known| known == name) {
                cx.set_symbol("IDENTIFIER");
            }
        })
        .action("emitDot", |cx| cx.emit_before("DOT_SYMBOL", 1))
        .predicate("isVersionComment", move |cx| {
            cx.text()
                .trim_start_matches(['/', '*', '!'])
                .parse()
                .is_ok_and(|least: u32| least <= version)
        })
        .predicate("isInVersionComment", |cx| *cx.state())
        .action("startInVersionComment", |cx| *cx.state_mut() = true)
        .action("endInVersionComment", |cx| *cx.state_mut() = false)
        .after_token(open_version_comment)
        .allow_unused()
        .build()
}

fn with_versions(mut hooks: HooksBuilder<bool>, version: u32) -> HooksBuilder<bool> {
    for other in (80_000..=80_040).chain([80_100, 80_200, 80_300, 80_400]) {
        hooks = hooks
            .constant(&format!("isServerVersionGe{other}"), version >= other)
            .constant(&format!("isServerVersionLt{other}"), version < other)
            .constant(&format!("this.serverVersion >= {other}"), version >= other);
    }
    hooks
        .constant("isMasterCompressionAlgorithm", (80_018..80_024).contains(&version))
        .constant("isSelectStatementWithInto", (80_024..80_031).contains(&version))
        .constant("isStoredRoutineBody", version >= 80_032)
        .constant("doDollarQuotedStringText", version >= 80_034)
}

fn kind_of_integer(digits: &str) -> &'static str {
    match digits.parse::<u64>() {
        Ok(value) if i32::try_from(value).is_ok() => "INT_NUMBER",
        Ok(value) if i64::try_from(value).is_ok() => "LONG_NUMBER",
        Ok(_) => "ULONGLONG_NUMBER",
        Err(_) => "DECIMAL_NUMBER",
    }
}

fn open_version_comment(cx: &mut Context<'_>) {
    if cx.is_hidden() && cx.symbol() == "VERSION_COMMENT_START" && !cx.text().ends_with("*/") {
        *cx.state_mut() = true;
    }
}
