//! Each layer by itself, on inputs small enough to measure while changing it.

use criterion::{Bencher, Criterion, Throughput, criterion_group, criterion_main};
use earleme_benches::{
    build_grammar,
    workload::{self, JSON_SLIF, SMALL_JSON, Workload},
};
use earleme_semantics::{
    Earlemes, TreeBuilder,
    ahfa::Ahfa,
    bocage::{Bocage, Criteria},
    grammar::{Grammar, SymbolId},
    recognizer::Recognizer,
};

const TOKENS: usize = 10_000;

criterion_group!(layers, grammar, automaton, recognizer, bocage, tree, text, notation);
criterion_main!(layers);

fn grammar(criterion: &mut Criterion) {
    let Workload { cfg, .. } = workload::language(0);
    criterion
        .bench_function("grammar/build", |bencher| bencher.iter(|| build_grammar(&cfg).unwrap()));
}

fn automaton(criterion: &mut Criterion) {
    let (grammar, _) = build_grammar(&workload::language(0).cfg).unwrap();
    criterion.bench_function("automaton/build-all", |bencher| {
        bencher.iter(|| Ahfa::new(&grammar).build_all().unwrap());
    });
}

fn recognizer(criterion: &mut Criterion) {
    each_workload(criterion, "recognizer/cold", |bencher, grammar, tokens| {
        bencher.iter(|| recognize(grammar, tokens));
    });
    each_workload(criterion, "recognizer/warm", |bencher, grammar, tokens| {
        let mut recognizer = recognize(grammar, tokens);
        bencher.iter(|| {
            recognizer.reset();
            recognizer.read_all(tokens).unwrap();
        });
    });
}

fn bocage(criterion: &mut Criterion) {
    each_workload(criterion, "bocage/count", |bencher, grammar, tokens| {
        let mut recognizer = recognize(grammar, tokens);
        bencher.iter(|| Bocage::new(&mut recognizer, &Criteria::new()).unwrap().count().unwrap());
    });
}

fn tree(criterion: &mut Criterion) {
    each_workload(criterion, "tree/first", |bencher, grammar, tokens| {
        let (mut recognizer, mut builder) = (recognize(grammar, tokens), TreeBuilder::new());
        bencher.iter(|| {
            let mut bocage = Bocage::new(&mut recognizer, &Criteria::new()).unwrap();
            let tree = builder.first_tree(&mut bocage, &Earlemes).unwrap();
            builder.recycle(tree);
        });
    });
}

fn text(criterion: &mut Criterion) {
    let grammar = earleme::Grammar::from_slif(JSON_SLIF).unwrap();
    // A single token leaves nothing to measure but the lexer.
    let string = format!("[{:?}]", "A \"quoted\" word among plain ones. ".repeat(2_000));
    let json = workload::json_text(TOKENS);
    let mut group = criterion.benchmark_group("text");
    for (name, text) in [("one-string", &*string), ("json", &json), ("json-small", SMALL_JSON)] {
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(name, |bencher| bencher.iter(|| grammar.parse(text).unwrap()));
    }
}

fn notation(criterion: &mut Criterion) {
    criterion.bench_function("notation/slif", |bencher| {
        bencher.iter(|| earleme::Grammar::from_slif(JSON_SLIF).unwrap());
    });
}

fn each_workload(
    criterion: &mut Criterion,
    name: &str,
    measure: fn(&mut Bencher<'_>, &Grammar, &[SymbolId]),
) {
    let mut group = criterion.benchmark_group(name);
    let linear = [workload::language, workload::json, workload::leo].map(|make| make(TOKENS));
    for Workload { name, cfg, tokens } in linear.into_iter().chain([workload::ambiguous(101)]) {
        let (grammar, ids) = build_grammar(&cfg).unwrap();
        let tokens: Vec<_> = tokens.iter().map(|&token| ids[token as usize]).collect();
        group.throughput(Throughput::Elements(tokens.len() as u64));
        group.bench_function(name, |bencher| measure(bencher, &grammar, &tokens));
    }
}

fn recognize(grammar: &Grammar, tokens: &[SymbolId]) -> Recognizer {
    let mut recognizer = Recognizer::new(grammar);
    recognizer.read_all(tokens).unwrap();
    recognizer
}
