import org.jspecify.annotations.NullMarked;

/** The kernels on OpenBLAS, through the foreign function interface. */
@NullMarked
module qbd.openblas {
    requires qbd.engine;
    requires jdk.management;

    provides qbd.spi.Engine with
            qbd.openblas.NativeEngine;
}
