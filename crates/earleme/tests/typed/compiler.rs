//! What the compiler says to a user's crate as its grammar is edited.

use std::{fs, path::PathBuf, process::Command};

const GRAMMAR: &str = "sum ::= number  name => Number
      > left:sum '+' right:sum  name => Add
number ~ [0-9]+
";

const PROGRAM: &str = r#"//! A user.
#![deny(warnings, missing_docs, missing_debug_implementations)]
parser::grammar!(pub mod lang = "src/lang.bnf");
parser::grammar!(pub mod imports = "src/Main.g4");

struct Count;
parser::actions! {
    impl lang::Actions for Count {
        type Sum = usize;
        number(_, _) => 1;
        add(_, left, right) => left + right;
    }
}

/// The terms on the left.
pub fn terms(sum: lang::SumAdd) -> Option<usize> {
    sum.left().evaluate(&mut Count).ok()
}
"#;

/// A crate that depends on the facade under another name.
struct User(PathBuf);

impl User {
    fn new() -> User {
        let user = User(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("user-of-macros"));
        fs::create_dir_all(user.0.join("src")).unwrap();
        let facade = env!("CARGO_MANIFEST_DIR");
        let manifest = format!(
            "[package]\nname = 'user'\nedition = '2021'\n[workspace]\n[dependencies]\n\
             parser = {{ package = 'earleme', path = {facade:?}, features = ['macros'] }}\n"
        );
        fs::copy(format!("{facade}/../../Cargo.lock"), user.0.join("Cargo.lock")).unwrap();
        fs::write(user.0.join("Cargo.toml"), manifest).unwrap();
        user
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.0.join("src").join(file), text).unwrap();
    }

    /// The messages, if the check fails.
    fn check(&self) -> Result<(), String> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["check", "--quiet", "--offline", "--color=never", "--target-dir=target"]);
        let output = cargo.current_dir(&self.0).output().unwrap();
        if output.status.success() {
            Ok(())
        } else {
            Err(String::from_utf8(output.stderr).unwrap())
        }
    }

    /// Checks that a crate that compiles no longer does once `from` is `to` in one of its files.
    #[track_caller]
    fn breaks(&self, file: &str, (from, to): (&str, &str), messages: &[&str]) {
        self.check().unwrap_or_else(|messages| panic!("{messages}"));
        let text = fs::read_to_string(self.0.join("src").join(file)).unwrap();
        self.write(file, &text.replace(from, to));
        let said = self.check().expect_err("it still compiles");
        assert!(messages.iter().all(|it| said.contains(it)), "{said}");
        self.write(file, &text);
    }
}

#[test]
fn each_mistake_fails_the_build() {
    let user = User::new();
    user.write("lib.rs", PROGRAM);
    user.write("lang.bnf", GRAMMAR);
    user.write("Main.g4", "grammar Main;\nimport Words;\nmain : WORD ;");
    user.write("Words.g4", "lexer grammar Words;\nWORD : [a-z]+ ;");

    let undefined = ["`sun` is not defined", "--> src/lang.bnf:2:", "did you mean `sum`?"];
    user.breaks("lang.bnf", ("right:sum", "right:sun"), &undefined);
    user.breaks("lang.bnf", ("left:", "first:"), &["no method named `left`"]);
    user.breaks("lang.bnf", ("Add\n", "Add | '-' sum  name => Negate\n"), &["missing: `negate`"]);
    user.breaks("Words.g4", ("[a-z]+", "LETTER+"), &["`LETTER` is not", "--> src/Words.g4:2:"]);
    user.breaks("lib.rs", ("number(_, _) => 1;", ""), &["missing: `number`"]);
    user.breaks("lib.rs", ("add(_,", "let(_,"), &["its action is called `let_`"]);
    user.breaks("lib.rs", ("left, right)", "left, right, _)"), &["more arguments than"]);
    user.breaks("lib.rs", ("src/Main.g4", "src/None.g4"), &["cannot read", "None.g4"]);
    user.breaks("lib.rs", ("src/Main.g4", "\na ::= b"), &["`b` is not defined", "src/lib.rs:5:7"]);
}
