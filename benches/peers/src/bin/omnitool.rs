//! Drives earley-omnitool. Its tree is its bocage, with the nodes of one parse marked.

use std::io;

use cfg::{Symbol, earley::Grammar};
use earleme_peers::{
    cfg::Cfg,
    driver::{Job, report},
};
use earley_omnitool::{
    forest::{
        Bocage, Forest, NullForest,
        bocage::{node::CompactNode, order::Order, traverse::SumHandle},
    },
    grammar::InternalGrammar,
    recognizer::Recognizer,
};

fn main() -> io::Result<()> {
    let job = Job::from_arguments()?;
    let (cfg, tokens) = job.tokens()?;
    let grammar = job.load(|| load(&cfg));

    if job.task == "recognize" {
        job.parse(|| recognize(&grammar, NullForest, &tokens, ()));
        return Ok(());
    }
    let (_, nodes) = job.parse(|| {
        recognize(&grammar, Bocage::new(&grammar), &tokens, 0).map(|(mut bocage, root)| {
            bocage.mark_alive(root, FirstParse);
            let nodes = walk_rule_nodes(&bocage);
            (bocage, nodes)
        })
    });
    report("nodes", nodes);
    Ok(())
}

fn load(cfg: &Cfg) -> InternalGrammar {
    let mut grammar = Grammar::new();
    let symbols: Vec<Symbol> = (0..cfg.symbols).map(|_| grammar.sym()).collect();
    for rule in &cfg.rules {
        let rhs: Vec<_> = rule.rhs.iter().map(|&symbol| symbols[symbol as usize]).collect();
        grammar.rule(symbols[rule.lhs as usize]).rhs(rhs);
    }
    grammar.set_start(symbols[cfg.start() as usize]);
    InternalGrammar::from_grammar(&grammar)
}

fn recognize<F: Forest<LeafValue: Copy>>(
    grammar: &InternalGrammar,
    forest: F,
    tokens: &[u32],
    value: F::LeafValue,
) -> Result<(F, F::NodeRef), &'static str> {
    let mut recognizer = Recognizer::new(grammar, forest);
    for (index, &token) in tokens.iter().enumerate() {
        recognizer.begin_earleme();
        // Given before the scan, the hint prunes what the scan makes as well.
        recognizer.lookahead_hint(tokens.get(index + 1).map(|&next| next.into()));
        recognizer.scan(token.into(), value);
        if !recognizer.end_earleme() {
            return Err("unexpected token");
        }
    }
    let root = recognizer.finished_node().ok_or("the input ends too soon")?;
    Ok((recognizer.forest, root))
}

struct FirstParse;

impl Order for FirstParse {
    fn sum<'b>(&mut self, alternatives: &'b [CompactNode]) -> &'b [CompactNode] {
        &alternatives[..1]
    }
}

fn walk_rule_nodes(bocage: &Bocage<&InternalGrammar>) -> usize {
    let (mut traversal, mut count) = (bocage.traverse(), 0);
    while let Some(mut node) = traversal.next_node() {
        if let SumHandle(products) = &mut node.item {
            count += usize::from(products.next_product().is_some());
        }
        node.set_evaluation_result(0);
    }
    count
}
