// Drives a parser that ANTLR generated, by the protocol of ../../src/driver.rs. One process gives both
// the cold and the warm figure. It is run as `Driver LEXER PARSER PHASE TASK GRAMMAR INPUT START`.

import java.lang.reflect.InvocationTargetException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.antlr.v4.runtime.tree.ParseTree;

public final class Driver {
    private static final int REJECTED = 3;
    /** Nanoseconds of later parses. The compiler needs several seconds to do its best. */
    private static final long WARM_TIME = 8_000_000_000L;

    private static String lexerClass, parserClass, startRule, text;

    public static void main(String[] arguments) throws Exception {
        lexerClass = arguments[0];
        parserClass = arguments[1];
        text = Files.readString(Path.of(arguments[5]));
        startRule = arguments[6];

        // The first parse loads the classes, and with them the tables.
        long start = System.nanoTime(), nodes = ruleNodes(parse());
        System.out.println("cold " + (System.nanoTime() - start));
        long best = Long.MAX_VALUE;
        for (long spent = 0; spent < WARM_TIME; ) {
            start = System.nanoTime();
            nodes = ruleNodes(parse());
            long time = System.nanoTime() - start;
            best = Math.min(best, time);
            spent += time;
        }
        System.out.println("warm " + best);
        System.out.println("nodes " + nodes);
    }

    /** Tries the fast prediction first and the exact one if that fails, which is ANTLR at its best. */
    private static ParseTree parse() throws Exception {
        var newLexer = Class.forName(lexerClass).asSubclass(Lexer.class).getConstructor(CharStream.class);
        var newParser = Class.forName(parserClass).asSubclass(Parser.class).getConstructor(TokenStream.class);
        Parser parser = newParser.newInstance(new CommonTokenStream(newLexer.newInstance(CharStreams.fromString(text))));
        parser.setErrorHandler(new BailErrorStrategy());
        parser.removeErrorListeners();
        for (PredictionMode mode : new PredictionMode[] {PredictionMode.SLL, PredictionMode.LL}) {
            parser.getInterpreter().setPredictionMode(mode);
            try {
                Object tree = parser.getClass().getMethod(startRule).invoke(parser);
                if (parser.getCurrentToken().getType() == Token.EOF) return (ParseTree) tree;
            } catch (InvocationTargetException thrown) {
                if (!(thrown.getCause() instanceof ParseCancellationException)) throw thrown;
            }
            parser.reset();
        }
        System.err.println("no parse of the whole input");
        System.exit(REJECTED);
        return null;
    }

    /** Walks the tree, and counts the rule nodes that cover some input. */
    private static long ruleNodes(ParseTree node) {
        if (!(node instanceof ParserRuleContext rule) || rule.children == null) return 0;
        boolean isEmpty = rule.stop == null
                || rule.stop.getTokenIndex() < rule.start.getTokenIndex()
                || rule.start.getType() == Token.EOF;
        long count = isEmpty ? 0 : 1;
        for (int i = 0; i < rule.children.size(); i++) count += ruleNodes(rule.children.get(i));
        return count;
    }
}
