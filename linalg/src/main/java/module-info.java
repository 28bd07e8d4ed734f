import org.jspecify.annotations.NullMarked;

/** Matrices that know their structure, and the pure-Java kernels. It knows nothing of levels and phases. */
@NullMarked
@SuppressWarnings({"module", "exports"}) // It is only for the modules named below, which are compiled after this one.
module qbd.linalg {
    requires transitive qbd.api;
    requires arpack.combined.all;
    requires org.apache.commons.numbers.core;
    requires static jdk.incubator.vector;

    exports qbd.linalg.kernels to
            qbd.engine,
            qbd.openblas;
    exports qbd.linalg.factor to
            qbd.engine;
    exports qbd.linalg.sparse to
            qbd.engine;
    exports qbd.linalg.rows to
            qbd.engine;
    exports qbd.linalg.block to
            qbd.engine;
    exports qbd.linalg.equations to
            qbd.engine;

    provides qbd.spi.Provider with
            qbd.linalg.kernels.JavaProvider;
}
