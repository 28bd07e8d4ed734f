package qbd.profiles;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import qbd.Backend;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Solver;
import qbd.internal.Engines;
import qbd.internal.Kernel;
import qbd.internal.Speed;

class ProfileTest {
    @TempDir
    Path folder;

    private Path stored(Profile profile) throws IOException {
        return Files.writeString(
                folder.resolve("profile.json"),
                profile.toJson().replaceAll("\\s*\\n\\s*| (?=[:\\]])|(?<=[\\[,:]) (?=[-\\d\\[{\"])", ""));
    }

    /** Every call takes this long for each of its n³ multiply-adds, and this long to start. */
    private static Rates rates(Backend backend, int threads, double each, double start) {
        return rates(backend, threads, each, start, 0.02);
    }

    private static Rates rates(Backend backend, int threads, double each, double start, double spread) {
        Map<Kernel, NavigableMap<Integer, Double>> times = new EnumMap<>(Kernel.class);
        for (Kernel kernel : Kernel.values()) {
            NavigableMap<Integer, Double> seconds = new TreeMap<>();
            IntStream.of(4, 16, 64, 256, 1024).forEach(n -> seconds.put(n, start + each * Math.pow(n, kernel.power())));
            times.put(kernel, seconds);
        }
        return new Rates(
                new Speed(backend, Engines.installed().get(backend).provider().description(), threads, spread, times));
    }

    private static Profile here(Rates... rates) {
        return new Profile(Machine.here(), "2026-01-01", 0, List.of(rates));
    }

    private static Engines.Choice choose(Profile profile, Options options, int size) {
        Engines engines = new Engines(new ProfilePlanner(new StoredProfile(Optional.of(profile), List.of())));

        return engines.choose(options, size);
    }

    @Test
    void aCurveIsExactOnAPowerLaw() {
        Speed speed = rates(Backend.JAVA, 1, 1e-10, 0).speed;
        assertEquals(1e-4, speed.seconds(Kernel.PRODUCT, 100), 1e-18);
        assertEquals(0.8, speed.seconds(Kernel.PRODUCT, 2000), 1e-14);
    }

    @Test
    void aCalibrationIsStoredWhole() throws IOException {
        List<Long> heard = new ArrayList<>();
        Profile profile = Profile.calibrate(
                Solver.best().with(Options.defaults().withProgress((_, done, _) -> heard.add(done))), 1);
        assertEquals(Optional.of(profile), StoredProfile.load(stored(profile)).profile());
        assertEquals(
                Set.of(Backend.JAVA, Backend.NATIVE),
                profile.rates().stream().map(Rates::backend).collect(Collectors.toSet()));
        assertTrue(profile.rates().stream()
                .anyMatch(rates -> rates.threads() == Runtime.getRuntime().availableProcessors()));
        assertFalse(heard.isEmpty());
    }

    @Test
    void autoFollowsTheProfileWithinWhatWasAsked() {
        Profile profile = here(
                rates(Backend.JAVA, 1, 1e-10, 0),
                rates(Backend.NATIVE, 1, 1e-11, 1e-3),
                rates(Backend.NATIVE, 4096, 1e-13, 0));
        Options any = Options.defaults();
        // The two meet at n = 223, and no machine has the threads of the third.
        assertEquals(Backend.JAVA, choose(profile, any, 150).engine().backend());
        assertEquals(Backend.NATIVE, choose(profile, any, 400).engine().backend());
        assertEquals(
                OptionalInt.of(1), choose(profile, any, 400).engine().options().threads());
        assertEquals(
                Backend.JAVA,
                choose(profile, any.withBackend(Backend.JAVA), 300).engine().backend());
        assertEquals(
                OptionalInt.of(3),
                choose(profile, any.withThreads(3), 300).engine().options().threads());
    }

    @Test
    void aFasterJavaYieldsWhenTheHeapIsShort() {
        Profile profile = here(rates(Backend.JAVA, 1, 1e-11, 0), rates(Backend.NATIVE, 1, 1e-10, 0));
        assertEquals(
                Backend.JAVA,
                profile.costs()
                        .ranked(1000, Options.defaults(), 1, 1L << 32)
                        .getFirst()
                        .backend());
        assertEquals(
                Backend.NATIVE,
                profile.costs()
                        .ranked(1000, Options.defaults(), 1, 1L << 27)
                        .getFirst()
                        .backend());
    }

    @Test
    void aProfileOfAnotherMachineIsSetAside() throws IOException {
        Machine here = Machine.here();
        List<Rates> rates = List.of(rates(Backend.JAVA, 1, 1e-10, 0));
        StoredProfile foreign = StoredProfile.load(
                stored(new Profile(new Machine("Z80", here.system(), here.cores(), 1, 1), "", 0, rates)));
        assertTrue(foreign.profile().isEmpty() && foreign.warnings().getFirst().contains("another machine (Z80"));
        Machine outsideTheContainer = new Machine(here.processor(), here.system(), 2 * here.cores(), 1, 1);
        assertEquals(
                here.memoryBytes(),
                StoredProfile.load(stored(new Profile(outsideTheContainer, "", 0, rates)))
                        .orBuiltIn(Solver.best())
                        .machine()
                        .memoryBytes());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "version":2|"version":3|newer qbd
            qbd-profile|other|not a qbd profile
            "threads":1|"threads":0|threads is 0
            "threads":1|"threads":2|one thread
            "lu":|"ul":|lu is missing
            [4,|[4.5,|whole number
            [4,|[4,-|not a positive number
            [4,|[|pairs
            "java"|"gpu"|no backend gpu
            }]}|}|damaged
            """)
    void aDamagedProfileIsSetAside(String good, String bad, String says) throws IOException {
        Path file = stored(here(rates(Backend.JAVA, 1, 1e-10, 0)));
        StoredProfile damaged = StoredProfile.load(
                Files.writeString(file, Files.readString(file).replace(good, bad)));
        assertTrue(
                damaged.profile().isEmpty() && damaged.warnings().getFirst().contains(says),
                damaged.warnings().toString());
    }

    @Test
    void eachSystemHasItsUsualPlace() {
        assertEquals(Optional.of(Path.of("/h/.config/qbd/profile.json")), StoredProfile.place(Map.of(), "Linux", "/h"));
        assertEquals(
                Optional.of(Path.of("/x/qbd/profile.json")),
                StoredProfile.place(Map.of("XDG_CONFIG_HOME", "/x"), "Linux", "/h"));
        assertEquals(
                Optional.of(Path.of("/h/Library/Application Support/qbd/profile.json")),
                StoredProfile.place(Map.of(), "Mac OS X", "/h"));
        assertEquals(
                Optional.of(Path.of("/a/qbd/profile.json")),
                StoredProfile.place(Map.of("APPDATA", "/a"), "Windows 11", "/h"));
    }

    @Test
    void theLargestBlockJustFitsTheLimit() {
        Options options = Options.defaults().withBackend(Backend.JAVA).withMaxMemory(2_000_000);
        Prediction chosen = Plan.of(
                        10,
                        0.5,
                        OptionalLong.empty(),
                        Shapes.example(),
                        Solver.best().with(options))
                .chosen();
        Solver solver = Solver.best().with(options);
        assertEquals(
                0.5,
                solver.stationary(Shapes.qbd(chosen.largestBlock() * 95 / 100, 0.5, 1)
                                .build())
                        .report()
                        .load()
                        .orElseThrow(),
                0.01);
        assertThrows(
                NotSolvedException.class,
                () -> solver.stationary(
                        Shapes.qbd(chosen.largestBlock() * 105 / 100, 0.5, 1).build()));
    }

    @Test
    void aSmallerMachineFitsSmallerBlocks() {

        Profile container = new Profile(
                new Machine("", "", 1, 1_000_000_000, 750_000_000),
                "",
                0,
                Shapes.example().rates());
        Prediction chosen = Plan.of(4000, 0.9, OptionalLong.empty(), container, Solver.best())
                .chosen();
        assertTrue(!chosen.fits()
                && chosen.rates().threads() == 1
                && chosen.rates().backend() == Backend.NATIVE);
        // The solve takes 11 blocks and the model 6.
        assertEquals(Math.sqrt(0.95e9 / 8 / 17), chosen.largestBlock(), 1);
    }

    @Test
    void aProfileOfVersionOneOpensWithAllItsTimes() {
        Profile old = Profile.read(Path.of(System.getProperty("qbd.root"), "tests/releases/profile-9d7ec44.json"));
        Speed first = old.rates().getFirst().speed;
        assertEquals(1.284e-07, first.seconds(Kernel.PRODUCT, 4));
        assertEquals(Set.of(Kernel.values()), first.times().keySet());
    }

    @Test
    void missingKernelsAreAsMuchSlowerAsThoseOfTheirKind() {
        Speed quick = rates(Backend.JAVA, 1, 1e-10, 0).speed;
        Speed measured = new Speed(
                Backend.JAVA,
                "",
                1,
                0,
                Map.of(
                        Kernel.PRODUCT,
                        new TreeMap<>(Map.of(100, 3e-4)),
                        Kernel.PASS,
                        new TreeMap<>(Map.of(100, 2e-6))));
        Speed whole = measured.completedFrom(quick);
        assertEquals(3e-4, whole.seconds(Kernel.LU, 100), 1e-16);
        assertEquals(2e-8, whole.seconds(Kernel.SPARSE_PRODUCT, 100), 1e-20);
    }

    @Test
    void aBusyMachineDoesNotReplaceAGoodProfile() throws IOException {
        Profile noisy = here(rates(Backend.JAVA, 1, 1e-10, 0, 0.3));
        Profile good = here(rates(Backend.JAVA, 1, 1e-10, 0));
        Path file = stored(good);
        assertEquals(Optional.of("the machine was busy"), StoredProfile.objection(noisy, file));
        assertTrue(StoredProfile.objection(new Profile(good.machine(), "", 0.5, good.rates()), file)
                .isPresent());
        assertEquals(
                Optional.of("the machine ran at 10% of its earlier speed"),
                StoredProfile.objection(here(rates(Backend.JAVA, 1, 1e-9, 0)), file));
        assertEquals(Optional.empty(), StoredProfile.objection(here(rates(Backend.JAVA, 1, 1.1e-10, 0)), file));
        assertEquals(Optional.empty(), StoredProfile.objection(good, stored(noisy)));
    }

    @Test
    void aNoisyProfileWidensTheRange() {
        List<Prediction.Range> ranges = List.of(0.0, 0.4).stream()
                .map(spread -> Plan.of(
                                500,
                                0.5,
                                OptionalLong.empty(),
                                here(rates(Backend.JAVA, 1, 1e-10, 0, spread)),
                                Solver.best())
                        .of(Method.SPECTRAL_EXPANSION)
                        .getFirst()
                        .warmSeconds())
                .toList();
        assertEquals(ranges.getFirst().likely(), ranges.getLast().likely());
        assertTrue(ranges.getLast().most() > Math.exp(0.4) * ranges.getLast().likely()
                && ranges.getFirst().most() < Math.exp(0.3) * ranges.getFirst().likely());
    }

    @Test
    void aProfileFromOtherKernelsIsNotBelieved() {
        Speed own = rates(Backend.NATIVE, 1, 1e-10, 0).speed;
        Profile pinned = here(new Rates(new Speed(Backend.NATIVE, "OpenBLAS Prescott", 1, 0, own.times())));
        StoredProfile stored = new StoredProfile(Optional.of(pinned), List.of());
        assertTrue(stored.warnings(Solver.best()).getFirst().contains("made with OpenBLAS Prescott"));
        assertEquals("", stored.orBuiltIn(Solver.best()).date());
    }

    @Test
    void onlyADifferenceBeyondTheSpreadCounts() {
        Figure base = new Figure("x", Figure.Unit.SECONDS, 1, 0.1);
        Figure slower = new Figure("x", Figure.Unit.SECONDS, 1.25, 0.1);
        assertEquals(0.8, slower.speedUpOver(base));
        assertFalse(slower.differsFrom(base));
        assertTrue(new Figure("x", Figure.Unit.SECONDS, 1.4, 0.1).differsFrom(base));
    }
}
