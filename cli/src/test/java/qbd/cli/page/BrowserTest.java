package qbd.cli.page;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;
import qbd.modeling.recipes.Recipe;

/** The page in Chromium, served by {@code ./qbd serve}. Screenshots go to {@code target/screenshots}. */
class BrowserTest {
    private static final Path ROOT = Path.of(System.getProperty("qbd.root"));

    @TempDir
    static Path downloads;

    private static Process server;
    private static String address;
    private static ChromeDriver browser;

    private static File onPath(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                .map(folder -> new File(folder, program))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(program + " is not on the PATH"));
    }

    @BeforeAll
    static void start() throws IOException {
        server = new ProcessBuilder(ROOT.resolve("qbd").toString(), "serve", "--no-browser")
                .redirectErrorStream(true)
                .start();
        address = Pattern.compile("http\\S+")
                .matcher(server.inputReader().readLine())
                .results()
                .findFirst()
                .orElseThrow()
                .group();
        ChromeOptions options = new ChromeOptions();
        options.setBinary(onPath("chromium"))
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--no-proxy-server",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--force-prefers-reduced-motion",
                        "--disable-dev-shm-usage",
                        "--window-size=1440,1080",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setExperimentalOption("prefs", Map.of("download.default_directory", downloads.toString()));
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(onPath("chromedriver"))
                        .build(),
                options);
        browser.manage().timeouts().scriptTimeout(Duration.ofMinutes(2));
    }

    @AfterAll
    static void stop() {
        server.destroy();
        browser.quit();
    }

    @BeforeEach
    void open() {
        browser.get(address);
        settle();
    }

    private static void forget() {
        browser.executeScript("sessionStorage.clear(); localStorage.clear()");
    }

    @AfterEach
    void nothingWentWrongInTheBrowser() {
        assertEquals(List.of(), browser.manage().logs().get(LogType.BROWSER).getAll());
        forget();
    }

    private static WebElement find(String selector) {
        return browser.findElement(By.cssSelector(selector));
    }

    private static void await(BooleanSupplier condition) {
        for (int tries = 0; !condition.getAsBoolean(); tries++) {
            assertTrue(tries < 6_000, "the page did not get there");
            LockSupport.parkNanos(20_000_000);
        }
    }

    private static void settle() {
        browser.executeAsyncScript("""
                const done = arguments[0];
                const look = () => document.body.getAttribute('aria-busy') === 'false' ? done() : setTimeout(look, 10);
                look();""");
    }

    private static void click(String tag, String text) {
        browser.findElement(By.xpath("//" + tag + "[starts-with(., \"" + text + "\")]"))
                .click();
        settle();
    }

    private static void type(String selector, CharSequence... keys) {
        find(selector).sendKeys(Keys.chord(Keys.CONTROL, "a"));
        find(selector).sendKeys(keys.length == 0 ? new CharSequence[] {Keys.DELETE} : keys);
    }

    /** As pasting does, which is quicker than typing. */
    private static void enter(String id, String text) {
        browser.executeScript(
                "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input', {bubbles: true}))",
                find("#" + id),
                text);
        browser.executeScript("document.getElementById('task').requestSubmit()");
        settle();
    }

    private static String value(String id) {
        return find("#" + id).getDomProperty("value");
    }

    private static String message(String id) {
        return find("#" + id + "-message").getText();
    }

    private static void assertRefused(String id, String says) {
        assertTrue(
                message(id).contains(says) && !message(id).contains("--"),
                find("body").getText());
        assertFalse(find("#result").isDisplayed());
        assertEquals(
                1,
                browser.findElements(By.cssSelector(".message:not([hidden])")).size());
    }

    private static void choose(String id, Path file) {
        find("#" + id + "-file").sendKeys(file.toAbsolutePath().normalize().toString());
        await(() -> value(id + "-file").isEmpty());
        LockSupport.parkNanos(100_000_000);
        settle();
    }

    private static String shown(String label) {
        return browser.findElement(By.xpath("//*[@id='result']//tr[*[1]='" + label + "']/*[2]"))
                .getText();
    }

    private static void screenshot(String name) throws IOException {
        Files.write(
                Files.createDirectories(ROOT.resolve("cli/target/screenshots")).resolve(name + ".png"),
                browser.getScreenshotAs(OutputType.BYTES));
    }

    private static String download(String kind) throws IOException {
        Path file = downloads.resolve(kind.equals("figures") ? "figures.csv" : "result." + kind);
        find("#save-" + kind).click();
        await(() -> file.toFile().length() > 0);
        String text = Files.readString(file);
        Files.delete(file);
        return text;
    }

    @Test
    void resultsFollowASliderAndTheCommandGivesTheSame() throws Exception {
        click("option", "Processors");
        screenshot("solve");
        assertEquals("0.9", shown("Load"));
        String chart = find("#chart").getDomAttribute("src");
        find("input[type=range][name=sigma]").sendKeys(Keys.LEFT, Keys.LEFT);
        settle();
        assertEquals("0.87", shown("Load"));
        assertNotEquals(chart, find("#chart").getDomAttribute("src"));
        Process same = new ProcessBuilder("bash", "-c", "./" + find("#command").getText() + " --format csv")
                .directory(ROOT.toFile())
                .start();
        assertEquals(new String(same.getInputStream().readAllBytes(), StandardCharsets.UTF_8), download("csv"));
        assertTrue(download("figures").contains("\"allDown\",0.045"));
        assertTrue(download("svg").contains("Distribution of the level"));
        type("#constant-sigma", "7", Keys.ENTER);
        settle();
        assertRefused("run", "load is 1.05");
    }

    @Test
    void everyTabGivesATableAndAChart() throws IOException {
        click("option", "Coxian");
        for (String tab : List.of(
                "Check",
                "Passage",
                "Sensitivity",
                "Perturb",
                "Sweep",
                "Simulate",
                "Transient",
                "Schedule",
                "Compare")) {
            click("nav/button", tab);
            await(() -> !find("#chart").getDomProperty("naturalWidth").equals("0"));
            screenshot(tab.toLowerCase(Locale.ROOT));
            assertEquals(List.of(), browser.findElements(By.cssSelector(".message:not([hidden])")), tab);
            assertTrue(
                    find("#outline table.table").isDisplayed() && find("#chart").isDisplayed(), tab);
        }
    }

    @Test
    void aQueueComesFromTheForm() throws IOException {
        type("#arrival", "0.8");
        type("#service", "1");
        type("#within", "1");
        type("#servers", "1");
        settle();
        assertEquals("4", shown("Mean level"));
        type("#places", "1");
        settle();
        assertEquals("0.444444444444", shown("Loss"));
        type("#servers", "2");
        type("#places", "30");
        find("#service-kind option[value=H]").click();
        settle();
        assertTrue(find("#command").getText().contains("M/H/2/30"));
        screenshot("queue");
    }

    @Test
    void aFaultShowsAtItsLineAndTextStaysText() throws IOException {
        click("option", "Processors");
        type("#text", "CONST a = 1\nTRANSITION (UP, 1) RATE aa # <b>bold</b>");
        settle();
        screenshot("fault");
        assertTrue(find("#lines .wrong").getDomProperty("textContent").endsWith("<b>bold</b>"));
        assertTrue(message("text").startsWith("Line 2: "));
        type("#text", "TRANSITION (UP, 1) RATE 1\nTRANSITION (DOWN, 1) FOR L > 0 RATE 2");
        type("#task-measure", "<b>it</b>=L", Keys.ENTER);
        settle();
        assertEquals("1", shown("<b>it</b>"));
        assertEquals(List.of(), browser.findElements(By.tagName("b")));
    }

    @Test
    void longWorkShowsProgressAndCanBeCancelled() throws IOException {
        click("option", "Coxian");
        click("nav/button", "Simulate");
        // More often than the server has places for jobs, so each must really have ended.
        for (int round = 0; round < 5; round++) {
            type("#task-time", "1e15", Keys.ENTER);
            await(() -> find("#status").getText().startsWith("batches: 0 of 40"));
            screenshot("progress");
            click("button", "Cancel");
            assertEquals("Cancelled", find("#status").getText());
            assertFalse(find("#result").isDisplayed());
        }
    }

    @Test
    void aSweepOfTheServersIsTheOneThatWasTyped() throws IOException {

        click("button", "Sweep");
        type("#task-vary", "servers=18:1:20", Keys.ENTER);
        settle();
        assertEquals(
                List.of("servers", "18.0", "19.0", "20.0"),
                download("csv").lines().map(line -> line.split(",", -1)[0]).toList());
    }

    @Test
    void aCallCentreIsStaffedFromItsLog() throws IOException {
        screenshot("opening");
        // Erlang's formula for 15 erlangs and 18 servers.
        assertEquals("74.11% are served within 20 s", shown("Service level"));
        for (String side : List.of("arrival", "service")) {
            choose(side, ROOT.resolve("examples/calls.csv"));
            assertEquals("@calls.csv", value(side));
        }
        screenshot("log");
        assertTrue(shown("Service fit").contains("900 durations"));
        click("nav/button", "Staff");
        screenshot("staff");
        assertEquals("servers = 18", shown("Met at"));
        for (String tab : List.of("Sweep", "Transient")) {
            click("nav/button", tab);
            screenshot("queue-" + tab.toLowerCase(Locale.ROOT));
            assertTrue(find("#chart").isDisplayed(), tab);
        }
        type("#service", "@" + ROOT.resolve("examples/calls.csv"));
        settle();
        assertRefused("service", "Choose this log");
    }

    @Test
    void workOutlastsAReloadAndOtherModels() throws IOException {
        enter("servers", "21");
        click("button", "New model");
        enter("text", "CONST a = 1\nTRANSITION (UP, 1) RATE a\nTRANSITION (DOWN, 1) FOR L > 0 RATE 4");
        enter("constant-a", "3");
        browser.get("about:blank");
        browser.navigate().back();
        browser.navigate().refresh();
        settle();
        assertEquals("3", shown("Mean level"));
        choose("model", Files.writeString(downloads.resolve("pair.csv"), "[0.9 0.1; 0.5 0.5]"));
        assertTrue(shown("1").startsWith("0.83333"));
        click("option", "model.qbd");
        click("button", "Save");
        await(() -> downloads.resolve("model.qbd").toFile().length() > 0);
        assertEquals(value("text"), Files.readString(downloads.resolve("model.qbd")));
        click("option", "A queue");
        assertEquals("21", value("servers"));
    }

    @Test
    void slidersFieldsAndTextAgree() {
        enter("service", "10min");
        enter("servers", "60");
        for (String letter : List.of("G", "M")) {
            find("#service-kind option[value=" + letter + "]").click();
            settle();
            assertEquals(letter.equals("G") ? "mean=10min,sd=10min" : "10min", value("service"));
        }
        find("input[type=range][name=arrival]").sendKeys(Keys.LEFT);
        settle();
        assertEquals("290/h", value("arrival"));

        click("option", "Processors");
        enter("constant-sigma", "3");
        enter("text", value("text") + "# a remark");
        assertEquals("0.45", shown("Load"));
        enter("text", value("text").replace("sigma = 6", "sigma = 2"));
        assertEquals("0.3", shown("Load"));
    }

    @Test
    void eachFaultStandsAtItsFieldInPlaceOfTheResult() {
        for (List<String> each : List.of(
                List.of("arrival", "banana", "Give a rate"),
                List.of("arrival", "300", "unit"),
                List.of("servers", "2.5", "whole number"),
                List.of("servers", "", "whole number"),
                List.of("servers", "10", "at least 16 servers"),
                List.of("within", "20", "needs one too"),
                List.of("patience", "0s", "above 0"),
                List.of("patience", "gamma(mean=1min)", "mean"),
                List.of("task-tail", "x", "no whole number"))) {
            String before = value(each.getFirst());
            enter(each.getFirst(), each.get(1));
            assertRefused(each.getFirst(), each.getLast());
            enter(each.getFirst(), before);
        }
        assertTrue(find("#result").isDisplayed());
        click("option", "Processors");
        int place = find("#constant-sigma").getLocation().getY();
        enter("constant-sigma", "abc");
        assertRefused("constant-sigma", "Give a number");
        assertEquals(place, find("#constant-sigma").getLocation().getY());
        assertEquals(List.of(), browser.findElements(By.cssSelector("#lines .wrong")));
    }

    @Test
    void aServedFileIsShownAsItWasSolved() throws IOException {
        String text = "CONST a = 1\nTRANSITION (UP, 1) RATE a\nTRANSITION (DOWN, 1) FOR L > 0 RATE ";
        Path file = Files.writeString(downloads.resolve("served.qbd"), text + "4");
        Recipe recipe = Recipe.of(file.toString(), "", "").with(Map.of("a", "2"));
        try (PageServer own = new PageServer(0, Optional.of(recipe), 60)) {
            browser.get(own.address());
            settle();
            Files.writeString(file, text + "8");
            click("button", "Run");
            assertEquals(List.of("0.25", text + "8"), List.of(shown("Load"), value("text")));
            enter("text", text + "8 # mine");
            assertEquals("0.25", shown("Load"));
        }
    }

    @Test
    void logsAreReadAnewAndKeptApart() throws IOException {
        Path gaps = Files.createDirectories(downloads.resolve("gaps")).resolve("log.csv");
        Path services = downloads.resolve("log.csv");
        choose("arrival", Files.writeString(gaps, "gap seconds\n" + "20\n".repeat(40)));
        for (int seconds : List.of(90, 180)) {
            choose("service", Files.writeString(services, "duration seconds\n" + (seconds + "\n").repeat(40)));
            assertTrue(shown("Utilisation").startsWith(seconds == 90 ? "25%" : "50%"), shown("Utilisation"));
        }
    }

    @Test
    void staffNeedsNoServersAndHandsItsAnswerToTheForm() throws IOException {
        enter("servers", "");
        click("nav/button", "Staff");
        enter("task-seek", "80");
        assertEquals(List.of("servers = 19", "19"), List.of(shown("Met at"), value("servers")));
        enter("patience", "2min");
        assertTrue(find("#outline").getText().matches("(?s).*meanWait \\(s\\).*abandonment.*"));
        click("nav/button", "Staff a day");
        screenshot("day");
        assertTrue(download("csv").startsWith("start,end,calls,aht,servers,serviceLevel:20,"));
        click("summary", "A finite");
        enter("patience", "");
        enter("classes", "gold:60/h:3min\nbulk:240/h:3min");
        click("nav/button", "Staff");
        // In their order of arrival the classes wait as one.
        assertEquals("servers = 19", shown("Met at"));
        assertTrue(find("#outline").getText().contains("gold.serviceLevel:20s"));
    }

    @Test
    void anOpenConstantIsAskedForAndPrismIsRecognised() throws IOException {
        click("option", "Coxian");
        enter("text", Files.readString(ROOT.resolve("examples/machine.sm")));
        assertEquals("sm", value("language"));
        click("nav/button", "Check");
        choose("task-property", ROOT.resolve("examples/machine.props"));
        assertRefused("constant-T", "Give T a value");
        enter("constant-T", "0");
        assertEquals("0", shown("fails: P=? [ F<=T \"failed\" ]"));
        enter("text", "ctmc\nconst double r;\nmodule m\nx : [0..1];\n[] true -> (x=0 ? r : 1) : (x'=1-x);\nendmodule");
        click("nav/button", "Solve");
        enter("constant-r", "3");
        assertEquals("0.75", shown("Mean level"));
    }

    @Test
    void oneMatrixShowsItsStates() {
        click("option", "The weather");
        assertFalse(find("#tabs").getText().contains("Sweep"));
        click("nav/button", "Transient");
        assertEquals(List.of("P(sun)", "0.7"), List.of(shown("time"), shown("1")));
        click("nav/button", "Simulate");
        assertEquals(21.0 / 46, Double.parseDouble(shown("sun")), 0.02);
        click("nav/button", "Passage");
        assertEquals(30.0 / 7, Double.parseDouble(shown("rain")), 1e-9);
    }

    @Test
    void nothingIsCutOffOnADesktopOrOverflowsOnAPhone() throws IOException {
        click("option", "Processors");
        String cut =
                "return [...document.querySelectorAll(arguments[0])].some((each) => each.scrollWidth > each.clientWidth)";
        try {
            for (int width : List.of(1280, 375)) {
                browser.executeCdpCommand(
                        "Emulation.setDeviceMetricsOverride",
                        Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", false));
                click("nav/button", width > 600 ? "Compare" : "Solve");
                screenshot("width-" + width);
                assertEquals(
                        false,
                        browser.executeScript(
                                cut, width > 600 ? "html, .editor, #text, #outline div" : "html, .editor"));
                assertTrue(find("#command").getSize().getWidth() > 300);
            }
        } finally {
            browser.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        }
    }
}
