package qbd.modeling.syntax;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonToken;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.ListTokenSource;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import qbd.InvalidInputException;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** A language of the grammar: its keywords, and a parser that stops at the first fault. */
public enum Dialect {
    /** Keywords in any case. */
    QBD("and or not true false const transition for rate measure up down same"),
    PRISM(
            "true false const ctmc dtmc system endsystem endinit int double bool formula label global init module endmodule rewards endrewards"),
    /** An expression alone. */
    LONE("and or not true false");

    private static final int DEEPEST = 200;
    private static final int MAX_TOKENS = 2_000_000;

    private static final String WITH_CHOICES = "mdp|nondeterministic|pta|pomdp|popta|smg|csg|tsg|lts|imdp|idtmc";

    private final String keywords;

    Dialect(String keywords) {
        this.keywords = keywords;
    }

    public static Place place(Source source, Token token) {
        return new Place(source, token.getLine(), token.getCharPositionInLine() + 1);
    }

    private Map<String, Integer> tokenTypes() {
        Map<String, Integer> types = new HashMap<>();
        List<String> words = List.of(keywords.split(" ", -1));
        for (int type = 1; type <= ModelsParser.VOCABULARY.getMaxTokenType(); type++) {
            String word = String.valueOf(ModelsParser.VOCABULARY.getSymbolicName(type))
                    .toLowerCase(Locale.ROOT);
            if (words.contains(word)) {
                types.put(word, type);
            }
        }
        if (this == PRISM) {
            types.putAll(Map.of(
                    "stochastic",
                    ModelsParser.CTMC,
                    "probabilistic",
                    ModelsParser.DTMC,
                    "rate",
                    ModelsParser.DOUBLE,
                    "prob",
                    ModelsParser.DOUBLE));
        }
        return types;
    }

    private CommonTokenStream tokens(Source source) {
        Map<String, Integer> types = tokenTypes();
        CommonTokenStream tokens = new CommonTokenStream(new ModelsLexer(CharStreams.fromString(source.text())));
        int open = 0;
        tokens.fill();
        Set<String> words =
                this == PRISM ? tokens.getTokens().stream().map(Token::getText).collect(Collectors.toSet()) : Set.of();
        for (Token token = tokens.LT(1); token.getType() != Token.EOF; token = tokens.LT(1)) {
            open += token.getText().equals("(") ? 1 : token.getText().equals(")") ? -1 : 0;
            if (open > DEEPEST || tokens.index() > MAX_TOKENS) {
                throw place(source, token)
                        .fault("this passes the limit of "
                                + (open > DEEPEST ? DEEPEST + " nested brackets" : MAX_TOKENS + " words and signs"));
            }
            if (token.getType() == ModelsLexer.NAME) {
                String word = this == PRISM ? token.getText() : token.getText().toLowerCase(Locale.ROOT);
                boolean name = this == PRISM && isName(word, tokens, words);
                ((CommonToken) token).setType(name ? ModelsLexer.NAME : types.getOrDefault(word, ModelsLexer.NAME));
            }
            tokens.consume();
        }
        tokens.seek(0);
        return tokens;
    }

    /** Some keywords of PRISM are common names, and count only where they must. */
    private static boolean isName(String word, CommonTokenStream tokens, Set<String> words) {
        return switch (word) {
            case "rate", "prob" ->
                tokens.LA(2) != ModelsLexer.NAME
                        || tokens.LT(2).getText().matches("endinit|endsystem|init")
                        || (tokens.index() > 0 && tokens.LA(-1) == ModelsParser.MODULE);
            case "system" -> !words.contains("endsystem");
            case "dtmc", "probabilistic" -> words.contains("ctmc") || words.contains("stochastic");
            default -> false;
        };
    }

    /** All words and signs, without the end. */
    public List<Token> words(Source source) {
        List<Token> all = tokens(source).getTokens();
        return all.subList(0, all.size() - 1);
    }

    public ModelsParser parser(Source source) {
        return parser(source, tokens(source));
    }

    /** For some of a source's words. */
    public ModelsParser parser(Source source, List<Token> words) {
        CommonTokenStream tokens = new CommonTokenStream(
                new ListTokenSource(words.stream().map(CommonToken::new).toList()));
        tokens.fill();
        return parser(source, tokens);
    }

    private ModelsParser parser(Source source, CommonTokenStream tokens) {
        ModelsParser parser = new ModelsParser(tokens) {
            @Override
            public void enterRecursionRule(ParserRuleContext context, int state, int rule, int precedence) {
                if (_precedenceStack.size() > 2 * DEEPEST) {
                    throw place(source, getCurrentToken())
                            .fault("this passes the limit of " + 2 * DEEPEST + " nested operations");
                }
                super.enterRecursionRule(context, state, rule, precedence);
            }
        };
        // The grammar needs no context, and without it the time stays linear.
        parser.getInterpreter().setPredictionMode(org.antlr.v4.runtime.atn.PredictionMode.SLL);
        parser.removeErrorListeners();
        parser.addErrorListener(new BaseErrorListener() {
            @Override
            public void syntaxError(
                    Recognizer<?, ?> recognizer,
                    Object symbol,
                    int line,
                    int column,
                    String message,
                    RecognitionException e) {
                throw explain(source, tokens.getTokens(), (Token) symbol, parser);
            }
        });
        return parser;
    }

    private InvalidInputException explain(Source source, List<Token> tokens, Token token, ModelsParser parser) {
        if (this == PRISM && token.getText().matches(WITH_CHOICES)) {
            return place(source, token)
                    .fault(
                            "this is a model with choices, which needs a strategy before it is a Markov chain; only ctmc and dtmc models are read");
        }
        int at = token.getTokenIndex();
        Token before = tokens.get(Math.max(0, at - 1));
        if (token.getText().equals(",")
                && before.getType() == ModelsLexer.NUMBER
                && tokens.get(at + 1).getType() == ModelsLexer.NUMBER) {
            String after = tokens.get(at + 1).getText();
            boolean thousands = after.matches("\\d{3}") && before.getText().matches("[1-9]\\d{0,2}");
            return place(source, token)
                    .fault("a comma separates arguments here; write "
                            + (thousands ? before.getText() + after + " if it marks thousands, and otherwise " : "")
                            + before.getText() + "." + after);
        }
        String found = token.getType() == Token.EOF
                ? "the text ends too soon"
                : "did not expect \"" + token.getText() + "\" here";
        for (Token suspect : List.of(token, before)) {
            Optional<String> meant =
                    suspect.getType() == ModelsLexer.NAME && suspect.getText().length() > 2
                            ? Faults.nearest(suspect.getText(), List.of(keywords.split(" ", -1)))
                            : Optional.empty();
            if (meant.isPresent()) {
                return place(source, suspect)
                        .fault("did not expect \"" + suspect.getText() + "\" here; did you mean \""
                                + (this == PRISM ? meant.get() : meant.get().toUpperCase(Locale.ROOT)) + "\"?");
            }
        }
        List<String> expected = parser.getExpectedTokens().toList().stream()
                .filter(type -> type != Token.EOF)
                .map(type -> ModelsParser.VOCABULARY.getDisplayName(type))
                .map(name -> name.equals("NAME") ? "a name" : this == PRISM ? name.toLowerCase(Locale.ROOT) : name)
                .toList();
        boolean keyword = tokenTypes().containsValue(token.getType()) && expected.equals(List.of("a name"));
        boolean value = expected.contains("NUMBER") || expected.contains("number");
        boolean here = parser.getCurrentToken().equals(token);
        return place(source, token.getType() == Token.EOF ? before : token)
                .fault(found
                        + (keyword
                                ? "; it is a keyword, so choose another name"
                                : !here
                                        ? ""
                                        : value
                                                ? "; expected a number or a name"
                                                : expected.size() > 8 || expected.isEmpty()
                                                        ? ""
                                                        : "; expected " + String.join(" or ", expected)));
    }
}
