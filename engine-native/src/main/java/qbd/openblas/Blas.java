package qbd.openblas;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;
import qbd.engine.kernels.Dense;

/** The calls into OpenBLAS. CBLAS and LAPACKE, column-major, spare Fortran's hidden string lengths. */
final class Blas {
    static final int COLUMN_MAJOR = 102;
    private static final int NO_TRANSPOSE = 111;
    private static final int UPPER = 121;
    private static final int LOWER = 122;
    private static final int NON_UNIT = 131;
    private static final int UNIT = 132;
    private static final int LEFT = 141;
    private static final int RIGHT = 142;

    private static final MethodHandle CONFIG = function("openblas_get_config", FunctionDescriptor.of(ADDRESS));
    private static final MethodHandle SET_THREADS =
            function("openblas_set_num_threads", FunctionDescriptor.ofVoid(JAVA_INT));
    private static final MethodHandle GEMM =
            function("cblas_dgemm", FunctionDescriptor.ofVoid(layouts("iiiiiidpipidpi")));
    private static final MethodHandle TRSM =
            function("cblas_dtrsm", FunctionDescriptor.ofVoid(layouts("iiiiiiidpipi")));
    private static final MethodHandle GETRF =
            function("LAPACKE_dgetrf_work", FunctionDescriptor.of(JAVA_INT, layouts("iiipip")));
    private static final String DESCRIPTION = readDescription();

    private Blas() {}

    @SuppressWarnings("restricted")
    static MethodHandle function(String name, FunctionDescriptor descriptor) {
        return Linker.nativeLinker().downcallHandle(Library.symbol(name), descriptor);
    }

    /** A letter for each argument: int, char, double or pointer. */
    static MemoryLayout[] layouts(String letters) {
        MemoryLayout[] layouts = new MemoryLayout[letters.length()];
        Arrays.setAll(layouts, i -> switch (letters.charAt(i)) {
            case 'i' -> JAVA_INT;
            case 'c' -> ValueLayout.JAVA_BYTE;
            case 'd' -> JAVA_DOUBLE;
            default -> ADDRESS;
        });
        return layouts;
    }

    /** The version and the processor that it chose its code for. */
    static String description() {
        return DESCRIPTION;
    }

    @SuppressWarnings("restricted")
    private static String readDescription() {
        try {
            String config =
                    ((MemorySegment) CONFIG.invokeExact()).reinterpret(1024).getString(0);
            return config.replaceAll("\\s+\\S*_\\S*", "").strip();
        } catch (Throwable e) {
            throw failed(e);
        }
    }

    static void setThreads(int threads) {
        try {
            SET_THREADS.invokeExact(threads);
        } catch (Throwable e) {
            throw failed(e);
        }
    }

    static void gemm(double alpha, Dense a, Dense b, double beta, Dense c) {
        try {
            GEMM.invokeExact(
                    COLUMN_MAJOR,
                    NO_TRANSPOSE,
                    NO_TRANSPOSE,
                    c.rows(),
                    c.columns(),
                    a.columns(),
                    alpha,
                    NativeBuffer.address(a),
                    a.stride(),
                    NativeBuffer.address(b),
                    b.stride(),
                    beta,
                    NativeBuffer.address(c),
                    c.stride());
        } catch (Throwable e) {
            throw failed(e);
        }
    }

    static void trsm(boolean left, boolean upper, Dense t, Dense b) {
        int side = left ? LEFT : RIGHT;
        int triangle = upper ? UPPER : LOWER;
        int diagonal = upper ? NON_UNIT : UNIT;
        try {
            TRSM.invokeExact(
                    COLUMN_MAJOR,
                    side,
                    triangle,
                    NO_TRANSPOSE,
                    diagonal,
                    b.rows(),
                    b.columns(),
                    1.0,
                    NativeBuffer.address(t),
                    t.stride(),
                    NativeBuffer.address(b),
                    b.stride());
        } catch (Throwable e) {
            throw failed(e);
        }
    }

    /** Returns LAPACK's info. */
    static int getrf(Dense a, MemorySegment pivots) {
        try {
            return (int)
                    GETRF.invokeExact(COLUMN_MAJOR, a.rows(), a.columns(), NativeBuffer.address(a), a.stride(), pivots);
        } catch (Throwable e) {
            throw failed(e);
        }
    }

    static RuntimeException failed(Throwable cause) {
        if (cause instanceof Error error) {
            throw error;
        }
        return new IllegalStateException("a call into OpenBLAS failed", cause);
    }
}
