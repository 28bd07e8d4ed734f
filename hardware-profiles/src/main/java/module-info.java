import org.jspecify.annotations.NullMarked;

/** Cost models, their calibration on a machine, and the planner that {@code auto} asks. */
@NullMarked
module qbd.profiles {
    requires transitive qbd.api;
    requires com.fasterxml.jackson.core;
    requires com.fasterxml.jackson.jr.ob;
    requires jdk.management;

    exports qbd.profiles;

    provides qbd.internal.Planner with
            qbd.profiles.ProfilePlanner;
}
