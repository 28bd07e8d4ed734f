package qbd.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The examples of the README and the docs run, and print what they show. */
class ManualTest {
    private static final Pattern FENCE = Pattern.compile("```(\\w*)\\n(.*?)```", Pattern.DOTALL);

    @TempDir
    Path folder;

    private static List<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.walk(Run.ROOT.resolve("docs"))) {
            return Stream.concat(
                            Stream.of(Run.ROOT.resolve("README.md")),
                            docs.filter(file -> file.toString().endsWith(".md")))
                    .sorted()
                    .toList();
        }
    }

    private static List<String> blocks(String language) throws IOException {
        List<String> blocks = new ArrayList<>();
        for (Path page : pages()) {
            FENCE.matcher(Files.readString(page))
                    .results()
                    .filter(found -> found.group(1).equals(language))
                    .forEach(found -> blocks.add(found.group(2)));
        }
        assertFalse(blocks.isEmpty());
        return blocks;
    }

    /** As a reader would, in a folder of its own: saving the files that it names, and running its commands in order. */
    private boolean follow(Path page) throws Exception {
        Path own = Files.createTempDirectory(folder, "page");
        Files.createSymbolicLink(own.resolve("qbd"), Run.ROOT.resolve("qbd"));
        Files.createSymbolicLink(own.resolve("examples"), Run.ROOT.resolve("examples"));
        String text = Files.readString(page);
        Matcher saved =
                Pattern.compile("Save this as `(.*)`:\\s*```\\w*\\n([^`]*)").matcher(text);
        while (saved.find()) {
            Files.writeString(own.resolve(saved.group(1)), saved.group(2));
        }
        String printed = "";
        for (Matcher block = FENCE.matcher(text); block.find(); ) {
            assertTrue(
                    block.group(1).matches("sh|text|console|json|qbd|prism|octave|java|matlab|python|c|r"),
                    page + " has a block that no test knows");
            if (block.group(1).equals("sh")) {
                Run run = Run.of(new ProcessBuilder("bash", "-ec", block.group(2)).directory(own.toFile()));
                assertTrue(run.status() == 0 && !run.err().contains("warning"), block.group(2) + run.err());
                printed = run.out();
            } else if (block.group(1).equals("text")) {
                for (String line : block.group(2).lines().toList()) {
                    assertTrue(
                            withFiveDigits(printed).contains(withFiveDigits(line + "\n")),
                            page + " shows " + line + ", but got\n" + printed);
                }
            }
        }
        return true;
    }

    /** Later digits, and errors near rounding, differ between processors. */
    private static String withFiveDigits(String text) {
        return text.replaceAll("\\de-1\\d", "")
                .replaceAll("(\\.\\d{5})\\d+", "$1")
                .replaceAll(" +", " ");
    }

    @Test
    void commandsRunAndPrintWhatIsShown() throws Exception {
        try (ExecutorService readers = Executors.newFixedThreadPool(2)) {
            for (Future<Boolean> each : readers.invokeAll(pages().stream()
                    .<Callable<Boolean>>map(page -> () -> follow(page))
                    .toList())) {
                assertTrue(each.get());
            }
        }
    }

    @Test
    void everyLinkLeadsSomewhereAndEveryFileHasOne() throws IOException {
        Set<Path> linked = new HashSet<>();
        for (Path page : pages()) {
            Matcher link = Pattern.compile("]\\(([^)#]*)#?([^)]*)\\)")
                    .matcher(FENCE.matcher(Files.readString(page)).replaceAll(""));
            while (link.find()) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertTrue(Files.exists(target), page + " links " + link.group());
                linked.add(target.toRealPath());
                String anchor = link.group(2);
                assertTrue(
                        anchor.isEmpty()
                                || Files.readAllLines(target).stream()
                                        .filter(line -> line.startsWith("#"))
                                        .anyMatch(line -> line.toLowerCase(Locale.ROOT)
                                                .replaceAll("[^\\p{L}\\d -]", "")
                                                .strip()
                                                .replace(' ', '-')
                                                .equals(anchor)),
                        page + " links " + link.group());
            }
        }
        try (Stream<Path> docs = Files.walk(Run.ROOT.resolve("docs").toRealPath())) {
            assertEquals(
                    List.of(),
                    docs.filter(file -> Files.isRegularFile(file) && !linked.contains(file))
                            .toList());
        }
    }

    @Test
    void everyCitationHasItsTitle() throws IOException {
        String listed = Files.readString(Run.ROOT.resolve("docs/background/bibliography.md"));
        for (Path page : pages()) {
            Pattern.compile("(\\p{Lu}\\p{L}+)(?:,\\s|\\s\\()((?:19|20)\\d\\d)[),;]")
                    .matcher(Files.readString(page))
                    .results()
                    .forEach(cited -> assertTrue(
                            listed.contains(cited.group(1) + " (" + cited.group(2) + "). *"),
                            page + " cites " + cited.group()));
        }
    }

    @ParameterizedTest
    @CsvSource({"json, json", "qbd, qbd", "prism, sm", "octave, m"})
    void modelsSolve(String language, String extension) throws IOException {
        for (String model : blocks(language)) {
            Run.inProcess(
                            "solve",
                            Files.writeString(folder.resolve("m." + extension), model)
                                    .toString())
                    .clean();
        }
    }

    /** Each line that prints ends with a comment that holds the number it should print. */
    @Test
    void javaExamplesPrintWhatTheySayFromTheModulePath() throws Exception {
        String code =
                blocks("java").stream().map(block -> "{\n" + block + "}\n").collect(Collectors.joining());
        Path source = Files.writeString(
                folder.resolve("Example.java"),
                "import module java.base;\nimport qbd.*;\nimport qbd.modeling.*;\nimport qbd.analysis.*;\nvoid main() {\n"
                        + code + "}\n");
        String printed = Run.of(new ProcessBuilder(
                                Path.of(System.getProperty("java.home"), "bin", "java")
                                        .toString(),
                                "--module-path",
                                Run.ROOT.resolve(".build/lib").toString(),
                                "--add-modules",
                                "qbd.analysis",
                                source.toString())
                        .directory(Run.ROOT.toFile()))
                .clean();
        assertPrints(code, "println.*// (\\S+)", printed);
    }

    @Test
    void octaveExamplesPrintWhatTheySay() throws Exception {
        String code = String.join("", blocks("matlab"));
        Run run = Run.of(new ProcessBuilder(
                "octave-cli",
                "--quiet",
                "--norc",
                "--no-history",
                "--path",
                Run.ROOT + "/clients/octave",
                "--eval",
                code));
        assertPrints(code, "fprintf.*% (\\S+)", run.out());
    }

    private static void assertPrints(String code, String marks, String printed) {
        double[] expected = Pattern.compile(marks)
                .matcher(code)
                .results()
                .mapToDouble(found -> Double.parseDouble(found.group(1)))
                .toArray();
        double[] actual = printed.lines().mapToDouble(Double::parseDouble).toArray();
        assertEquals(expected.length, actual.length);
        for (int i = 0; i < expected.length; i++) {
            assertEquals(1, actual[i] / expected[i], 1e-5, "print " + (i + 1) + " gave " + actual[i]);
        }
    }
}
