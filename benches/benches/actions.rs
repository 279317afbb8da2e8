//! Typed and untyped actions, on the same trees.

use std::num::ParseIntError;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use earleme::Actions;

const TERMS: usize = 1_000_000;

criterion_group!(actions, evaluate);
criterion_main!(actions);

// The punctuation is hidden, so that the untyped actions need not visit it.
earleme::grammar!(mod sums = r"
    sum ::= number                    action => ::first  name => Number
          | ('[') sum* % ',' (']')    action => total
          > sum ('+') sum             action => add
    number ~ [0-9]+
");

struct Total;

earleme::actions! {
    impl sums::Actions for Total {
        type Error = ParseIntError;
        type Sum = u64;
        number(_, digits) => digits.text().parse()?;
        total(_, items) => items.into_iter().sum();
        add(_, [left, right]) => left + right;
    }
}

fn evaluate(criterion: &mut Criterion) {
    let untyped = Actions::new()
        .token("number", str::parse::<u64>)
        .sequence("sum* % ','", |items| Ok(items.into_iter().sum()))
        .rule("total", |[items]| Ok(items))
        .rule("add", |[left, right]| Ok(left + right))
        .bind_strict(sums::grammar())
        .unwrap();
    let sum = vec!["1"; TERMS].join("+");
    let lists = format!("[{}]", vec!["[1+1,1,1]"; TERMS / 4].join(","));
    for (name, text) in [("sum", sum), ("lists", lists)] {
        let parsed = sums::parse(&text).unwrap();
        let typed = || parsed.root().evaluate(&mut Total).unwrap();
        let untyped = || untyped.evaluate(parsed.tree()).unwrap();
        assert_eq!([typed(), untyped()], [TERMS as u64; 2]);

        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(TERMS as u64)).sample_size(20);
        group.bench_function("typed", |bencher| bencher.iter(typed));
        group.bench_function("untyped", |bencher| bencher.iter(untyped));
    }
}
