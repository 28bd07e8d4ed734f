package qbd.internal;

import java.util.List;
import java.util.Optional;

/** An optional service that knows how fast this machine is. */
@FunctionalInterface
public interface Planner {
    /** Those of the user's profile, if it was made with the Java kernels that have this description. */
    Optional<CostModel> costs(String javaKernels);

    /** Why it knows less than the user may think. */
    default List<String> warnings() {
        return List.of();
    }
}
