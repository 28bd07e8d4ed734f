import org.jspecify.annotations.NullMarked;

/** Files in, models out. */
@NullMarked
module qbd.modeling {
    requires transitive qbd.api;
    requires com.fasterxml.jackson.core;

    exports qbd.modeling;
}
