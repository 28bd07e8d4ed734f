package qbd.profiles;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import qbd.Backend;
import qbd.InvalidInputException;
import qbd.Solver;
import qbd.internal.OutputFile;

/**
 * The user's profile, if there is one that holds on this machine.
 *
 * @param warnings why one that is there was set aside
 */
public record StoredProfile(Optional<Profile> profile, List<String> warnings) {
    /** A machine that seems slower than this share of itself is probably shared with one that it cannot see. */
    private static final double SLOWED = 0.7;

    /** {@return where it is kept; nowhere if {@code QBD_PROFILE} is {@code none}} */
    public static Optional<Path> place() {
        return place(System.getenv(), System.getProperty("os.name"), System.getProperty("user.home"));
    }

    static Optional<Path> place(Map<String, String> environment, String system, String userHome) {
        String named = environment.getOrDefault("QBD_PROFILE", "");
        if (!named.isEmpty()) {
            return named.equals("none") ? Optional.empty() : Optional.of(Path.of(named));
        }
        String folder = environment.getOrDefault(system.startsWith("Windows") ? "APPDATA" : "XDG_CONFIG_HOME", "");
        Path home = Path.of(environment.getOrDefault("HOME", userHome));
        Path usual = home.resolve(system.startsWith("Mac") ? "Library/Application Support" : ".config");
        return Optional.of(
                (folder.isEmpty() ? usual : Path.of(folder)).resolve("qbd").resolve("profile.json"));
    }

    /**
     * {@return it within the limits that this process has now} If there is none, or the solver's backend runs on other
     * kernels than it did, that is the built-in profile, scaled by a second of measuring.
     */
    public Profile orBuiltIn(Solver solver) {
        Backend asked = solver.options().backend();
        return profile.filter(each ->
                        each.rates().stream().anyMatch(rates -> asked == Backend.AUTO || rates.backend() == asked))
                .filter(each -> otherKernels(each, solver).isEmpty())
                .map(each -> each.on(Machine.here()))
                .orElseGet(() -> Calibration.scaledBuiltIn(solver));
    }

    /** {@return its warnings, and one if {@link #orBuiltIn} sets it aside because of its kernels} */
    public List<String> warnings(Solver solver) {
        return Stream.concat(warnings.stream(), profile.flatMap(each -> otherKernels(each, solver)).stream())
                .toList();
    }

    private static Optional<String> otherKernels(Profile profile, Solver solver) {
        return profile.rates().stream()
                .filter(rates -> solver.engines().obstacle(rates.backend()).isEmpty())
                .flatMap(rates -> Stream.of(
                                solver.engines().get(rates.backend()).provider().description())
                        .filter(now -> !now.equals(rates.description()))
                        .map(now -> "the profile was made with " + rates.description() + ", but this runs with " + now
                                + ". It is set aside; see whether OPENBLAS_CORETYPE is set, or run 'qbd calibrate'"))
                .findFirst();
    }

    /** {@return why a new profile should not replace that in this file: it is noisy or far slower, and the old one is not} */
    public static Optional<String> objection(Profile fresh, Path file) {
        return load(file)
                .profile()
                .filter(old -> !old.isNoisy() || old.spread() < fresh.spread())
                .flatMap(old -> {
                    double share = peak(fresh) / peak(old);
                    if (fresh.isNoisy()) {
                        return Optional.of("the machine was busy");
                    }
                    return Optional.of("the machine ran at " + Math.round(100 * share) + "% of its earlier speed")
                            .filter(_ -> share < SLOWED);
                });
    }

    private static double peak(Profile profile) {
        return profile.rates().stream().mapToDouble(Rates::peak).max().orElseThrow();
    }

    /**
     * Writes a profile. Only an older one of this machine is replaced without a copy.
     *
     * @return where the file's earlier content is kept, if it is
     * @throws InvalidInputException if the file cannot be written
     */
    public static Optional<Path> store(Profile profile, Path file) {
        Optional<Path> copy = Stream.iterate(1, n -> n + 1)
                .map(n -> file.resolveSibling(file.getFileName() + ".aside-" + n))
                .filter(each -> !Files.exists(each))
                .findFirst()
                .filter(_ -> Files.isRegularFile(file) && load(file).profile().isEmpty());
        copy.ifPresent(aside -> OutputFile.checked(aside, List.of()).write(out -> Files.copy(file, out)));
        OutputFile.checked(file, List.of()).print(out -> out.write(profile.toJson()));
        return copy;
    }

    /** {@return what is in the usual place} */
    public static StoredProfile load() {
        return place().map(StoredProfile::load).orElse(new StoredProfile(Optional.empty(), List.of()));
    }

    static StoredProfile load(Path file) {
        if (!Files.exists(file)) {
            return new StoredProfile(Optional.empty(), List.of());
        }
        try {
            Profile profile = ProfileFormat.read(file);
            return profile.machine().isHere()
                    ? new StoredProfile(Optional.of(profile), List.of())
                    : setAside("the profile " + file + " is of another machine (" + profile.machine() + ")");
        } catch (InvalidInputException e) {
            return setAside(String.valueOf(e.getMessage()));
        }
    }

    private static StoredProfile setAside(String why) {
        return new StoredProfile(Optional.empty(), List.of(why + ". It is set aside; 'qbd calibrate' makes a new one"));
    }
}
