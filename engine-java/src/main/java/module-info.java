import org.jspecify.annotations.NullMarked;

/** Every algorithm, written once against the kernels, and the pure-Java kernels. */
@NullMarked
@SuppressWarnings("module") // The modules named below are compiled after this one.
module qbd.engine {
    requires transitive qbd.api;
    requires arpack.combined.all;
    requires org.apache.commons.numbers.core;
    requires static jdk.incubator.vector;

    exports qbd.engine to
            qbd.openblas;
    exports qbd.engine.kernels to
            qbd.openblas;

    provides qbd.spi.Engine with
            qbd.engine.JavaEngine;
}
