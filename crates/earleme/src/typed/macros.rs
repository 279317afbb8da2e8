//! The two macros. Each hands its input to `earleme-macros` with `$crate`, so that they work under
//! any name that the dependency is given.

/// Checks a grammar while your crate compiles, and makes a module with a type for each symbol.
///
/// ```
/// earleme::grammar!(mod sums = r"
///     sum ::= digits:number            name => Number
///           > left:sum '+' right:sum   name => Add
///     number ~ [0-9]+
/// ");
///
/// fn terms(sum: sums::Sum) -> usize {
///     match sum {
///         sums::Sum::Number(_) => 1,
///         sums::Sum::Add(it) => terms(it.left()) + terms(it.right()),
///     }
/// }
/// assert_eq!(terms(sums::parse("1+2+3")?.root()), 3);
/// # Ok::<(), earleme::Error>(())
/// ```
///
/// The string is the grammar itself if it has a line break, `=` or `;`. Otherwise it is the path of a
/// file, from the folder of your `Cargo.toml`. Options may follow it, after commas.
///
/// | Option | Meaning |
/// |---|---|
/// | `notation = "abnf"` | The notation. By default a file's ending gives it, or else it is SLIF |
/// | `start = "symbol"` | The start symbol. Only what it leads to gets a type |
/// | `terminals = ["INDENT"]` | Terminals that you will supply, so that they need no rules |
/// | `keep_discarded = true` | Trees list their [discarded text](crate::Tree::discarded) |
///
/// The module has these items, and its rustdoc shows the rule of each.
///
/// | Item | What it is |
/// |---|---|
/// | `parse`, `recover` | Give a [`Parsed`](crate::typed::Parsed) text |
/// | `parse_as::<S>`, `recover_as::<S>` | The same, from any symbol |
/// | `grammar` | Gives the [`Grammar`](crate::Grammar), which is loaded on first use |
/// | A [`View`](crate::typed::View) of each symbol | An enum of its alternatives, or a struct if it has one |
/// | A view of each alternative | A struct with a method for each field |
/// | `Actions` | A trait with a method for each alternative; see [`actions!`](crate::actions) |
#[macro_export]
macro_rules! grammar {
    ($($input:tt)*) => {
        $crate::typed::private::grammar! { $crate; $($input)* }
    };
}

/// Implements the `Actions` trait of a [`grammar!`](crate::grammar) module without spelling out the
/// signatures.
///
/// `name(patterns) => value;` is a method. Its first pattern takes the [`Node`](crate::Node), and the
/// others the values of the fields. The value may use `self`, `?` and `return Err(error)`. Other items
/// are kept as they are. `Error` is [`Infallible`](std::convert::Infallible) unless you give it, and
/// the trait's lifetime can be left out if no value borrows from the input.
///
/// ```
/// earleme::grammar!(mod sums = r"
///     sum ::= number        name => Number
///           > sum '+' sum   name => Add
///     number ~ [0-9]+
/// ");
///
/// struct Total;
///
/// earleme::actions! {
///     impl sums::Actions for Total {
///         type Error = std::num::ParseIntError;
///         type Sum = u8;
///         number(_, digits) => digits.text().parse()?;
///         add(_, [left, right]) => left + right;
///     }
/// }
///
/// assert_eq!(sums::parse("1+2+3")?.root().evaluate(&mut Total)?, 6);
/// assert_eq!(sums::parse("1+256")?.root().evaluate(&mut Total).unwrap_err().span(), Some(2..5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[macro_export]
macro_rules! actions {
    ($($input:tt)*) => {
        $crate::typed::private::actions! { $crate; $($input)* }
    };
}
