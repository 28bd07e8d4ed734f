package qbd.profiles;

import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import qbd.Backend;
import qbd.Method;
import qbd.Options;
import qbd.internal.Engines;
import qbd.internal.Planner;

/** Not for programs: the service that ranks backends and threads by the user's profile, which is read once. */
@SuppressWarnings("exports") // The service loader needs the class to be public.
public final class ProfilePlanner implements Planner {
    /** Up to this size, ranking anew would be a noticeable part of a solve. */
    private static final int REMEMBERED = 128;

    private final StoredProfile stored;
    private final Map<Question, List<Setting>> answers = new ConcurrentHashMap<>();

    private record Question(int blockSize, Method method, Backend backend, OptionalInt threads) {}

    public ProfilePlanner() {
        this(StoredProfile.load());
    }

    ProfilePlanner(StoredProfile stored) {
        this.stored = stored;
    }

    @Override
    public List<Setting> ranked(int blockSize, Options options) {
        if (stored.profile().isEmpty()) {
            return List.of();
        }
        return blockSize > REMEMBERED
                ? rank(blockSize, options)
                : answers.computeIfAbsent(
                        new Question(blockSize, options.method(), options.backend(), options.threads()),
                        _ -> rank(blockSize, options));
    }

    private List<Setting> rank(int blockSize, Options options) {
        Runtime runtime = Runtime.getRuntime();
        return stored.profile().filter(ProfilePlanner::hasTheSameJavaKernels).stream()
                .flatMap(profile ->
                        profile.ranked(blockSize, options, runtime.availableProcessors(), runtime.maxMemory()).stream())
                .map(rates -> new Setting(rates.backend(), rates.threads()))
                .toList();
    }

    /** A program that runs without the Vector API learns nothing from the command's rates with it. */
    private static boolean hasTheSameJavaKernels(Profile profile) {
        String here = Engines.installed().get(Backend.JAVA).provider().description();
        return profile.rates().stream().anyMatch(rates -> rates.description().equals(here));
    }

    @Override
    public List<String> warnings() {
        return stored.warnings();
    }
}
