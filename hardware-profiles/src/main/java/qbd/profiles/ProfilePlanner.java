package qbd.profiles;

import java.util.List;
import java.util.Optional;
import qbd.internal.CostModel;
import qbd.internal.Planner;

/** Not for programs: the service that gives the engine the user's profile. */
@SuppressWarnings("exports") // The service loader needs the class to be public.
public final class ProfilePlanner implements Planner {
    private final StoredProfile stored;

    public ProfilePlanner() {
        this(StoredProfile.load());
    }

    ProfilePlanner(StoredProfile stored) {
        this.stored = stored;
    }

    /** A program that runs without the Vector API learns nothing from the command's rates with it. */
    @Override
    public Optional<CostModel> costs(String javaKernels) {
        return stored.profile()
                .filter(profile -> profile.rates().stream()
                        .anyMatch(rates -> rates.description().equals(javaKernels)))
                .map(Profile::costs);
    }

    @Override
    public List<String> warnings() {
        return stored.warnings();
    }
}
